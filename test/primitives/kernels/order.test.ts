import { bool, complex, f32, functor, histogram, inclusiveScan, sortByKey, u32 } from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import type { Module } from '../../../src/codegen/builder.js';
import { randomFloats } from '../../support/data.js';
import { batched, dft, relativeError } from '../../support/dft.js';
import { expectReductions, expectScans, expectSorts, expectTranspose } from '../algorithms/axis-cases.js';
import { expectPartition, expectStableSort, expectSums, scrambled } from './references.js';
import { rewrittenContext } from './rewritten.js';

/**
 * A software driver runs workgroups, and the invocations between two barriers, roughly first to last. That hides a
 * missing barrier wherever a later invocation reads what an earlier one wrote. Here they run last to first.
 */
const lastFirst = ({ code, workgroupSize }: Module): string =>
  code.replace(
    /^fn main\(.*$/m,
    `fn main(
      @builtin(workgroup_id) own_group: vec3u,
      @builtin(num_workgroups) all_groups: vec3u,
      @builtin(local_invocation_index) own_lane: u32,
    ) {
      let workgroup_id = all_groups - 1u - own_group;
      let local_id = vec3u(${workgroupSize - 1}u - own_lane, 0u, 0u);`,
  );

const limits = { maxComputeInvocationsPerWorkgroup: 32 };
const LENGTH = 2500;

test.each([
  ['with the subgroups that the device has', undefined],
  ['without subgroups [slow]', false],
])('scan, compaction and radix sort need no order among invocations, %s', async (_, subgroups) => {
  const { gpu, edited } = await rewrittenContext(lastFirst, { limits, subgroups });
  await expectSums(gpu, LENGTH);
  await expectPartition(gpu, LENGTH);
  await expectStableSort(gpu, LENGTH);
  expect([...edited]).toEqual(expect.arrayContaining(['scan_single_pass', 'compact', 'radix_sweep']));
});

test('nor does the radix sort that other stacks get', async () => {
  const { gpu, edited } = await rewrittenContext(lastFirst, { limits, isDawn: false });
  await expectStableSort(gpu, LENGTH);
  expect([...edited]).toEqual(expect.arrayContaining(['radix_count', 'radix_offsets', 'radix_scatter']));
});

test('nor does work along an axis [slow]', async () => {
  const { gpu, edited } = await rewrittenContext(lastFirst, { limits });
  const along = { shape: [5, 200], axis: 1 };
  for (const check of [expectReductions, expectScans, expectSorts]) await check(gpu, along);
  await expectTranspose(gpu, along.shape, [1, 0]);
  expect([...edited]).toEqual(
    expect.arrayContaining(['reduce_lines', 'scan_lines', 'sort_runs', 'transpose']),
  );
});

test('nor do the histogram, a scan in place, the merge sort and the FFT', async () => {
  const { gpu, edited } = await rewrittenContext(lastFirst, { limits });
  const words = scrambled(LENGTH).map((word) => word >>> 24);
  const indices = words.map((_, i) => i);
  const [x, counts] = [gpu.vector(u32, words), gpu.vector(u32, 256)];

  histogram(x, counts, { lower: 0, upper: 256 });
  const tally = new Uint32Array(256);
  for (const word of words) tally[word]++;
  expect(await counts.read()).toEqual(tally);

  inclusiveScan(x, x);
  let sum = 0;
  expect(await x.read()).toEqual(words.map((word) => (sum += word)));

  const order = gpu.vector(u32, indices);
  sortByKey(gpu.vector(u32, words), order, { compare: functor({ a: u32, b: u32 }, bool)`a < b` });
  expect(await order.read()).toEqual(indices.toSorted((a, b) => words[a] - words[b] || a - b));

  const signal = randomFloats(2 * 5 * 360);
  const z = gpu.vector(complex(f32), signal);
  fft(z, { shape: [5, 360], out: z });
  expect(relativeError(await z.read(), batched(signal, 5, dft))).toBeLessThan(3e-7);
  expect([...edited]).toEqual(expect.arrayContaining(['histogram', 'sort_runs', 'merge', 'fft_pass']));
});
