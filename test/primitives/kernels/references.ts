import {
  bool,
  type Context,
  exclusiveScan,
  functor,
  i32,
  partitionCopy,
  reduce,
  sortByKey,
  u32,
} from 'impulse-gpu';
import { expect } from 'vitest';

/** Words that use all 32 bits, so that both halves of every sum matter. */
export const scrambled = (length: number): Uint32Array =>
  Uint32Array.from({ length }, (_, i) => Math.imul(i ^ (i >>> 3), 0x9e3779b1) ^ Math.imul(i, i));

export async function expectSums(gpu: Context, length: number): Promise<void> {
  const data = new Int32Array(scrambled(length));
  const [x, sums] = [gpu.vector(i32, data), gpu.vector(i32, length)];
  exclusiveScan(x, sums, { init: -7 });
  let total = -7;
  expect(await sums.read()).toEqual(data.map((value) => (total = (total + value) | 0) - value));
  expect(await reduce(x, { init: -7 })).toBe(total);
}

const isSmall = functor({ v: u32 }, bool)`v < 0x60000000u`;

export async function expectPartition(gpu: Context, length: number): Promise<void> {
  const data = scrambled(length);
  const [small, large] = [data.filter((v) => v < 0x60000000), data.filter((v) => v >= 0x60000000)];
  const [selected, rejected] = [gpu.vector(u32, length), gpu.vector(u32, length)];
  const counts = partitionCopy(gpu.vector(u32, data), selected, rejected, isSmall);
  const padded = (front: Uint32Array): Uint32Array => data.map((_, i) => front[i] ?? 0);
  expect(await counts).toEqual([small.length, large.length]);
  expect(await selected.read()).toEqual(padded(small));
  expect(await rejected.read()).toEqual(padded(large));
}

/** The keys have two digits and many ties. */
export async function expectStableSort(gpu: Context, length: number): Promise<void> {
  const data = scrambled(length).map((word) => word >>> 22);
  const indices = data.map((_, i) => i);
  const [keys, values] = [gpu.vector(u32, data), gpu.vector(u32, indices)];
  sortByKey(keys, values, { bits: [0, 10] });
  expect(await values.read()).toEqual(indices.toSorted((a, b) => data[a] - data[b] || a - b));
  expect(await keys.read()).toEqual(data.toSorted());
}
