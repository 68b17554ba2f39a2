import * as impulse from 'impulse-gpu';
import { expect } from 'vitest';
import { positions, runsOf } from '../reference.js';
import { WORDS } from '../samples.js';
import type { Case, Trial } from '../trial.js';

function withRuns(t: Trial) {
  const [keys, { options, same }] = [t.place(), t.equality()];
  const firsts = runsOf(keys.ranks, same).map(([first]) => first);
  return { keys, options, firsts, kept: firsts.map((i) => keys.ranks[i]) };
}

function withUnwanted(t: Trial) {
  const x = t.place();
  const unwanted = t.pick(x.ranks);
  return { x, value: t.value(unwanted), kept: x.ranks.filter((rank) => rank !== unwanted) };
}

/** Outputs have room for exactly the result, or for a little more. */
export const SELECTING: Record<string, Case> = {
  async copyIf(t) {
    const x = t.place();
    const { predicate, options, selected } = t.selection(x);
    const y = t.blank(selected.length + t.below(2));
    expect(await impulse.copyIf(x.range, y.range, predicate, options)).toBe(selected.length);
    await y.holds(selected);
  },

  async remove(t) {
    const { x, value, kept } = withUnwanted(t);
    expect(await impulse.remove(x.range, value)).toBe(kept.length);
    await x.holds(kept);
  },

  async removeIf(t) {
    const x = t.place();
    const { predicate, options, rejected } = t.selection(x);
    expect(await impulse.removeIf(x.range, predicate, options)).toBe(rejected.length);
    await x.holds(rejected);
  },

  async removeCopy(t) {
    const { x, value, kept } = withUnwanted(t);
    const y = t.blank();
    expect(await impulse.removeCopy(x.range, y.range, value)).toBe(kept.length);
    await y.holds(kept);
  },

  async removeCopyIf(t) {
    const [x, y] = [t.place(), t.blank()];
    const { predicate, options, rejected } = t.selection(x);
    expect(await impulse.removeCopyIf(x.range, y.range, predicate, options)).toBe(rejected.length);
    await y.holds(rejected);
  },

  async partition(t) {
    const x = t.place();
    const { predicate, options, selected, rejected } = t.selection(x);
    expect(await impulse.partition(x.range, predicate, options)).toBe(selected.length);
    await x.holds([...selected, ...rejected]);
  },

  async partitionCopy(t) {
    const x = t.place();
    const { predicate, options, selected, rejected } = t.selection(x);
    const [yes, no] = [t.blank(selected.length + t.below(2)), t.blank(rejected.length + t.below(2))];
    const counts = impulse.partitionCopy(x.range, yes.range, no.range, predicate, options);
    expect(await counts).toEqual([selected.length, rejected.length]);
    await Promise.all([yes.holds(selected), no.holds(rejected)]);
  },

  async unique(t) {
    const { keys, options, kept } = withRuns(t);
    expect(await impulse.unique(keys.range, options)).toBe(kept.length);
    await keys.holds(kept);
  },

  async uniqueCopy(t) {
    const [{ keys, options, kept }, y] = [withRuns(t), t.blank()];
    expect(await impulse.uniqueCopy(keys.range, y.range, options)).toBe(kept.length);
    await y.holds(kept);
  },

  async uniqueByKey(t) {
    const [{ keys, options, firsts, kept }, values] = [withRuns(t), t.place(positions(t.n), WORDS)];
    expect(await impulse.uniqueByKey(keys.range, values.range, options)).toBe(kept.length);
    await Promise.all([keys.holds(kept), values.holds(firsts)]);
  },

  async uniqueByKeyCopy(t) {
    const [{ keys, options, firsts, kept }, values] = [withRuns(t), t.place()];
    const [keysOut, valuesOut] = [t.blank(kept.length), t.blank(kept.length + 1)];
    const count = impulse.uniqueByKeyCopy(keys.range, values.range, keysOut.range, valuesOut.range, options);
    expect(await count).toBe(kept.length);
    await Promise.all([keysOut.holds(kept), valuesOut.holds(firsts.map((i) => values.ranks[i]))]);
  },
};
