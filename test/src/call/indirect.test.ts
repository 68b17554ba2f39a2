/** Work on a length that lives on the device starts only the workgroups that it needs. */
import {
  bool,
  type Context,
  copy,
  copyIf,
  exclusiveScan,
  fill,
  functor,
  histogram,
  reduce,
  take,
  u32,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectRejection, optionsFor, suiteContext, testContext } from '../../support/contexts.js';
import { expectSame, randomWords } from '../../support/data.js';

const CAPACITY = 2 ** 20;
const data = randomWords(CAPACITY, 1, 100);
const isOdd = functor({ v: u32 }, bool)`v % 2u == 1u`;

const isIndirect = (gpu: Context, body: () => unknown): boolean =>
  gpu.inspect(body).some((code) => code.startsWith('// count_workgroups'));

describe.each(['cooperative', 'host'] as const)('indirect dispatch (%s)', async (place) => {
  const gpu = await suiteContext(optionsFor(place));
  const [x, y, size] = [gpu.vector(u32, data), gpu.vector(u32, CAPACITY), gpu.vector(u32, 1)];

  test('serves large ranges whose length is on the device', () => {
    const count = reduce(size);
    expect(isIndirect(gpu, () => fill(take(y, count), 1))).toBe(true);
    expect(isIndirect(gpu, () => exclusiveScan(take(x, count), y))).toBe(true);
    expect(isIndirect(gpu, () => fill(take(take(y, 1000), count), 1))).toBe(false);
    expect(isIndirect(gpu, () => fill(y, 1))).toBe(false);
  });

  test('follows the length at each replay of a recording', async () => {
    const [odd, bins] = [gpu.vector(u32, CAPACITY), gpu.vector(u32, 1)];
    const recording = gpu.record(() => {
      const front = take(x, reduce(size));
      exclusiveScan(front, y);
      histogram(front, bins, { lower: 0, upper: 50 });
      return [reduce(front, { init: 7 }), copyIf(front, odd, isOdd)];
    });
    for (const length of [4097, 0, 20000, 1]) {
      const front = data.subarray(0, length);
      size.write([length]);
      recording.replay();
      let sum = 0;
      const sums = front.map((value) => (sum += value) - value);
      const kept = front.filter((value) => value % 2 === 1);
      expect(await Promise.all(recording.result)).toEqual([sum + 7, kept.length]);
      expectSame((await y.read()).subarray(0, length), sums);
      expectSame((await odd.read()).subarray(0, kept.length), kept);
      expect([...(await bins.read())]).toEqual([front.filter((value) => value < 50).length]);
    }
  });

  test('reports an output that is too short', async () => {
    const short = gpu.vector(u32, 2 ** 17);
    size.write([2 ** 17 + 1]);
    void copy(take(x, reduce(size)), short);
    await expectRejection(short.read(), 'out-of-range', /too short for the 131073/);
  });
});

test("a launch of several indirect dispatches runs in a caller's pass", async () => {
  const gpu = await testContext({ kernels: 'cooperative', limits: { maxComputeWorkgroupsPerDimension: 50 } });
  const y = gpu.vector(u32, 2 ** 18);
  const count = reduce(gpu.vector(u32, [60000]));
  const encoder = gpu.device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  gpu.encode(pass, () => fill(take(y, count), 3));
  pass.end();
  gpu.device.queue.submit([encoder.finish()]);
  expectSame(await y.read(), new Uint32Array(2 ** 18).fill(3, 0, 60000));
});
