/** Prints what short and long loops give in each kind of context: a value, or the code of an error. */
import {
  type Context,
  counting,
  createContext,
  f64,
  functor,
  type ImpulseError,
  map,
  reduce,
  squareRoot,
  transform,
  u32,
} from 'impulse-gpu';

/** The number of steps that it took, with other work so that no compiler can skip them. */
const steps = (wanted: number) => functor({ i: u32 }, u32)`
  var taken = 0u;
  var x = i;
  while (taken < ${u32(wanted)}) { x = (x * x + taken) | 1u; taken++; }
  return taken * (x & 1u);`;

const outcome = (result: PromiseLike<unknown>) =>
  result.then(undefined, (error: ImpulseError) => `${error.code}: ${error.message}`);

async function tryLoops(gpu: Context): Promise<object> {
  const output = gpu.vector(u32, 1);
  const stepsTaken = (wanted: number) => {
    transform(counting(u32, 1), output, steps(wanted));
    return outcome(output.read().then(([taken]) => taken));
  };
  const aroundLimit = [];
  for (let wanted = 65_525; wanted < 65_540; wanted++) aroundLimit.push([wanted, await stepsTaken(wanted)]);
  const twos = gpu.vector(f64, new Float64Array(4096).fill(2));
  return {
    adapter: gpu.adapter.description,
    aroundLimit,
    long: await stepsTaken(100_000),
    short: await stepsTaken(1000),
    roots: await outcome(reduce(map(twos, squareRoot))),
  };
}

function tryEncoded(gpu: Context): PromiseLike<unknown> {
  const output = gpu.vector(u32, 1);
  const encoder = gpu.device.createCommandEncoder();
  gpu.encode(encoder, () => transform(counting(u32, 1), output, steps(100_000)));
  gpu.device.queue.submit([encoder.finish()]);
  return outcome(output.read().then(([taken]) => taken));
}

// Deno crashes on `device.adapterInfo` once the adapter has been collected, so the export keeps it.
export const adapter = (await navigator.gpu.requestAdapter())!;
const device = await adapter.requestDevice();
console.log(
  JSON.stringify({
    auto: await tryLoops(await createContext()),
    webgpu: await tryLoops(await createContext({ backend: 'webgpu' })),
    adopted: await tryLoops(await createContext({ device, kernels: 'cooperative' })),
    encoded: await tryEncoded(await createContext({ device })),
  }),
);
