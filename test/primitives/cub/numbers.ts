/** Properties that depend on every bit of a number, for any list of number types. */
import fc from 'fast-check';
import {
  type Context,
  type ElementType,
  histogram,
  maximum,
  segmentedInclusiveScan,
  segmentedReduce,
  segmentedSort,
  sortByKey,
  topKByKey,
  counting,
  type U32,
  u32,
} from 'impulse-gpu';
import { test } from 'vitest';
import { anyLength, expectSame, holds, iota, wordSource } from '../../support/data.js';

type Value = number | bigint;

const bitCount = (type: ElementType) => 8 * type.bytes;

const anyBits = (type: ElementType) => fc.bigInt(0n, 2n ** BigInt(bitCount(type)) - 1n);

function valueOf(type: ElementType, bits: bigint): Value {
  return type.traits.read(new DataView(BigUint64Array.of(bits).buffer), 0) as Value;
}

function randomBits(n: number, seed: number): bigint[] {
  const word = wordSource(seed);
  return Array.from({ length: n }, () => (BigInt(word()) << 32n) | BigInt(word()));
}

const compare = (a: Value, b: Value) => Number(a !== a) - Number(b !== b) || (a < b ? -1 : a > b ? 1 : 0);

const orderOf = (keys: Value[], descending: boolean) =>
  [...iota(keys.length)].sort((i, j) => (descending ? -1 : 1) * compare(keys[i], keys[j]));

/** Keys that differ only in some bits: none, a few that are scattered or in a row, or all. */
function anyKeys(type: ElementType) {
  const bit = fc.nat(bitCount(type) - 1).map((k) => 1n << BigInt(k));
  const mask = fc.oneof(
    fc.array(bit, { maxLength: 6 }).map((bits) => bits.reduce((a, b) => a | b, 0n)),
    fc.tuple(bit, bit).map(([a, b]) => (2n * a - 1n) ^ (b - 1n)),
    fc.constant(-1n),
  );
  return fc
    .tuple(anyLength, anyBits(type), mask, fc.nat())
    .map(([n, common, varying, seed]) =>
      randomBits(n, seed).map((bits) => valueOf(type, common ^ (bits & varying))),
    );
}

const vectorOf = (gpu: Context, type: ElementType, values: Value[]) =>
  gpu.vector(type as U32, values as number[]);

export function testRadixSort(gpu: Context, type: ElementType): void {
  test(`${type.name} keys sort whichever digits they share`, () =>
    holds(
      fc.tuple(anyKeys(type), fc.boolean()),
      async ([data, descending]) => {
        const [keys, values] = [vectorOf(gpu, type, data), gpu.vector(u32, iota(data.length))];
        sortByKey(keys, values, { descending });
        const order = orderOf(data, descending);
        expectSame(await values.read(), order);
        expectSame(
          await keys.read(),
          order.map((i) => data[i]),
        );
      },
      15,
    ));

  if (type.traits.order?.isNaN) return;
  const bit = fc.nat(bitCount(type));
  test(`${type.name} keys sort by a range of bits`, () =>
    holds(
      fc.tuple(anyKeys(type), bit, bit, fc.boolean()),
      async ([data, a, b, descending]) => {
        const [start, end] = [Math.min(a, b), Math.max(a, b)];
        const values = gpu.vector(u32, iota(data.length));
        sortByKey(vectorOf(gpu, type, data), values, { bits: [start, end], descending });
        const cut = (key: Value) => (end === bitCount(type) ? BigInt(key) : BigInt.asUintN(end, BigInt(key)));
        expectSame(
          await values.read(),
          orderOf(
            data.map((key) => (start === end ? 0 : cut(key) >> BigInt(start))),
            descending,
          ),
        );
      },
      15,
    ));
}

export function testTopK(gpu: Context, type: ElementType): void {
  test(`the top ${type.name} keys are the start of a sort`, () =>
    holds(
      fc.tuple(anyKeys(type), anyLength, fc.boolean()),
      async ([data, k, smallest]) => {
        const [keys, indices] = [gpu.vector(type as U32, k), gpu.vector(u32, k)];
        const count = await topKByKey(vectorOf(gpu, type, data), counting(u32, data.length), keys, indices, {
          smallest,
        });
        const order = orderOf(data, !smallest).slice(0, k);
        expectSame(await indices.read(0, count), order);
        expectSame(
          await keys.read(0, count),
          order.map((i) => data[i]),
        );
      },
      15,
    ));
}

export function testSegments(gpu: Context, type: ElementType): void {
  test(`segments of ${type.name} are folded and sorted`, () =>
    holds(
      fc.tuple(anyKeys(type), fc.array(fc.nat(), { maxLength: 60, size: 'max' })),
      async ([data, cuts]) => {
        const starts = Uint32Array.of(0, ...cuts.map((cut) => cut % (data.length + 1)), data.length).sort();
        const segments = Array.from(starts.subarray(1), (end, s) => data.slice(starts[s], end));
        const running = segments.map((segment) => {
          let most = segment[0];
          return segment.map((value) => (most = compare(value, most) > 0 ? value : most));
        });
        const [x, offsets] = [vectorOf(gpu, type, data), gpu.vector(u32, starts)];
        const [peaks, scanned] = [gpu.vector(x.type, segments.length), gpu.vector(x.type, data.length)];
        segmentedReduce(x, offsets, peaks, { op: maximum });
        segmentedInclusiveScan(x, offsets, scanned, { op: maximum });
        segmentedSort(x, offsets);
        expectSame(
          await peaks.read(),
          running.map((segment) => segment.at(-1) ?? type.traits.order?.lowest),
        );
        expectSame(await scanned.read(), running.flat());
        expectSame(
          await x.read(),
          segments.flatMap((segment) => segment.sort(compare)),
        );
      },
      8,
    ));
}

async function expectCounts(
  gpu: Context,
  type: ElementType,
  samples: Value[],
  [lower, upper]: Value[],
  bins: number,
  binOf: (sample: Value) => number,
) {
  const expected = new Uint32Array(bins);
  for (const sample of samples) if (sample >= lower && sample < upper) expected[binOf(sample)]++;
  const counts = gpu.vector(u32, new Uint32Array(bins).fill(7));
  histogram(vectorOf(gpu, type, samples), counts, { lower: lower as number, upper: upper as number });
  expectSame(await counts.read(), expected);
}

export function testEvenBins(gpu: Context, type: ElementType, mostBins: number): void {
  const anyBins = fc.integer({ min: Math.ceil(mostBins / 256), max: mostBins });
  if (type.traits.order?.isNaN) {
    // Quarters up to 32 are exact in every float type.
    const quarters = fc.integer({ min: -128, max: 127 });
    test(`${type.name} samples on an edge are in the bin above it, of up to ${mostBins}`, () =>
      holds(fc.tuple(quarters, quarters, anyBins), ([a, b, bins]) => {
        const [first, end] = [Math.min(a, b), Math.max(a, b) + 1];
        const samples = [...Array.from(iota(257), (k) => (k - 128) / 4), -0, NaN, Infinity, -Infinity];
        const binOf = (sample: Value) => Math.floor(((4 * Number(sample) - first) * bins) / (end - first));
        return expectCounts(gpu, type, samples, [first / 4, end / 4], bins, binOf);
      }));
    return;
  }
  const [lowest, highest] = [type.traits.order!.lowest, type.traits.order!.highest].map((v) =>
    BigInt(v as Value),
  );
  const typed = (value: bigint): Value => (type.bytes === 8 ? value : Number(value));
  const anyBound = fc.oneof(
    fc.bigInt(lowest, highest),
    fc.constantFrom(lowest, highest),
    fc.bigInt(0n, 127n),
  );
  test(`${type.name} samples on both sides of each edge are binned exactly, in up to ${mostBins} bins`, () =>
    holds(fc.tuple(anyBound, anyBound, anyBins, anyLength), ([a, b, bins, n]) => {
      const [lower, upper] = a < b ? [a, b + 1n] : [b, a + 1n];
      const nearEdge = (bits: bigint) =>
        lower + ((bits % BigInt(bins + 1)) * (upper - lower)) / BigInt(bins) + ((bits >> 40n) % 3n) - 1n;
      const samples = [...randomBits(n, n).map(nearEdge), lowest, highest].filter(
        (v) => v >= lowest && v <= highest,
      );
      const binOf = (sample: Value) => Number(((BigInt(sample) - lower) * BigInt(bins)) / (upper - lower));
      return expectCounts(gpu, type, samples.map(typed), [lower, upper].map(typed), bins, binOf);
    }));
}
