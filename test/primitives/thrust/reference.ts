/** The algorithms as plain loops. */
import { functor, u32 } from 'impulse-gpu';

export const positions = (n: number) => Array.from({ length: n }, (_, i) => i);

export function firstOrEnd<T>(items: T[], test: (item: T, i: number) => boolean): number {
  const found = items.findIndex(test);
  return found < 0 ? items.length : found;
}

/** The positions in each run of neighbours that are the `same`. */
export function runsOf(keys: number[], same: (a: number, b: number) => boolean): number[][] {
  const runs: number[][] = [];
  keys.forEach((key, i) => (i > 0 && same(keys[i - 1], key) ? runs.at(-1)!.push(i) : runs.push([i])));
  return runs;
}

export function inclusive(values: number[], op: (a: number, b: number) => number, init?: number): number[] {
  let total = init;
  return values.map((value) => (total = total === undefined ? value : op(total, value)));
}

export const exclusive = (values: number[], op: (a: number, b: number) => number, init: number) =>
  [init, ...inclusive(values, op, init)].slice(0, -1);

/**
 * An operator that does not commute. A word is the map x -> (2 * high + 1) * x + low on 16 bits, whose odd factor
 * loses nothing, so a fold depends on every operand and on their order.
 */
export const compose = {
  device: functor({ a: u32, b: u32 }, u32)`
    let factor = (b >> 16u) * 2u + 1u;
    let both = ((a >> 16u) * 2u + 1u) * factor;
    return (((both & 0xffffu) >> 1u) << 16u) | ((a * factor + b) & 0xffffu);`,
  host(a: number, b: number): number {
    const factor = (b >>> 16) * 2 + 1;
    const both = Math.imul((a >>> 16) * 2 + 1, factor);
    return (((both & 0xffff) >>> 1) << 16) | ((Math.imul(a, factor) + b) & 0xffff);
  },
};

/** Which elements a walk along two sorted arrays keeps: those with a partner, and those of either side without. */
export interface Keeps {
  both?: boolean;
  a?: boolean;
  b?: boolean;
}

/** Positions in the concatenation of `a` and `b`. */
export function setOperation(a: number[], b: number[], keeps: Keeps): number[] {
  const kept: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (j === b.length || a[i] < b[j]) {
      if (keeps.a) kept.push(i);
      i++;
    } else if (i === a.length || b[j] < a[i]) {
      if (keeps.b) kept.push(a.length + j);
      j++;
    } else {
      if (keeps.both) kept.push(i);
      i++;
      j++;
    }
  }
  return kept;
}
