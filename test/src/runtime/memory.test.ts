import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { complex, type Context, f32, fill, reduce, reversed, sort, u32, type Vector } from 'impulse-gpu';
import { fft, fftPlan } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, optionsFor, testContext } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc') as () => void;

async function collect(gpu: Context) {
  await gpu.done();
  for (let round = 0; round < 2; round++) {
    await sleep(1);
    gc();
  }
  await sleep(1);
}

/** Collects until an expectation holds, since finalizers run when the engine chooses. */
const liveBytesOf = (gpu: Context) =>
  expect.poll(() => collect(gpu).then(() => gpu.stats.liveBytes), { timeout: 5000 });

describe.each(['serial', 'host'] as const)('the garbage collector (%s)', (place) => {
  test('frees the vectors that a loop leaves behind', async () => {
    const gpu = await testContext(optionsFor(place));
    let u = gpu.vector(complex(f32), [1, 0, ...new Array<number>(126).fill(0)]);
    for (let step = 0; step < 200; step++) u = fft(u, { norm: 'ortho' });
    expect(gpu.stats.liveBytes).toBe(201 * 512);
    // V8's optimizing compiler may hold on to a few of the objects that a hot loop has seen.
    await liveBytesOf(gpu).toBeLessThanOrEqual(8 * 512);
    expect((await u.read())[0]).toBeCloseTo(1, 4);
  });

  test('spares what a view, another type or a recording still uses', async () => {
    const gpu = await testContext(optionsFor(place));
    const view = reversed(gpu.vector(u32, [1, 2, 3]));
    const bits = gpu.vector(f32, [1]).as(u32);
    const recording = gpu.record(() => reduce(gpu.vector(u32, [4, 5])));
    await collect(gpu);
    expect(await reduce(view)).toBe(6);
    expectSame(await bits.read(), [0x3f800000]);
    recording.replay();
    expect(await recording.result).toBe(9);
  });

  test('counts a destroyed vector only once', async () => {
    const gpu = await testContext(optionsFor(place));
    const kept = gpu.vector(u32, 4);
    gpu.vector(u32, 400).destroy();
    gpu.vector(u32, 400).resize(800);
    await liveBytesOf(gpu).toBe(kept.length * 4);
  });
});

test('work that is still queued keeps its memory', async () => {
  const gpu = await testContext();
  // The work waits for its kernels to compile, and meanwhile nothing else refers to the vector.
  const total = (() => {
    const x = gpu.vector(u32, [3, 1, 2]);
    sort(x);
    return reduce(x);
  })();
  await Promise.resolve();
  gc();
  await sleep(1);
  expect(await total).toBe(6);
});

test('a buffer that the user holds stays valid, also inside a bind group or an encoder', async () => {
  const gpu = await testContext();
  const { buffer } = gpu.vector(u32, [1, 2, 3, 4]);
  const [encoder, copied] = [gpu.device.createCommandEncoder(), gpu.vector(u32, 4)];
  encoder.copyBufferToBuffer(gpu.vector(u32, [5, 6, 7, 8]).buffer, 0, copied.buffer, 0, 16);
  const total = gpu.encode(encoder, () => reduce(gpu.vector(u32, [10, 20])));
  await collect(gpu);
  gpu.device.queue.submit([encoder.finish()]);
  expectSame(await gpu.wrap(u32, buffer).read(), [1, 2, 3, 4]);
  expectSame(await copied.read(), [5, 6, 7, 8]);
  expect(await total).toBe(30);
});

test('vectors whose buffers were used and dropped are let go', async () => {
  const gpu = await testContext();
  const buffers = Array.from({ length: 20 }, () => {
    const x = gpu.vector(u32, 100);
    fill(x, 1);
    return new WeakRef(x.buffer);
  });
  await liveBytesOf(gpu).toBe(0);
  await collect(gpu);
  expect(buffers.filter((buffer) => buffer.deref())).toEqual([]);
});

describe('keep', () => {
  test('takes vectors, views and plans out of every enclosing scope', async () => {
    const gpu = await testContext();
    const [made, outer] = [[] as Vector[], {} as { plan?: ReturnType<typeof makePlan> }];
    const makePlan = () => fftPlan(gpu, { kind: 'c2c', shape: [1] });
    await gpu.scope(async () => {
      made.push(gpu.vector(u32, [1]));
      await sleep(0);
      gpu.scope(() => {
        made.push(gpu.vector(u32, [2]), gpu.vector(u32, [3]), gpu.vector(u32, [4]));
        expect(gpu.keep(made[0])).toBe(made[0]);
        gpu.keep({ views: [reversed(made[1]), made[2].as(f32)] });
        outer.plan = gpu.keep(makePlan());
      });
    });
    for (const k of [0, 1, 2]) expectSame(await made[k].read(), [k + 1]);
    await expectRejection(made[3].read(), 'destroyed');
    const z = gpu.vector(complex(f32), [1, 2]);
    outer.plan?.execute(z, z);
    expectSame(await z.read(), [1, 2]);
  });

  test('refuses what cannot be kept', async () => {
    const [gpu, other] = [await testContext(), await testContext()];
    const gone = gpu.vector(u32, 1);
    gone.destroy();
    expectThrow(() => gpu.keep(3 as never), 'invalid-argument');
    expectThrow(() => gpu.keep(Promise.resolve(gone)), 'invalid-argument');
    expectThrow(() => gpu.keep(gone), 'destroyed');
    expectThrow(() => gpu.keep(other.vector(u32, 1)), 'context-mismatch');
  });
});
