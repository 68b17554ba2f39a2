import { type Context, createContext, reduce, u32 } from 'impulse-gpu';
import { expect, onTestFinished, test } from 'vitest';
import { emulateSubgroups } from '../../../bench/model/subgroups.js';
import { findGpu } from '../../../src/backend/webgpu/device.js';
import type { Module } from '../../../src/codegen/builder.js';
import { testContext } from '../../support/contexts.js';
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

/** No subgroup has consecutive indices, and the last may have fewer members than the others. */
const shuffled =
  (members: number) =>
  (module: Module): string =>
    emulateSubgroups(module, members, `(37u * lane + 11u) % ${module.workgroupSize}u`);

test.each([
  ['3 members, in a workgroup of 16', 3, 16, 700],
  ['32 members, in a workgroup of 16 [slow]', 32, 16, 700],
  ['27 members [slow]', 27, 256, 7000],
  ['128 members [slow]', 128, 256, 7000],
])('shuffled subgroups of %s', async (_, members, maxComputeInvocationsPerWorkgroup, length) => {
  const limits = { maxComputeInvocationsPerWorkgroup };
  const { gpu, edited } = await rewrittenContext(shuffled(members), { limits, subgroups: true });
  await expectAll(gpu, length);
  expect([...edited]).toEqual(['scan_single_pass', 'reduce', 'compact', 'radix_sweep']);
});
