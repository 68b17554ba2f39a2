import * as impulse from 'impulse-gpu';
import { atomics, functor, u32 } from 'impulse-gpu';
import { expect } from 'vitest';
import { compose, positions } from '../reference.js';
import { BLANK, FLAGS, WORDS } from '../samples.js';
import type { Case, Trial } from '../trial.js';

/** Flags, or with `custom` a stencil and a predicate. */
function mask(t: Trial) {
  const limit = t.below(BLANK);
  const ranks = t.ranks();
  const passes = ranks.map((rank) => rank < limit);
  return t.custom
    ? { stencil: t.place(ranks).range, options: { predicate: t.isBelow(limit) }, passes }
    : { stencil: t.place(passes.map(Number), FLAGS).range, options: {}, passes };
}

function distinctIndices(t: Trial, limit: number): number[] {
  const order = t.numbers(2 ** 32, limit);
  return positions(limit)
    .sort((i, j) => order[i] - order[j])
    .slice(0, t.n);
}

async function shuffledRanks(t: Trial, ranks: number[], seed: number): Promise<number[]> {
  const order = t.gpu.vector(u32, t.n);
  impulse.copy(impulse.shuffled(t.n, { seed }), order);
  return Array.from(await order.read(), (i) => ranks[i]);
}

const STRAY = 0xfffffff0;

export const ELEMENT_WISE: Record<string, Case> = {
  async transformIf(t) {
    const [x, y, floor] = [t.place(), t.place(), t.below(BLANK)];
    const { predicate, options, passes } = t.selection(x);
    const raise = functor({ v: t.type }, t.type)`
      if (${t.rankOf}(v) < ${u32(floor)}) { return ${t.value(floor)}; }
      return v;`;
    impulse.transformIf(x.range, y.range, raise, predicate, options);
    await y.holds(x.ranks.map((rank, i) => (passes[i] ? Math.max(rank, floor) : y.ranks[i])));
  },

  async generate(t) {
    const [y, calls, rank] = [t.blank(), t.gpu.vector(u32, 1), t.below(BLANK)];
    impulse.generate(
      y.range,
      functor({}, t.type)`_ = ${atomics(calls).add}(0u, 1u); return ${t.value(rank)};`,
    );
    await y.holds(y.ranks.map(() => rank));
    expect(await calls.read()).toEqual(Uint32Array.of(t.n));
  },

  async tabulate(t) {
    const y = t.blank();
    const f = functor({ i: u32 }, t.type)`if (i % 3u == 0u) { return ${t.value(7)}; } return ${t.value(60)};`;
    impulse.tabulate(y.range, f);
    await y.holds(positions(t.n).map((i) => (i % 3 === 0 ? 7 : 60)));
  },

  async sequence(t) {
    const [y, start, step] = [t.blank(t.n, WORDS), t.below(1000), t.below(1000)];
    impulse.sequence(y.range, t.custom ? { start, step } : {});
    await y.holds(positions(t.n).map((i) => (t.custom ? start + i * step : i)));
  },

  async adjacentDifference(t) {
    const x = t.place(t.numbers(2 ** 31), WORDS);
    const y = t.blank(t.n, WORDS);
    impulse.adjacentDifference(x.range, y.range, t.custom ? { op: compose.device } : {});
    const op = t.custom ? compose.host : (a: number, b: number) => (a - b) >>> 0;
    await y.holds(x.ranks.map((word, i) => (i === 0 ? word : op(word, x.ranks[i - 1]))));
  },

  async 'adjacentDifference in place'(t) {
    const x = t.place();
    impulse.adjacentDifference(x.range, x.range, { op: impulse.project2nd });
    await x.holds(x.ranks.map((_, i) => x.ranks[Math.max(i - 1, 0)]));
  },

  async replace(t) {
    const x = t.place();
    const old = t.pick(x.ranks);
    impulse.replace(x.range, t.value(old), t.value(3));
    await x.holds(x.ranks.map((rank) => (rank === old ? 3 : rank)));
  },

  async replaceIf(t) {
    const x = t.place();
    const { predicate, options, passes } = t.selection(x);
    impulse.replaceIf(x.range, predicate, t.value(98), options);
    await x.holds(x.ranks.map((rank, i) => (passes[i] ? 98 : rank)));
  },

  async replaceCopy(t) {
    const [x, y] = [t.place(), t.blank()];
    const old = t.pick(x.ranks);
    impulse.replaceCopy(x.range, y.range, t.value(old), t.value(3));
    await y.holds(x.ranks.map((rank) => (rank === old ? 3 : rank)));
  },

  async replaceCopyIf(t) {
    const [x, y] = [t.place(), t.blank()];
    const { predicate, options, passes } = t.selection(x);
    impulse.replaceCopyIf(x.range, y.range, predicate, t.value(98), options);
    await y.holds(x.ranks.map((rank, i) => (passes[i] ? 98 : rank)));
  },

  async gather(t) {
    const [x, y, indices] = [t.place(t.ranks(50)), t.blank(), t.numbers(50)];
    impulse.gather(t.place(indices, WORDS).range, x.range, y.range);
    await y.holds(indices.map((index) => x.ranks[index]));
  },

  async gatherIf(t) {
    const [x, y] = [t.place(t.ranks(50)), t.place()];
    const { stencil, options, passes } = mask(t);
    const indices = passes.map((passed) => (passed ? t.below(50) : STRAY));
    impulse.gatherIf(t.place(indices, WORDS).range, stencil, x.range, y.range, options);
    await y.holds(indices.map((index, i) => (passes[i] ? x.ranks[index] : y.ranks[i])));
  },

  async scatter(t) {
    const [x, y, indices] = [t.place(), t.blank(t.n + 9), distinctIndices(t, t.n + 9)];
    impulse.scatter(x.range, t.place(indices, WORDS).range, y.range);
    const expected = [...y.ranks];
    indices.forEach((index, i) => (expected[index] = x.ranks[i]));
    await y.holds(expected);
  },

  async scatterIf(t) {
    const [x, y] = [t.place(), t.blank(t.n + 9)];
    const { stencil, options, passes } = mask(t);
    const indices = distinctIndices(t, t.n + 9).map((index, i) => (passes[i] ? index : STRAY));
    impulse.scatterIf(x.range, t.place(indices, WORDS).range, stencil, y.range, options);
    const expected = [...y.ranks];
    for (const i of positions(t.n)) if (passes[i]) expected[indices[i]] = x.ranks[i];
    await y.holds(expected);
  },

  async reverse(t) {
    const x = t.place();
    impulse.reverse(x.range);
    await x.holds(x.ranks.toReversed());
  },

  async reverseCopy(t) {
    const [x, y] = [t.place(), t.blank()];
    impulse.reverseCopy(x.range, y.range);
    await y.holds(x.ranks.toReversed());
  },

  async swapRanges(t) {
    const [x, y] = [t.place(), t.place()];
    impulse.swapRanges(x.range, y.range);
    await Promise.all([x.holds(y.ranks), y.holds(x.ranks)]);
  },

  async shuffle(t) {
    const [x, seed] = [t.place(t.numbers(BLANK)), t.below(1000)];
    impulse.shuffle(x.range, { seed });
    await x.holds(await shuffledRanks(t, x.ranks, seed));
  },

  async shuffleCopy(t) {
    const [x, y, seed] = [t.place(t.numbers(BLANK)), t.blank(), t.below(1000)];
    impulse.shuffleCopy(x.range, y.range, { seed });
    await y.holds(await shuffledRanks(t, x.ranks, seed));
  },
};
