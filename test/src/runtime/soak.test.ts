import { counting, exclusiveScan, ImpulseError, u8, u32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { Buffers } from '../../../scripts/soak/buffers.js';
import { soak } from '../../../scripts/soak/soak.js';
import { testContext } from '../../support/contexts.js';

test('a context recovers from the failure of any one of a call’s first allocations', async () => {
  const { device } = await testContext({ kernels: 'serial' });
  const buffers = await Buffers.watch(device);
  // In order: the small scratch of the scan, the parameters, and the buffer that is read.
  for (let failing = 0; failing < 3; failing++) {
    const gpu = await testContext({ device });
    const sums = gpu.vector(u32, 9001);
    const lastSum = async () => {
      exclusiveScan(counting(u32, sums.length), sums);
      return (await sums.read(9000))[0];
    };
    let made = 0;
    buffers.shouldFail = () => made++ === failing;
    await expect(lastSum()).rejects.toBeInstanceOf(ImpulseError);
    expect(await lastSum(), `after allocation ${failing}`).toBe((8999 * 9000) / 2);
  }
});

test('so does a write of part of a word', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const buffers = await Buffers.watch(gpu.device);
  const [first, second] = [gpu.vector(u8, 4), gpu.vector(u8, 4)];
  buffers.shouldFail = () => true;
  first.write([7], 1);
  buffers.shouldFail = () => false;
  await expect(first.read()).rejects.toBeInstanceOf(ImpulseError);
  second.write([7], 1);
  expect([...(await second.read())]).toEqual([0, 7, 0, 0]);
});

test('a short soak gives right results or typed rejections, and leaks nothing [slow]', async () => {
  const { outcomes, refusedAllocations, problems } = await soak({ operations: 250, seed: 1, devices: 1 });
  expect(problems).toEqual([]);
  expect(refusedAllocations).toBeGreaterThan(0);
  expect(Object.keys(outcomes)).toEqual(
    expect.arrayContaining(['right', 'shader', 'out-of-range', 'device-lost']),
  );
});
