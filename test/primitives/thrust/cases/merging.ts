import * as impulse from 'impulse-gpu';
import { expect } from 'vitest';
import { type Keeps, positions, setOperation } from '../reference.js';
import { WORDS } from '../samples.js';
import type { Case, Trial } from '../trial.js';

/** From the sort keys of both inputs, the result as positions in their concatenation. */
type Reference = (a: number[], b: number[]) => number[];

const merged: Reference = (a, b) => {
  const keys = [...a, ...b];
  return positions(keys.length).sort((i, j) => keys[i] - keys[j]);
};

const keeping =
  (keeps: Keeps): Reference =>
  (a, b) =>
    setOperation(a, b, keeps);
const union = keeping({ both: true, a: true, b: true });
const intersection = keeping({ both: true });
const difference = keeping({ a: true });
const symmetricDifference = keeping({ a: true, b: true });

function sortedPair(t: Trial, reference: Reference) {
  const { options, key } = t.order();
  const split = t.below(8) === 0 ? t.below(2) * t.n : t.below(t.n + 1);
  const [a, b] = [t.place(t.sorted(split)), t.place(t.sorted(t.n - split))];
  const origins = reference(a.ranks.map(key), b.ranks.map(key));
  const both = [...a.ranks, ...b.ranks];
  return {
    a,
    b,
    options,
    origins,
    split,
    result: origins.map((i) => both[i]),
    output: t.blank(origins.length),
  };
}

function onKeys(algorithm: impulse.SetOperation, reference: Reference): Case {
  return async (t) => {
    const { a, b, options, result, output } = sortedPair(t, reference);
    expect(await algorithm(a.range, b.range, output.range, options)).toBe(result.length);
    await output.holds(result);
  };
}

function withValues(algorithm: impulse.SetOperationByKey, reference: Reference): Case {
  return async (t) => {
    const { a, b, options, origins, split, result, output } = sortedPair(t, reference);
    const [valuesA, valuesB] = [positions(split), positions(t.n).slice(split)].map(
      (words) => t.place(words, WORDS).range,
    );
    const valuesOut = t.blank(result.length, WORDS);
    expect(await algorithm(a.range, b.range, valuesA, valuesB, output.range, valuesOut.range, options)).toBe(
      result.length,
    );
    await Promise.all([output.holds(result), valuesOut.holds(origins)]);
  };
}

export const MERGING: Record<string, Case> = {
  merge: onKeys(impulse.merge, merged),
  mergeByKey: withValues(impulse.mergeByKey, merged),
};

export const SETS: Record<string, Case> = {
  setUnion: onKeys(impulse.setUnion, union),
  setIntersection: onKeys(impulse.setIntersection, intersection),
  setDifference: onKeys(impulse.setDifference, difference),
  setSymmetricDifference: onKeys(impulse.setSymmetricDifference, symmetricDifference),
  setUnionByKey: withValues(impulse.setUnionByKey, union),
  setIntersectionByKey: withValues(
    (keysA, keysB, valuesA, _, ...rest) => impulse.setIntersectionByKey(keysA, keysB, valuesA, ...rest),
    intersection,
  ),
  setDifferenceByKey: withValues(impulse.setDifferenceByKey, difference),
  setSymmetricDifferenceByKey: withValues(impulse.setSymmetricDifferenceByKey, symmetricDifference),
};
