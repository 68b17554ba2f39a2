import type threads from 'node:worker_threads';
import {
  complex,
  type Context,
  f32,
  functor,
  ImpulseError,
  type LongJobOptions,
  type Progress,
  streamedInclusiveScan,
  streamedReduce,
  streamedSort,
  u32,
  writer,
} from 'impulse-gpu';
import { spreadFftPlan, streamedFftPlan } from 'impulse-gpu/fft';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Buffers } from '../../../scripts/soak/buffers.js';
import { expectRejection, testContext } from '../../support/contexts.js';
import { expectSame, randomFloats } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';
import { expectedFor, meter, wrap } from '../../support/large.js';

const LENGTH = 4096;
const fresh = () => randomFloats(LENGTH);
const transform = { kind: 'c2c', shape: [8, 8], batch: LENGTH / 128, budget: 8192 } as const;

type Job = (
  gpu: Context | Context[],
  input: Float32Array,
  output: Float32Array,
  options: LongJobOptions,
) => Promise<unknown>;

const fft: Job = (gpu, input, output, options) =>
  streamedFftPlan(gpu, transform).execute(input, output, options);

const JOBS: [string, Job][] = [
  ['an FFT', fft],
  ['a reduction', (gpu, input, _, options) => streamedReduce(gpu, input, { budget: 2048, ...options })],
  [
    'a scan',
    (gpu, input, output, options) => streamedInclusiveScan(gpu, input, output, { budget: 2048, ...options }),
  ],
  [
    'a sort',
    (gpu, input, output, options) => streamedSort(gpu, input, output, { budget: 24000, ...options }),
  ],
];

/** Options that do something once, part of the way through. */
function midway(action: () => void, signal?: AbortSignal): LongJobOptions {
  let isDone = false;
  return {
    signal,
    onProgress({ done }) {
      if (done === 0 || isDone) return;
      isDone = true;
      action();
    },
  };
}

function cancelling(reason?: unknown): LongJobOptions {
  const controller = new AbortController();
  return midway(() => controller.abort(reason), controller.signal);
}

/** The job rejects, has freed everything by then, writes nothing later, and leaves its input whole. */
async function expectCleanFailure(
  gpu: Context,
  job: Job,
  options: LongJobOptions,
  code: string,
): Promise<void> {
  const [input, output] = [fresh(), new Float32Array(LENGTH)];
  const seen = gpu.backend === 'webgpu' ? meter(gpu) : undefined;
  await expectRejection(job(gpu, input, output, options), code);
  const written = output.slice();
  expect([gpu.stats.liveBytes, gpu.stats.cachedBytes, seen?.liveBytes ?? 0]).toEqual([0, 0, 0]);
  await gpu.done().catch(() => undefined);
  await new Promise((resolve) => setTimeout(resolve, 10));
  expectSame(output, written, 'the output');
  expectSame(input, fresh(), 'the input');
}

describe.each(JOBS)('%s', (_, job) => {
  test('reports progress from nothing to all, and can be cancelled', async () => {
    const cpu = await testContext({ backend: 'host' });
    const steps: Progress[] = [];
    await job(cpu, fresh(), new Float32Array(LENGTH), { onProgress: (step) => steps.push(step) });
    const [{ total }] = steps;
    const counts = steps.map(({ done }) => done);
    expect(new Set(steps.map((step) => step.total)).size).toBe(1);
    expect(counts).toEqual([...new Set(counts)].sort((a, b) => a - b));
    expect([counts[0], counts.at(-1)]).toEqual([0, total]);
    expect(counts.length).toBeGreaterThan(4);
    await expectCleanFailure(cpu, job, cancelling(), 'aborted');
  });

  test('does nothing if it was cancelled beforehand', async () => {
    const cpu = await testContext({ backend: 'host' });
    const error = await job(cpu, fresh(), fresh(), { signal: AbortSignal.abort('why') }).catch(
      (error: unknown) => error,
    );
    expect(error).toMatchObject({ code: 'aborted', cause: 'why' });
    expect(cpu.stats.peakBytes).toBe(0);
  });
});

/** A software device's memory is the machine's, so it is made to report the failure of the chosen allocations. */
function exhaustAt(gpu: Context, isChosen: (descriptor: GPUBufferDescriptor) => boolean): void {
  const { device } = gpu;
  let isRefusing = false;
  wrap(device, 'createBuffer', (create) => (descriptor) => {
    isRefusing ||= isChosen(descriptor);
    return create(descriptor);
  });
  const scopes: GPUErrorFilter[] = [];
  wrap(device, 'pushErrorScope', (push) => (filter) => (scopes.push(filter), push(filter)));
  wrap(device, 'popErrorScope', (pop) => async () => {
    const isOutOfMemory = scopes.pop() === 'out-of-memory' && isRefusing;
    if (isOutOfMemory) isRefusing = false;
    const error = await pop();
    return isOutOfMemory ? ({ message: 'no memory is left' } as GPUError) : error;
  });
}

describe('on a device, midway', () => {
  test('cancelling leaves the plan and the context usable', async () => {
    const gpu = await testContext({ backend: 'webgpu' });
    await expectCleanFailure(gpu, fft, cancelling(), 'aborted');
    const output = new Float32Array(LENGTH);
    await fft(gpu, fresh(), output, {});
    expect(relativeError(output, expectedFor('c2c', fresh(), transform.shape, transform.batch))).toBeLessThan(
      3e-7,
    );
  });

  test('losing the device rejects', async () => {
    const gpu = await testContext({ backend: 'webgpu' });
    await expectCleanFailure(
      gpu,
      fft,
      midway(() => gpu.device.destroy()),
      'device-lost',
    );
  });

  test('destroying the context rejects', async () => {
    const gpu = await testContext({ backend: 'webgpu' });
    await expectCleanFailure(
      gpu,
      fft,
      midway(() => gpu.destroy()),
      'destroyed',
    );
  });

  test.each([
    ['a slab', 0x80],
    ['the staging ring', 0x2],
  ])('running out of memory for %s of the second round rejects [slow]', async (_, usage) => {
    const gpu = await testContext({ backend: 'webgpu' });
    let hasBegun = false;
    exhaustAt(gpu, (descriptor) => hasBegun && descriptor.size > 256 && (descriptor.usage & usage) !== 0);
    const twoRounds: Job = (on, input, output, options) =>
      streamedFftPlan(on, { kind: 'c2c', shape: [8, 16, 16], budget: 16384 }).execute(input, output, options);
    await expectCleanFailure(
      gpu,
      twoRounds,
      midway(() => (hasBegun = true)),
      'out-of-memory',
    );
  });
});

describe('on the second of two devices', () => {
  // These tests make allocations fail, and a job that has rejected does not read the rest of its work.
  const onError = (error: ImpulseError): void => {
    if (error.code !== 'out-of-memory') console.error(error);
  };
  const pair = () => Promise.all([0, 1].map(() => testContext({ backend: 'webgpu', onError })));
  const shape = [16, 16];
  const image = randomFloats(2 * 16 * 16);

  test.each(JOBS)('losing it ends %s, and frees the first [slow]', async (_, job) => {
    const [kept, lost] = await pair();
    await expectCleanFailure(
      kept,
      (_, ...rest) => job([kept, lost], ...rest),
      midway(() => lost.device.destroy()),
      'device-lost',
    );
    expect(lost.stats.liveBytes).toBe(0);
  });

  test('losing it ends a spread transform, and leaves the first with its part of the input', async () => {
    const gpus = await pair();
    const plan = spreadFftPlan(gpus, { kind: 'c2c', shape });
    const x = plan.spread(complex(f32), image);
    const losing = midway(() => gpus[1].device.destroy());
    await expectRejection(plan.execute(x, losing), 'device-lost');
    expect(gpus[0].stats.liveBytes).toBe(image.byteLength / 2);
    expectSame(await x.parts[0].read(), image.subarray(0, image.length / 2));
  });

  test('any one allocation of a spread transform may fail', async () => {
    const gpus = await pair();
    const plan = spreadFftPlan(gpus, { kind: 'c2c', shape });
    const x = plan.spread(complex(f32), image);
    const buffers = await Buffers.watch(gpus[1].device);
    for (let failures = 0; ; failures++) {
      let granted = failures;
      buffers.shouldFail = () => granted-- === 0;
      const result = await plan.execute(x).catch((error: ImpulseError) => error);
      buffers.shouldFail = () => false;
      if (!(result instanceof ImpulseError)) {
        expect(failures).toBeGreaterThan(4);
        expect(relativeError(await result.read(), expectedFor('c2c', image, shape))).toBeLessThan(3e-7);
        return;
      }
      expect(granted, result.message).toBeLessThan(0);
      expect(result.code).toMatch(/^(out-of-memory|validation)$/);
      for (const { stats } of gpus) expect(stats.liveBytes).toBe(image.byteLength / 2);
      expectSame(await x.read(), image);
    }
  });
});

test('more elements than the maximum are refused before anything is allocated', async () => {
  const cpu = await testContext({ backend: 'host' });
  // Memory that is never touched costs nothing.
  const [input, output] = [0, 1].map(() => new Uint8Array(2 ** 31 + 1));
  await expectRejection(streamedReduce(cpu, input), 'limit-exceeded', /2147483648/);
  await expectRejection(streamedInclusiveScan(cpu, input, output), 'limit-exceeded', /2147483648/);
  await expectRejection(streamedSort(cpu, input, output), 'limit-exceeded', /2147483648/);
  expect(cpu.stats.peakBytes).toBe(0);
});

describe('on the host', () => {
  const withLoad =
    (load: Parameters<typeof streamedFftPlan>[1]['load']): Job =>
    (gpu, input, output, options) =>
      streamedFftPlan(gpu, { ...transform, load }).execute(input, output, options);
  const C = complex(f32);

  test('a callback that does not compile, or that fails in a late slab, rejects', async () => {
    const cpu = await testContext({ backend: 'host' });
    await expectCleanFailure(cpu, withLoad(functor({ z: C }, C)`z * gain`), {}, 'shader');
    const short = cpu.vector(f32, 2000);
    const job = withLoad(functor({ z: C, i: u32 }, C)`${writer(short)}(i, 1.0); return z;`);
    await expectRejection(job(cpu, fresh(), fresh(), {}), 'out-of-range');
  });

  test('an error in onProgress ends the job', async () => {
    const cpu = await testContext({ backend: 'host' });
    const error = new Error('no room on the screen');
    const options = midway(() => {
      throw error;
    });
    await expect(fft(cpu, fresh(), fresh(), options)).rejects.toBe(error);
    expect(cpu.stats.liveBytes).toBe(0);
  });

  test("a scope that ends meanwhile takes nothing of the job's", async () => {
    const cpu = await testContext({ backend: 'host' });
    let end = (): void => undefined;
    void cpu.scope(() => new Promise<void>((resolve) => (end = resolve)));
    const ones = new Float32Array(LENGTH).fill(1);
    expect(await streamedReduce(cpu, ones, { budget: 2048, ...midway(end) })).toBe(LENGTH);
  });

  test('a timer can cancel a job, though nothing in it waits', async () => {
    const cpu = await testContext({ backend: 'host' });
    const endless = streamedReduce(cpu, new Float32Array(2 ** 22), {
      budget: 600,
      signal: AbortSignal.timeout(1),
    });
    await expectRejection(endless, 'aborted');
  });

  test('a job that is cancelled while it waits rejects at once, and the others keep their order', async () => {
    const plan = streamedFftPlan(await testContext({ backend: 'host' }), transform);
    const controller = new AbortController();
    const events: string[] = [];
    const outputs = [0, 1, 2].map(() => new Float32Array(LENGTH));
    const options = [
      midway(() => controller.abort()),
      { signal: controller.signal },
      midway(() => events.push('third under way')),
    ];
    await Promise.all(
      ['first', 'second', 'third'].map((name, k) =>
        plan.execute(fresh(), outputs[k], options[k]).then(
          () => events.push(`${name} done`),
          ({ code }) => events.push(`${name} ${code}`),
        ),
      ),
    );
    expect(events).toEqual(['second aborted', 'first done', 'third under way', 'third done']);
    expectSame(outputs[1], new Float32Array(LENGTH));
    expectSame(outputs[2], outputs[0]);
  });

  test('a cancelled spread transform frees its result, and keeps its input', async () => {
    const cpus = [await testContext({ backend: 'host' }), await testContext({ backend: 'host' })];
    const plan = spreadFftPlan(cpus, { kind: 'c2c', shape: [8, 16, 16] });
    const x = plan.spread(C, fresh());
    await expectRejection(plan.execute(x, cancelling()), 'aborted');
    expect(cpus.map(({ stats }) => stats.liveBytes)).toEqual([2 * LENGTH, 2 * LENGTH]);
    expectSame(await x.read(), fresh());
  });
});

test('workers stop when a job fails or the plan ends, and start again for the next job [slow]', async () => {
  const running = new Set<threads.Worker>();
  const watch = (worker: threads.Worker) => running.add(worker.once('exit', () => running.delete(worker)));
  process.on('worker', watch);
  onTestFinished(() => void process.off('worker', watch));
  const allStopped = () => vi.waitUntil(() => running.size === 0, { timeout: 60_000 });
  const cpu = await testContext({ backend: 'host' });
  const plan = streamedFftPlan(cpu, { ...transform, workers: 1 });
  const job: Job = (_, input, output, options) => plan.execute(input, output, { hostShare: 1, ...options });

  await expectCleanFailure(cpu, job, cancelling(), 'aborted');
  await allStopped();
  const output = new Float32Array(LENGTH);
  await job(cpu, fresh(), output, {});
  expect(relativeError(output, expectedFor('c2c', fresh(), transform.shape, transform.batch))).toBeLessThan(
    3e-7,
  );
  expect(running.size).toBe(1);
  await expectCleanFailure(
    cpu,
    job,
    midway(() => plan.destroy()),
    'destroyed',
  );
  await allStopped();

  const gpu = await testContext({ backend: 'webgpu' });
  const hybrid = streamedFftPlan(gpu, { ...transform, workers: 1 });
  const losing = midway(() => {
    expect(running.size).toBe(1);
    gpu.device.destroy();
  });
  await expectRejection(hybrid.execute(fresh(), output, { hostShare: 0.5, ...losing }), 'device-lost');
  await allStopped();
});
