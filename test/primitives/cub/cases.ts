/** Each algorithm against its reference, for the trials of `thrust/rows.ts`. */
import * as impulse from 'impulse-gpu';
import { expect } from 'vitest';
import { compose, exclusive, inclusive, positions, runsOf } from '../thrust/reference.js';
import { BLANK, WORDS } from '../thrust/samples.js';
import type { Case, Trial } from '../thrust/trial.js';

/** The positions of `ranks` in stable sorted order. */
const orderBy = (ranks: number[], key: (rank: number) => number) =>
  positions(ranks.length).sort((i, j) => key(ranks[i]) - key(ranks[j]));

const words = (t: Trial, values: number[]) => t.place(values, WORDS).range as impulse.Mutable<impulse.U32>;

/** Segments that are empty, tiny, about as long as a short one may be, or huge, and may leave out either end. */
function segmentation(t: Trial) {
  const longest = [[2], [9], [70], [9, 9, 9, 70, 700], [t.n + 2]][t.below(5)];
  const margin = () => (t.below(2) === 0 ? 0 : t.below(1 + (t.n >> 2)));
  const [offsets, end] = [[margin()], t.n - margin()];
  while (offsets.at(-1)! < end || t.below(2) === 0)
    offsets.push(Math.min(end, offsets.at(-1)! + t.below(longest[t.below(longest.length)])));
  const split = (items: number[]) => offsets.slice(1).map((stop, s) => items.slice(offsets[s], stop));
  /** The front of `outside`, with `segments` in place of its own. */
  const join = (segments: number[][], outside: number[]) => [
    ...outside.slice(0, offsets[0]),
    ...segments.flat(),
  ];
  return { offsets: words(t, offsets), split, join };
}

/** The least of the trial's type from a given start or, with `custom`, words under an operator that does not commute. */
function folding(t: Trial) {
  if (!t.custom) {
    const init = t.below(BLANK);
    const least = impulse.functor(
      { a: t.type, b: t.type },
      t.type,
    )`if (${impulse.less}(b, a)) { return b; } return a;`;
    return {
      x: t.place(),
      sample: undefined,
      options: { op: least, init: t.value(init) },
      op: Math.min,
      init,
    };
  }
  const x = t.place(t.numbers(2 ** 31), WORDS);
  const init = t.below(2) === 0 ? undefined : t.below(2 ** 31);
  return { x, sample: WORDS, options: { op: compose.device, init }, op: compose.host, init };
}

function scanning(kind: 'Inclusive' | 'Exclusive'): Case {
  return async (t) => {
    const { x, sample, options, op, init } = folding(t);
    const { offsets, split, join } = segmentation(t);
    const y = (kind === 'Inclusive') === t.custom ? x : t.blank(t.n, sample);
    impulse[`segmented${kind}Scan`](x.range, offsets, y.range, options as never);
    const scan = (segment: number[]) =>
      kind === 'Inclusive'
        ? inclusive(segment, op, init)
        : init === undefined
          ? [0, ...inclusive(segment, op)].slice(0, -1)
          : exclusive(segment, op, init);
    await y.holds(join(split(x.ranks).map(scan), y.ranks));
  };
}

function selection(t: Trial) {
  const { options, key } = t.order();
  const k = [0, 1, t.below(40), t.below(t.n + 1), t.n + 2][t.below(5)];
  // The custom order is descending, so its first elements are the greatest under its comparator.
  const smallest = t.below(2) === 0;
  const x = t.place();
  const order = orderBy(x.ranks, (rank) => (smallest === t.custom ? -key(rank) : key(rank))).slice(0, k);
  return { x, k, order, options: { compare: options.compare, smallest } };
}

export const CASES: Record<string, Case> = {
  async topKByKey(t) {
    const { x, k, order, options } = selection(t);
    const [keys, values] = [t.blank(k), t.blank(k, WORDS)];
    const count = impulse.topKByKey(
      x.range,
      words(t, positions(t.n)),
      keys.range,
      values.range as never,
      options,
    );
    expect(await count).toBe(order.length);
    await values.holds(order);
    await keys.holds(order.map((i) => x.ranks[i]));
  },

  async argsort(t) {
    const [x, indices, { options, key }] = [t.place(), t.blank(t.n, WORDS), t.order()];
    impulse.argsort(x.range, indices.range as never, options);
    await indices.holds(orderBy(x.ranks, key));
    await x.holds([]);
  },

  async 'histogram by edges'(t) {
    const edges = t.numbers(BLANK, 1 + t.below(t.custom ? 250 : 12)).sort((a, b) => a - b);
    const [x, counts] = [t.place(), t.blank(edges.length - 1, WORDS)];
    impulse.histogram(x.range, counts.range as never, { edges: t.place(edges).range as never });
    await counts.holds(
      edges.slice(1).map((end, b) => x.ranks.filter((rank) => rank >= edges[b] && rank < end).length),
    );
  },

  async runLengthEncode(t) {
    const [x, { options, same }] = [t.place(), t.equality()];
    const runs = runsOf(x.ranks, same);
    const [values, lengths] = [t.blank(runs.length + 1), t.blank(runs.length + 1, WORDS)];
    expect(await impulse.runLengthEncode(x.range, values.range, lengths.range as never, options)).toBe(
      runs.length,
    );
    await values.holds(runs.map(([first]) => x.ranks[first]));
    await lengths.holds(runs.map((run) => run.length));
  },

  async segmentedSortByKey(t) {
    const [keys, values, { options, key }] = [t.place(), t.place(positions(t.n), WORDS), t.order()];
    const { offsets, split, join } = segmentation(t);
    impulse.segmentedSortByKey(keys.range, values.range, offsets, options);
    const sorted = split(values.ranks).map((segment) =>
      segment.sort((i, j) => key(keys.ranks[i]) - key(keys.ranks[j])),
    );
    const order = join(sorted, values.ranks);
    await values.holds(order);
    await keys.holds(order.map((i) => keys.ranks[i]));
  },

  async segmentedReduce(t) {
    const { x, sample, options, op, init } = folding(t);
    const { offsets, split } = segmentation(t);
    const totals = split(x.ranks).map((segment) => inclusive(segment, op, init).at(-1) ?? init ?? 0);
    const y = t.blank(totals.length, sample);
    impulse.segmentedReduce(x.range, offsets, y.range, options as never);
    await y.holds(totals);
  },

  segmentedInclusiveScan: scanning('Inclusive'),
  segmentedExclusiveScan: scanning('Exclusive'),

  async topK(t) {
    const { x, k, order, options } = selection(t);
    const top = t.blank(k);
    expect(await impulse.topK(x.range, top.range, options)).toBe(order.length);
    await top.holds(order.map((i) => x.ranks[i]));
  },

  async segmentedSort(t) {
    const [keys, { options, key }, { offsets, split, join }] = [t.place(), t.order(), segmentation(t)];
    impulse.segmentedSort(keys.range, offsets, options);
    await keys.holds(
      join(
        split(keys.ranks).map((segment) => segment.sort((a, b) => key(a) - key(b))),
        keys.ranks,
      ),
    );
  },
};
