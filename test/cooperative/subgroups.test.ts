import { type Context, createContext, reduce, u32 } from 'impulse-gpu';
import { expect, onTestFinished, test } from 'vitest';
import { findGpu } from '../../src/backend/webgpu/device.js';
import type { Module } from '../../src/wgsl/builder.js';
import { testContext } from '../support/contexts.js';
import { expectPartition, expectStableSort, expectSums } from './references.js';
import { rewrittenContext } from './rewritten.js';

const usesSubgroups = (gpu: Context): boolean =>
  gpu.inspect(() => reduce(gpu.vector(u32, 9)))[0].includes('subgroupAdd');

async function expectAll(gpu: Context, length: number): Promise<void> {
  await expectSums(gpu, length);
  await expectPartition(gpu, length);
  await expectStableSort(gpu, length);
}

test("the device's own subgroups are used where it offers them [slow]", async () => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const adapter = await (await findGpu())?.requestAdapter({ powerPreference: 'high-performance' });
  expect(usesSubgroups(gpu)).toBe(adapter?.features.has('subgroups'));
  await expectAll(gpu, 9001);
});

test('a device without the feature gives the same results [slow]', async () => {
  const device = await (await (await findGpu())?.requestAdapter())?.requestDevice();
  const gpu = await createContext({ device, kernels: 'cooperative' });
  onTestFinished(() => {
    gpu.destroy();
    device?.destroy();
  });
  expect(usesSubgroups(gpu)).toBe(false);
  await expectAll(gpu, 9001);
});

/**
 * WGSL's subgroup functions, declared anew over workgroup memory. The invocations are shuffled and then dealt out
 * `members` to a subgroup, so no subgroup has consecutive indices, and the last may have fewer.
 */
const emulated =
  (members: number) =>
  ({ code, workgroupSize }: Module): string =>
    code.includes('enable subgroups;')
      ? `${code.replace('enable subgroups;', '').replace('let group =', `place = (37u * lane + 11u) % ${workgroupSize}u; $&`)}
        var<private> place: u32;
        var<workgroup> offered: array<u32, ${workgroupSize}>;
        fn sum_before(end: u32, value: u32) -> u32 {
          offered[place] = value;
          workgroupBarrier();
          var sum = 0u;
          for (var k = place - place % ${members}u; k < min(end, ${workgroupSize}u); k++) { sum += offered[k]; }
          workgroupBarrier();
          return sum;
        }
        fn subgroupAdd(value: u32) -> u32 { return sum_before(place - place % ${members}u + ${members}u, value); }
        fn subgroupExclusiveAdd(value: u32) -> u32 { return sum_before(place, value); }
        fn subgroupElect() -> bool { return place % ${members}u == 0u; }`
      : code;

test.each([
  ['3 members, in a workgroup of 16', 3, 16, 700],
  ['32 members, in a workgroup of 16 [slow]', 32, 16, 700],
  ['27 members [slow]', 27, 256, 4500],
  ['128 members [slow]', 128, 256, 4500],
])('shuffled subgroups of %s', async (_, members, maxComputeInvocationsPerWorkgroup, length) => {
  const limits = { maxComputeInvocationsPerWorkgroup };
  const { gpu, edited } = await rewrittenContext(emulated(members), { limits, subgroups: true });
  await expectAll(gpu, length);
  expect([...edited]).toEqual(['scan_single_pass', 'reduce', 'compact', 'radix_scatter']);
});
