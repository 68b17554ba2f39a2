import { createContext, f32, fill, reduce, streamedReduce } from 'impulse-gpu';

const SAMPLES = 41;

function check(actual: unknown, expected: number): void {
  if (actual !== expected) throw new Error(`${String(actual)} is not ${expected}`);
}

/** The first call compiles, and is not counted. */
async function timings(wait: () => Promise<unknown>): Promise<Record<string, number>> {
  await wait();
  const times: number[] = [];
  while (times.length < SAMPLES) {
    const start = performance.now();
    await wait();
    times.push(Math.round(performance.now() - start));
  }
  times.sort((a, b) => a - b);
  return { 'median ms': times[SAMPLES >> 1], '90th percentile': times[Math.floor(0.9 * SAMPLES)] };
}

async function measure(): Promise<object> {
  const gpu = await createContext({ backend: 'webgpu' });
  const { device } = gpu;
  const ones = new Float32Array(256).fill(1);
  const x = gpu.vector(f32, ones);
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
  const waits: Record<string, () => Promise<unknown>> = {
    async 'A read'() {
      check((await x.read())[255], 1);
    },
    async 'A reduce'() {
      check(await reduce(x), 256);
    },
    async 'A new vector and its read'() {
      check((await gpu.scope(() => gpu.vector(f32, ones).read()))[255], 1);
    },
    'gpu.done()'() {
      fill(x, 1);
      return gpu.done();
    },
    async 'A streamed reduce'() {
      check(await streamedReduce(gpu, ones), 256);
    },
    'Plain WebGPU: an error scope'() {
      device.pushErrorScope('validation');
      return device.popErrorScope();
    },
    'Plain WebGPU: a pipeline': () =>
      device.createComputePipelineAsync({ layout: 'auto', compute: { module } }),
    'Plain WebGPU: submitted work'() {
      device.queue.submit([device.createCommandEncoder().finish()]);
      return device.queue.onSubmittedWorkDone();
    },
  };
  const report: Record<string, object> = {};
  for (const [name, wait] of Object.entries(waits)) report[name] = await timings(wait);
  return report;
}

await fetch('/report', { method: 'POST', body: JSON.stringify(await measure().catch(String)) });
