/** Checks of the algorithms along an axis, against plain loops over each line. */
import {
  argsort,
  bool,
  type Context,
  exclusiveScan,
  functor,
  inclusiveScan,
  reduceAxis,
  sort,
  sortByKey,
  topK,
  topKByKey,
  transpose,
  u32,
  vec2,
} from 'impulse-gpu';
import { expect } from 'vitest';
import { expectSame, iota, randomWords } from '../../support/data.js';

export interface Along {
  shape: number[];
  axis: number;
}

export const sizeOf = (shape: number[]) => shape.reduce((a, b) => a * b, 1);

/** The indices of each line's elements, with the lines in row-major order. */
export function linesOf({ shape, axis }: Along): number[][] {
  const [outer, inner] = [sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis + 1))];
  return Array.from({ length: outer * inner }, (_, line) =>
    Array.from(
      { length: shape[axis] },
      (_, k) => (Math.floor(line / inner) * shape[axis] + k) * inner + (line % inner),
    ),
  );
}

/** The array whose lines are what `change` makes of the indices of each line of another. */
export function mapLines(along: Along, length: number, change: (line: number[]) => number[]): number[] {
  const results = linesOf(along).map(change);
  const array: number[] = [];
  linesOf({ ...along, shape: along.shape.with(along.axis, length) }).forEach((line, l) =>
    line.forEach((index, k) => (array[index] = results[l][k])),
  );
  return array;
}

/** Composes the maps x → a x + b, which is associative and does not commute. */
const compose = functor({ f: vec2(u32), g: vec2(u32) }, vec2(u32))`vec2u(f.x * g.x, f.y * g.x + g.y)`;
const composed = (f: number[], g: number[]) => [
  Math.imul(f[0], g[0]) >>> 0,
  (Math.imul(f[1], g[0]) + g[1]) >>> 0,
];

/** The same on the two halves of a word, so that it can go by quads. */
const composeHalves = functor(
  { f: u32, g: u32 },
  u32,
)`(((f >> 16u) * (g >> 16u)) << 16u) | ((f * (g >> 16u) + g) & 0xffffu)`;
const composedHalves = (f: number, g: number) =>
  ((Math.imul(f >>> 16, g >>> 16) << 16) | ((Math.imul(f, g >>> 16) + g) & 0xffff)) >>> 0;

const label = (along: object) => JSON.stringify(along);

export async function expectReductions(gpu: Context, along: Along): Promise<void> {
  const lines = linesOf(along);
  const words = randomWords(sizeOf(along.shape)).map((word) => word | 0x10000);
  const [x, y] = [gpu.vector(u32, words), gpu.vector(u32, lines.length)];
  reduceAxis(x, y, along);
  expectSame(
    await y.read(),
    lines.map((line) => line.reduce((sum, i) => (sum + words[i]) >>> 0, 0)),
    label(along),
  );
  reduceAxis(x, y, { ...along, op: composeHalves, init: 0x30005 });
  expectSame(
    await y.read(),
    lines.map((line) => line.reduce((f, i) => composedHalves(f, words[i]), 0x30005)),
    label(along),
  );
}

export async function expectWideReduction(gpu: Context, along: Along): Promise<void> {
  const lines = linesOf(along);
  const words = randomWords(2 * sizeOf(along.shape)).map((word) => word | 1);
  const y = gpu.vector(vec2(u32), lines.length);
  reduceAxis(gpu.vector(vec2(u32), words), y, { ...along, op: compose, init: [3, 5] });
  const expected = lines.flatMap((line) =>
    line.reduce((f, i) => composed(f, [words[2 * i], words[2 * i + 1]]), [3, 5]),
  );
  expectSame(await y.read(), expected, label(along));
}

export async function expectScans(gpu: Context, along: Along): Promise<void> {
  const words = randomWords(sizeOf(along.shape)).map((word) => word | 0x10000);
  const length = along.shape[along.axis];
  const [x, y] = [gpu.vector(u32, words), gpu.vector(u32, words.length)];
  exclusiveScan(x, y, { ...along, op: composeHalves, init: 0x30005 });
  const before = mapLines(along, length, (line) => {
    const folds = [0x30005];
    line.forEach((i, k) => folds.push(composedHalves(folds[k], words[i])));
    return folds;
  });
  expectSame(await y.read(), before, label(along));

  inclusiveScan(x, x, { ...along, op: composeHalves });
  const through = mapLines(along, length, (line) => {
    let fold = 0x10000;
    return line.map((i) => (fold = composedHalves(fold, words[i])));
  });
  expectSame(await x.read(), through, label(along));
}

const byLowBits = functor({ a: u32, b: u32 }, bool)`a % 64u < b % 64u`;

/** The keys repeat, so that a sort that is not stable shows. */
function keysAndOrder(along: Along, custom: boolean) {
  const keys = randomWords(sizeOf(along.shape), 2, 500).map((key) => Math.imul(key, 0x9e3779b1));
  const rank = (i: number) => (custom ? keys[i] % 64 : keys[i]);
  return { keys, rank, options: { ...along, ...(custom && { compare: byLowBits }) } };
}

export async function expectSorts(gpu: Context, along: Along, custom = false): Promise<void> {
  const { keys, rank, options } = keysAndOrder(along, custom);
  const length = along.shape[along.axis];
  const order = mapLines(along, length, (line) => line.toSorted((a, b) => rank(a) - rank(b)));
  const [x, y, indices] = [keys, keys, iota(keys.length)].map((data) => gpu.vector(u32, data));

  sortByKey(x, indices, options);
  expectSame(await indices.read(), order, label(along));
  argsort(y, indices, options);
  const inner = sizeOf(along.shape.slice(along.axis + 1));
  expectSame(
    await indices.read(),
    order.map((i) => Math.floor(i / inner) % length),
    label(along),
  );
  sort(y, options);
  for (const sorted of [x, y])
    expectSame(
      await sorted.read(),
      order.map((i) => keys[i]),
      label(along),
    );
}

export async function expectTopK(gpu: Context, along: Along, k: number, custom = false): Promise<void> {
  const { keys, rank, options } = keysAndOrder(along, custom);
  const order = mapLines(along, k, (line) => line.toSorted((a, b) => rank(b) - rank(a)));
  const x = gpu.vector(u32, keys);
  const [best, alone, indices] = [0, 1, 2].map(() => gpu.vector(u32, order.length));
  expect(await topKByKey(x, gpu.vector(u32, iota(keys.length)), best, indices, options)).toBe(order.length);
  expectSame(await indices.read(), order, label({ ...along, k }));
  void topK(x, alone, options);
  for (const kept of [best, alone])
    expectSame(
      await kept.read(),
      order.map((i) => keys[i]),
      label({ ...along, k }),
    );
}

/** For each element of the transposed array, its index in the original. */
export function transposedIndices(shape: number[], axes: number[]): number[] {
  return axes.reduce(
    (starts, axis) => {
      const stride = sizeOf(shape.slice(axis + 1));
      return starts.flatMap((start) => Array.from({ length: shape[axis] }, (_, k) => start + k * stride));
    },
    [0],
  );
}

export async function expectTranspose(gpu: Context, shape: number[], axes: number[]): Promise<void> {
  const y = gpu.vector(u32, sizeOf(shape));
  transpose(gpu.vector(u32, iota(y.length)), y, { shape, axes });
  expectSame(await y.read(), transposedIndices(shape, axes), label({ shape, axes }));
}
