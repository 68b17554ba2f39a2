import {
  type Context,
  counting,
  functor,
  type Readable,
  transform,
  type U32,
  u32,
  vec4,
  wgsl,
  zip,
} from 'impulse-gpu';
import { expect } from 'vitest';
import { randomWords } from '../../../support/data.js';
import { argumentWords, DECLARATIONS, RandomWgsl } from './random-wgsl.js';

type Names = Record<string, Parameters<typeof wgsl>[1]>;

/** Text as a fragment, with each word that is one of `names` interpolated. */
export function fragmentOf(text: string, names: Names = {}): ReturnType<typeof wgsl> {
  const pieces = text.split(new RegExp(`\\b(${Object.keys(names).join('|') || '(?!)'})\\b`));
  const strings = pieces.filter((_, k) => k % 2 === 0);
  const values = pieces.filter((_, k) => k % 2 === 1).map((name) => names[name]);
  return wgsl(Object.assign(strings, { raw: strings }), ...values);
}

/** The results of `body`, the statements of a function from `a: u32, b: u32` to `vec4u`. */
export function evaluate(
  gpu: Context,
  body: string,
  args: (ArrayLike<number> | Readable<U32>)[],
  names?: Names,
): Promise<Uint32Array> {
  const generated = fragmentOf(`fn generated(a: u32, b: u32) -> vec4u {\n${body}\n}`, names);
  return gpu.scope(() => {
    const [a, b] = args.map((arg) => ('type' in arg ? arg : gpu.vector(u32, Array.from(arg))));
    const result = gpu.vector(vec4(u32), a.length);
    transform(zip(a, b), result, functor({ a: u32, b: u32 }, vec4(u32))`${generated}(a, b)`);
    return result.read();
  });
}

async function expectAgreement(
  contexts: Context[],
  label: string,
  run: (gpu: Context) => Promise<Uint32Array>,
): Promise<void> {
  const [actual, expected] = [await run(contexts[0]), await run(contexts[1])];
  const at = actual.findIndex((word, k) => word !== expected[k]);
  expect(at < 0 || `word ${at % 4} of element ${at >> 2} is ${actual[at]}, not ${expected[at]}`, label).toBe(
    true,
  );
}

export function expectSameResults(host: Context, dawn: Context, seed: number): Promise<void> {
  const body = new RandomWgsl(seed).body();
  return expectAgreement([host, dawn], body, (gpu) => evaluate(gpu, body, argumentWords(seed), DECLARATIONS));
}

/** Long enough that the host copies its source a slice at a time, where it can bound the indices. */
const SOURCE = randomWords(150_001);

export function expectSameGathers(host: Context, dawn: Context, seed: number): Promise<void> {
  const body = new RandomWgsl(seed).gatherer(SOURCE.length);
  const indices = counting(u32, 100_003);
  return expectAgreement([host, dawn], body, (gpu) =>
    gpu.scope(() => evaluate(gpu, body, [indices, indices], { source: gpu.vector(u32, SOURCE) })),
  );
}
