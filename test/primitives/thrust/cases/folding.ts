import * as impulse from 'impulse-gpu';
import { functor, u32 } from 'impulse-gpu';
import { expect } from 'vitest';
import { compose, exclusive, inclusive, runsOf } from '../reference.js';
import { WORDS } from '../samples.js';
import type { Case, Trial } from '../trial.js';

/** The sum, or with `custom` an operator that does not commute and an `init` that is no identity. */
function folding(t: Trial) {
  const init = t.custom ? t.below(2 ** 31) : undefined;
  const op = t.custom ? compose.host : (a: number, b: number) => (a + b) >>> 0;
  return {
    options: t.custom ? { op: compose.device, init } : {},
    inclusive: (values: number[]) => inclusive(values, op, init),
    exclusive: (values: number[]) => exclusive(values, op, init ?? 0),
    total: (values: number[]) => values.reduce((a, b) => op(a, b), init ?? 0),
  };
}

const [LOW, HIGH] = [0x12345, 0x6789a];
const weight = (rank: number) => (rank < 40 ? LOW : HIGH);
const weigh = (t: Trial) =>
  functor({ v: t.type }, u32)`select(${u32(HIGH)}, ${u32(LOW)}, ${t.rankOf}(v) < 40u)`;

function transformScan(
  algorithm: typeof impulse.transformInclusiveScan,
  kind: 'inclusive' | 'exclusive',
): Case {
  return async (t) => {
    const [x, y, fold] = [t.place(), t.blank(t.n, WORDS), folding(t)];
    algorithm(x.range, y.range, weigh(t), fold.options);
    await y.holds(fold[kind](x.ranks.map(weight)));
  };
}

function keyed(t: Trial) {
  const [keys, values] = [t.place(), t.place(t.numbers(2 ** 31), WORDS)];
  const [fold, { options, same }] = [folding(t), t.equality()];
  const runs = runsOf(keys.ranks, same);
  const groups = runs.map((run) => run.map((i) => values.ranks[i]));
  return { keys, values, fold, runs, groups, options: { ...options, ...fold.options } };
}

export const FOLDING: Record<string, Case> = {
  async transformReduce(t) {
    const [x, { options, total }] = [t.place(), folding(t)];
    expect(await impulse.transformReduce(x.range, weigh(t), options)).toBe(total(x.ranks.map(weight)));
  },

  async innerProduct(t) {
    const [b, { options, total }] = [t.place(t.numbers(2 ** 16), WORDS), folding(t)];
    const a = t.custom ? t.place() : t.place(t.numbers(2 ** 15), WORDS);
    const product = t.custom ? functor({ a: t.type, b: u32 }, u32)`${weigh(t)}(a) + b` : undefined;
    const terms = a.ranks.map((rank, i) => (t.custom ? weight(rank) + b.ranks[i] : rank * b.ranks[i]));
    expect(await impulse.innerProduct(a.range, b.range, { ...options, product })).toBe(total(terms));
  },

  transformInclusiveScan: transformScan(impulse.transformInclusiveScan, 'inclusive'),
  transformExclusiveScan: transformScan(impulse.transformExclusiveScan, 'exclusive'),

  async inclusiveScanByKey(t) {
    const [{ keys, values, fold, groups, options }, y] = [keyed(t), t.blank(t.n, WORDS)];
    impulse.inclusiveScanByKey(keys.range, values.range, y.range, options);
    await y.holds(groups.flatMap(fold.inclusive));
  },

  async 'exclusiveScanByKey over its values'(t) {
    const { keys, values, fold, groups, options } = keyed(t);
    impulse.exclusiveScanByKey(keys.range, values.range, values.range, options);
    await values.holds(groups.flatMap(fold.exclusive));
  },

  async 'inclusiveScanByKey over its keys'(t) {
    const [keys, values, { options, same }] = [t.place(), t.place(), t.equality()];
    impulse.inclusiveScanByKey(keys.range, values.range, keys.range, { ...options, op: impulse.project1st });
    await keys.holds(runsOf(keys.ranks, same).flatMap((run) => run.map(() => values.ranks[run[0]])));
  },

  async reduceByKey(t) {
    const { keys, values, fold, runs, groups, options } = keyed(t);
    const [keysOut, totals] = [t.blank(runs.length + 1), t.blank(runs.length, WORDS)];
    expect(await impulse.reduceByKey(keys.range, values.range, keysOut.range, totals.range, options)).toBe(
      runs.length,
    );
    await Promise.all([
      keysOut.holds(runs.map(([first]) => keys.ranks[first])),
      totals.holds(groups.map(fold.total)),
    ]);
  },
};
