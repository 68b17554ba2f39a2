import fc from 'fast-check';
import type { Context } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { cheapestSplit, divisors } from '../../../fft/math/factors.js';
import type { PassShape } from '../../../fft/kernels/pass.js';
import { roundsFor } from '../../../fft/tuning/candidates.js';
import { readSchedule } from '../../../fft/tuning/read-schedule.js';
import { corrections, scheduleCost } from '../../../fft/tuning/cost-model.js';
import type { MixedRadixProblem } from '../../../fft/tuning/pass-shapes.js';
import { schedule, scheduleKey } from '../../../fft/tuning/schedule.js';
import { product } from '../../../src/core/math.js';
import { DEFAULT_LIMITS, testContext } from '../../support/contexts.js';
import { checkTask, taskOf } from './support.js';

const serial = (radix: number, rows?: number): PassShape => ({
  radices: [radix],
  rows,
  linesPerGroup: 4,
  workgroupSize: 4,
});

async function checkSchedule(
  gpu: Context,
  task: MixedRadixProblem,
  shapes: readonly PassShape[],
): Promise<void> {
  gpu.runtime.tuned = new Map([[scheduleKey(gpu.runtime, task), shapes]]);
  const stages = shapes.map(({ radices }) => `radices ${radices.filter((radix) => radix > 1).join(' × ')},`);
  expect((await checkTask(gpu, task)).match(/radices [^,]*,/g)).toEqual(stages);
}

const twiddles = fc.constantFrom(undefined, 'table' as const, 'roots' as const);
const packing = fc.constantFrom('complex' as const, 'packed-real' as const, 'real' as const);

function anyLegal(gpu: Context, pass: fc.Arbitrary<PassShape>, longest: number) {
  return fc
    .tuple(fc.array(pass, { minLength: 1, maxLength: 3 }), packing)
    .map(([shapes, packing]) => ({
      shapes,
      task: taskOf(product(shapes.flatMap(({ radices }) => radices)), packing),
    }))
    .filter(({ task }) => task.length <= longest && (task.packing !== 'real' || task.length % 2 === 1))
    .filter(({ shapes, task }) => readSchedule(gpu.runtime, task, shapes) !== undefined);
}

test('any legal schedule of rolled and straight butterflies is right', async () => {
  const gpu = await testContext({ backend: 'host' });
  const side = fc.integer({ min: 2, max: 7 });
  const pass = fc
    .tuple(side, fc.option(side, { nil: undefined }), twiddles)
    .map(([columns, rows, twiddles]) => ({ ...serial(columns * (rows ?? 1), rows), twiddles }));
  await fc.assert(
    fc.asyncProperty(anyLegal(gpu, pass, 2000), ({ task, shapes }) => checkSchedule(gpu, task, shapes)),
    { seed: 1, numRuns: 12 },
  );
});

test('any legal cooperative schedule is right [slow]', async () => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const pass = fc.record({
    radices: fc.array(fc.constantFrom(1, 2, 3, 3, 4, 5, 8), { minLength: 2, maxLength: 3 }),
    linesPerGroup: fc.integer({ min: 1, max: 6 }),
    workgroupSize: fc.constantFrom(5, 16, 32),
    twiddles,
    tile: fc.constantFrom(undefined, 'swizzled' as const, 'padded' as const, 'plain' as const),
  });
  await fc.assert(
    fc.asyncProperty(anyLegal(gpu, pass, 3000), ({ task, shapes }) => checkSchedule(gpu, task, shapes)),
    { seed: 1, numRuns: 20 },
  );
});

test('every order of 3, 4, 5 and 8 is right', async () => {
  const gpu = await testContext({ backend: 'host' });
  const orders = (radices: number[]): number[][] =>
    radices.length === 0
      ? [[]]
      : radices.flatMap((radix, k) => orders(radices.toSpliced(k, 1)).map((rest) => [radix, ...rest]));
  for (const radices of orders([3, 4, 5, 8]))
    await checkSchedule(
      gpu,
      taskOf(480),
      radices.map((radix) => serial(radix)),
    );
});

test('the cheapest split is what trying every one finds', () => {
  const least = (n: number, cost: (factor: number) => number): number =>
    n === 1 ? 0 : Math.min(...divisors(n).flatMap((d) => (d > 1 ? cost(d) + least(n / d, cost) : [])));
  const costs = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 31, maxLength: 31 });
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 720 }), costs, (n, table) => {
      const cost = (factor: number): number => table[factor % 31];
      const split = cheapestSplit(n, cost);
      expect(product(split)).toBe(n);
      expect(split.reduce((sum, factor) => sum + cost(factor), 0)).toBe(least(n, cost));
    }),
    { seed: 1 },
  );
});

test('candidates are pruned by the limits and by the model', async () => {
  const { runtime } = await testContext({ kernels: 'cooperative', limits: DEFAULT_LIMITS });
  const task = taskOf(2048);
  const best = schedule(runtime, task);
  const [splits, , orders, lines, sources, paddings] = roundsFor(runtime, task).map((round) => round(best));
  // A second trip through memory costs too much, and a second line does not fit.
  expect(splits).toEqual([]);
  expect(lines).toEqual([]);
  expect(orders.map(([{ radices }]) => radices)).toContainEqual([8, 16, 16]);
  expect(sources.map(([{ twiddles }]) => twiddles).sort()).toEqual(['products', 'roots', 'table']);
  expect(paddings.map(([{ tile }]) => tile)).toEqual(['padded', 'plain']);
});

test('a measured pass changes the plans of other sizes, which measure nothing', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const explain = (): string => fftPlan(gpu, { kind: 'c2c', shape: [2 ** 15] }).explain();
  expect(explain()).toMatch(/radices 32.*radices 32.*radices 32/s);
  // At 1024 points, two passes of 32 took twice as long as 64 and 16.
  const holder = [serial(64, 8), serial(16, 4)];
  const challenger = [serial(32, 8), serial(32, 8)];
  gpu.runtime.tuned = new Map(
    corrections(gpu.runtime, holder, challenger, 2, scheduleCost(gpu.runtime, holder)),
  );
  expect(explain()).not.toMatch(/radices 32/);
  expect(gpu.stats).toMatchObject({ dispatches: 0, pipelines: 0 });
});
