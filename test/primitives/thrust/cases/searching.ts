import * as impulse from 'impulse-gpu';
import { expect } from 'vitest';
import { firstOrEnd, runsOf } from '../reference.js';
import { BLANK, FLAGS, WORDS } from '../samples.js';
import type { Case, Trial } from '../trial.js';

/** Half the time, `ranks` with one element changed. */
const perhapsSpoiled = (t: Trial, ranks: number[]): number[] =>
  ranks.length > 0 && t.below(2) === 0 ? ranks.with(t.below(ranks.length), t.below(BLANK)) : ranks;

const LIMIT = BLANK / 2;
const isLow = (rank: number) => rank < LIMIT;

/** An algorithm of a predicate, on input that is all on one side of it, or in two parts, or nearly so. */
function ofPredicate(
  algorithm: typeof impulse.findIf | typeof impulse.allOf,
  reference: (ranks: number[]) => unknown,
): Case {
  return async (t) => {
    const boundary = [0, t.n, t.below(t.n + 1)][t.below(3)];
    const ranks = perhapsSpoiled(
      t,
      t.numbers(LIMIT).map((rank, i) => (i < boundary ? rank : rank + LIMIT)),
    );
    expect(await algorithm(t.place(ranks).range, t.isBelow(LIMIT))).toBe(reference(ranks));
  };
}

function ofValue(
  algorithm: typeof impulse.find,
  reference: (ranks: number[], wanted: number) => number,
): Case {
  return async (t) => {
    const x = t.place();
    const wanted = t.pick(x.ranks);
    expect(await algorithm(x.range, t.value(wanted))).toBe(reference(x.ranks, wanted));
  };
}

function nearlyEqual(t: Trial) {
  const a = t.place();
  const b = t.place(perhapsSpoiled(t, t.below(3) === 0 ? a.ranks.slice(0, -1) : a.ranks));
  const { options, same } = t.equality();
  return { a, b, options, agreed: firstOrEnd(b.ranks, (rank, i) => !same(a.ranks[i], rank)) };
}

function nearlySorted(t: Trial) {
  const { options, key } = t.order();
  const { range, ranks } = t.place(perhapsSpoiled(t, t.sorted()));
  return { range, options, until: firstOrEnd(ranks, (rank, i) => i > 0 && key(rank) < key(ranks[i - 1])) };
}

function withExtremes(t: Trial) {
  const { options, key } = t.order();
  const { range, ranks } = t.place();
  // Extrema take no `descending`, so the custom key is turned back.
  const keys = ranks.map((rank) => Math.abs(key(rank)));
  const first = (wanted: number) => Math.max(keys.indexOf(wanted), 0);
  return {
    range,
    options: { compare: options.compare },
    min: first(Math.min(...keys)),
    max: first(Math.max(...keys)),
  };
}

type Bisection = (keys: number[], key: number) => number | boolean;
const lower: Bisection = (keys, key) => firstOrEnd(keys, (other) => other >= key);
const upper: Bisection = (keys, key) => firstOrEnd(keys, (other) => other > key);
const contains: Bisection = (keys, key) => keys.includes(key);

function forOne(
  algorithm: typeof impulse.equalRange,
  reference: (keys: number[], key: number) => unknown,
): Case {
  return async (t) => {
    const { options, key } = t.order();
    const { range, ranks } = t.place(t.sorted());
    const wanted = t.pick(ranks);
    expect(await algorithm(range, t.value(wanted), options)).toEqual(reference(ranks.map(key), key(wanted)));
  };
}

function forEach(algorithm: typeof impulse.lowerBound, reference: Bisection, result = WORDS): Case {
  return async (t) => {
    const { options, key } = t.order();
    const [sorted, values, output] = [t.place(t.sorted(t.below(200))), t.place(), t.blank(t.n, result)];
    algorithm(sorted.range, values.range, output.range, options);
    const keys = sorted.ranks.map(key);
    await output.holds(values.ranks.map((rank) => Number(reference(keys, key(rank)))));
  };
}

export const SEARCHING: Record<string, Case> = {
  count: ofValue(impulse.count, (ranks, wanted) => ranks.filter((rank) => rank === wanted).length),
  countIf: ofPredicate(impulse.countIf, (ranks) => ranks.filter(isLow).length),
  find: ofValue(impulse.find, (ranks, wanted) => firstOrEnd(ranks, (rank) => rank === wanted)),
  findIf: ofPredicate(impulse.findIf, (ranks) => firstOrEnd(ranks, isLow)),
  findIfNot: ofPredicate(impulse.findIfNot, (ranks) => firstOrEnd(ranks, (rank) => !isLow(rank))),
  allOf: ofPredicate(impulse.allOf, (ranks) => ranks.every(isLow)),
  anyOf: ofPredicate(impulse.anyOf, (ranks) => ranks.some(isLow)),
  noneOf: ofPredicate(impulse.noneOf, (ranks) => !ranks.some(isLow)),
  isPartitioned: ofPredicate(
    impulse.isPartitioned,
    (ranks) => !ranks.slice(ranks.filter(isLow).length).some(isLow),
  ),

  async partitionPoint(t) {
    const { selected, rejected, predicate } = t.selection(t.place(), false);
    expect(await impulse.partitionPoint(t.place([...selected, ...rejected]).range, predicate)).toBe(
      selected.length,
    );
  },

  async equal(t) {
    const { a, b, options, agreed } = nearlyEqual(t);
    expect(await impulse.equal(a.range, b.range, options)).toBe(agreed === t.n);
  },

  async mismatch(t) {
    const { a, b, options, agreed } = nearlyEqual(t);
    expect(await impulse.mismatch(a.range, b.range, options)).toBe(agreed);
  },

  async isSorted(t) {
    const { range, options, until } = nearlySorted(t);
    expect(await impulse.isSorted(range, options)).toBe(until === t.n);
  },

  async isSortedUntil(t) {
    const { range, options, until } = nearlySorted(t);
    expect(await impulse.isSortedUntil(range, options)).toBe(until);
  },

  async uniqueCount(t) {
    const [x, { options, same }] = [t.place(), t.equality()];
    expect(await impulse.uniqueCount(x.range, options)).toBe(runsOf(x.ranks, same).length);
  },

  async minElement(t) {
    const { range, options, min } = withExtremes(t);
    expect(await impulse.minElement(range, options)).toBe(min);
  },

  async maxElement(t) {
    const { range, options, max } = withExtremes(t);
    expect(await impulse.maxElement(range, options)).toBe(max);
  },

  async minmaxElement(t) {
    const { range, options, min, max } = withExtremes(t);
    expect(await impulse.minmaxElement(range, options)).toEqual([min, max]);
  },

  lowerBound: forOne(impulse.lowerBound, lower),
  upperBound: forOne(impulse.upperBound, upper),
  binarySearch: forOne(impulse.binarySearch, contains),
  equalRange: forOne(impulse.equalRange, (keys, key) => [lower(keys, key), upper(keys, key)]),
  'lowerBound of many': forEach(impulse.lowerBound, lower),
  'upperBound of many': forEach(impulse.upperBound, upper),
  'binarySearch of many': forEach(impulse.binarySearch, contains, FLAGS),
};
