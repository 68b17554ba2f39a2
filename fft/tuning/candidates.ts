/** The schedules that are worth timing, round by round. The cost model and the limits prune them before any is compiled. */
import { product } from '../../src/core/math.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import type { PassShape } from '../kernels/pass.js';
import { divisors, splitEvenly } from '../math/factors.js';
import { readSchedule } from './read-schedule.js';
import { scheduleCost } from './cost-model.js';
import { cooperativePass, passFor, type MixedRadixProblem, withLines } from './pass-shapes.js';

type Schedule = readonly PassShape[];

/** The model is seldom this wrong. */
const MAX_EXCESS = 1.35;

/** Compiling is most of the time, so a round takes only its best few. */
const PER_ROUND = 3;

/** Each round varies one thing about the best schedule so far. */
export function roundsFor(
  device: DeviceProfile,
  problem: MixedRadixProblem,
): ((best: Schedule) => Schedule[])[] {
  const isStaged = ({ radices }: PassShape): boolean => radices.length > 1;
  const pruned = (vary: (best: Schedule) => Schedule[]) => (best: Schedule) => {
    const most = MAX_EXCESS * scheduleCost(device, best);
    const distinct = new Map(vary(best).map((shapes) => [JSON.stringify(shapes), shapes]));
    distinct.delete(JSON.stringify(best));
    return [...distinct.values()]
      .filter((shapes) => readSchedule(device, problem, shapes) && scheduleCost(device, shapes) <= most)
      .sort((a, b) => scheduleCost(device, a) - scheduleCost(device, b))
      .slice(0, PER_ROUND);
  };
  const passSplits = (best: Schedule): Schedule[] =>
    splits(device, problem, MAX_EXCESS * scheduleCost(device, best));
  const passOrders = (best: Schedule): Schedule[] => [best.toReversed()];
  const radixOrders = (best: Schedule): Schedule[] =>
    best.flatMap((shape, k) => restaged(device, problem, shape).map((other) => best.with(k, other)));
  const linesPerGroup = (best: Schedule): Schedule[] =>
    [1 / 2, 2, 4].map((factor) =>
      best.map((shape) => withLines(device, shape, Math.ceil(shape.linesPerGroup * factor))),
    );
  const twiddleSources = (best: Schedule): Schedule[] =>
    (['products', 'table', 'roots'] as const).map((twiddles) =>
      best.map((shape, k) => {
        const twiddled = shape.radices.slice(Number(k === 0));
        const differs = twiddled.some((radix) =>
          twiddles === 'table' ? radix >= 8 && !shape.rows : radix > 1,
        );
        return differs ? { ...shape, twiddles } : shape;
      }),
    );
  const paddings = (best: Schedule): Schedule[] =>
    (['padded', 'plain'] as const).map((tile) =>
      best.map((shape) => (isStaged(shape) ? { ...shape, tile } : shape)),
    );
  return [passSplits, passOrders, radixOrders, linesPerGroup, twiddleSources, paddings].map(pruned);
}

/** Every way to split the problem into passes, longest first, that the model prices at `most` or less. */
function splits(device: DeviceProfile, problem: MixedRadixProblem, most: number): Schedule[] {
  const passes = divisors(problem.length).flatMap(
    (line) => (line > 1 && passFor(device, problem, line)) || [],
  );
  const extend = (chosen: Schedule, rest: number, longest: number): Schedule[] => {
    if (scheduleCost(device, chosen) > most) return [];
    if (rest === 1) return [chosen];
    return passes.flatMap((shape) => {
      const line = product(shape.radices);
      return line <= longest && rest % line === 0 ? extend([...chosen, shape], rest / line, line) : [];
    });
  };
  return extend([], problem.length, problem.length);
}

/** The same line in other stages, or a rolled butterfly the other way up or in straight-line code. */
function restaged(device: DeviceProfile, problem: MixedRadixProblem, shape: PassShape): PassShape[] {
  const line = product(shape.radices);
  if (shape.rows) return [line / shape.rows, undefined].map((rows) => ({ ...shape, rows }));
  if (shape.radices.length === 1) return [];
  const stages = shape.radices.filter((radix) => radix > 1);
  return [stages.toReversed(), splitEvenly(line, 8), splitEvenly(line, 32)].map((radices) =>
    cooperativePass(device, problem, radices),
  );
}
