import { afterAll, expect, test } from 'vitest';
import { Model, type Report } from '../../../bench/model/model.js';
import { primitiveJobs } from '../../../bench/model/primitive-jobs.js';
import { testContext } from '../../support/contexts.js';

const [usual, withoutSubgroups] = [await Model.open(), await Model.open({}, false)];
afterAll(() => [usual, withoutSubgroups].forEach(({ gpu }) => gpu.destroy()));

const JOBS = primitiveJobs(2 ** 15);

/** Beyond its `passes`, a job may move only a little scratch. */
async function trace(name: string, passes: number, model = usual): Promise<Report> {
  const [job] = JOBS.filter((each) => each.name === name);
  const report = await model.gpu.scope(() => model.trace(job.prepare(model.gpu)));
  expect(report.passes).toBeGreaterThanOrEqual(passes);
  expect(report.passes).toBeLessThan(1.25 * passes);
  return report;
}

test.each([
  ['transform f32', '', 1, usual],
  ['transform complex(f32)', '', 1, usual],
  ['reduce f32', '', 1, usual],
  ['reduce in order f32', ' [slow]', 1, usual],
  ['scan f32', ' [slow]', 1.5, usual],
  ['scan u32', ' [slow]', 1, usual],
  ['scan u32', ', without subgroups [slow]', 1, withoutSubgroups],
  ['copyIf, keeping half', ' [slow]', 1, usual],
  ['copyIf, keeping half', ', without subgroups [slow]', 1, withoutSubgroups],
  ['row sums', ' [slow]', 1, usual],
  ['column sums', ' [slow]', 1, usual],
  ['transpose f32', ' [slow]', 1, usual],
  ['histogram of 256 bins', ' [slow]', 1, usual],
])('passes, sectors and banks of %s%s', async (name, _, passes, model) => {
  const report = await trace(name, passes, model);
  expect(report.sectorUse).toBeGreaterThanOrEqual(0.9);
  expect(report.worstConflict ?? 1).toBeLessThanOrEqual(2);
});

// In a scatter or a merge the keys choose the addresses, so only the mean conflict can be held to two-way.
test('a radix sort wastes sectors only in the stores of its scatter [slow]', async () => {
  // One read of the keys to count their digits, and a move of the pairs for each of four.
  const { kernels, loadUse, passes } = await trace('radix sort by key', 1 / 4 + 4);
  const sweep = kernels.find(({ name }) => name === 'radix_sweep');
  expect(passes).toBeLessThanOrEqual(4.6);
  expect(loadUse).toBeGreaterThanOrEqual(0.9);
  expect(sweep?.storeUse).toBeGreaterThanOrEqual(0.65);
  expect(sweep?.meanConflict).toBeLessThanOrEqual(2);
});

test.each([
  ['merge two halves', 1],
  // Sorting the tiles, and four merges.
  ['merge sort by key', 5],
])('%s uses whole sectors [slow]', async (name, passes) => {
  const { kernels, sectorUse } = await trace(name, passes);
  expect(sectorUse).toBeGreaterThanOrEqual(0.9);
  expect(kernels.find((kernel) => kernel.name === 'merge')?.meanConflict).toBeLessThanOrEqual(2);
});

test.each([
  ['radix sort by key', 8],
  ['sortByKey of 1000 pairs', 1],
  ['sort rows of 1024', 1],
  ['topK of 100', 8],
  ['row sums', 3],
  ['histogram of 256 bins', 2],
])('%s takes at most %i dispatches [slow]', async (name, most) => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const [job] = primitiveJobs(2 ** 20).filter((each) => each.name === name);
  const { run } = job.prepare(gpu);
  const before = gpu.stats.dispatches;
  run();
  expect(gpu.stats.dispatches - before).toBeLessThanOrEqual(most);
});
