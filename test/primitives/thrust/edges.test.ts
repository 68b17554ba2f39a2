/** Special values, aliasing, and results that feed later calls. */
import * as impulse from 'impulse-gpu';
import { bool, counting, f32, functor, greater, less, notFn, slice, take, u32, zip } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { suiteContext } from '../../support/contexts.js';
import { bitsOf, expectSame, iota, randomWords } from '../../support/data.js';

const gpu = await suiteContext();
const floats = (...values: number[]) => gpu.vector(f32, values);
const words = (...values: number[]) => gpu.vector(u32, values);
const isOdd = functor({ v: u32 }, bool)`v % 2u == 1u`;

describe('special floats', () => {
  test('extrema find the first infinity, and rank NaN highest', async () => {
    expect(await impulse.minElement(floats(...Array<number>(10).fill(Infinity)))).toBe(0);
    expect(await impulse.maxElement(floats(-Infinity))).toBe(0);
    expect(await impulse.minElement(floats(NaN, 2, 0, -0))).toBe(2);
    expect(await impulse.maxElement(floats(1, NaN, Infinity, NaN))).toBe(1);
  });

  test('searches and merges use the order that sort leaves', async () => {
    const sorted = floats(-1, -0, 0, Infinity, NaN, NaN);
    expect(await impulse.isSorted(sorted)).toBe(true);
    expect(await impulse.isSorted(floats(0, NaN, 1))).toBe(false);
    expect(await impulse.equalRange(sorted, 0)).toEqual([1, 3]);
    expect(await impulse.equalRange(sorted, NaN)).toEqual([4, 6]);
    expect(await impulse.lowerBound(floats(NaN, 3, 1), 2, { compare: greater })).toBe(2);
    const merged = gpu.vector(f32, 8);
    impulse.merge(floats(0, 5), sorted, merged);
    expectSame(await merged.read(), [-1, 0, -0, 0, 5, Infinity, NaN, NaN]);
  });

  test('equality is IEEE 754’s', async () => {
    expect(await impulse.count(floats(0, -0, NaN), 0)).toBe(2);
    expect(await impulse.count(floats(0, -0, NaN), NaN)).toBe(0);
    expect(await impulse.uniqueCount(floats(0, -0, NaN, NaN))).toBe(3);
  });

  test('moving keeps subnormals, signed zeros and NaN payloads', async () => {
    const bits = Uint32Array.of(0x80000000, 1, 0x7f800001, 0xffc01234);
    const [x, y] = [gpu.vector(f32, new Float32Array(bits.buffer)), gpu.vector(f32, 4)];
    impulse.gather(words(1, 0, 3, 2), x, y);
    impulse.reverse(y);
    impulse.partition(y, isOdd, { stencil: words(0, 1, 0, 1) });
    expectSame(bitsOf(await y.read()), [bits[3], bits[1], bits[2], bits[0]]);
  });
});

describe('in place', () => {
  const data = randomWords(5000, 1, 1000);

  test('a stencil may be a member of the zip that is compacted', async () => {
    const [x, index] = [gpu.vector(u32, data), gpu.vector(u32, iota(5000))];
    const count = await impulse.removeIf(zip(x, index), isOdd, { stencil: x });
    expectSame(
      await index.read(0, count),
      iota(5000).filter((i) => data[i] % 2 === 0),
    );
  });

  test('adjacentDifference undoes a scan', async () => {
    const x = gpu.vector(u32, data);
    impulse.transformInclusiveScan(x, x, impulse.identity);
    impulse.adjacentDifference(x, x);
    expectSame(await x.read(), data);
  });

  test('transformIf and replaceCopyIf may write over their input', async () => {
    const x = words(1, 2, 3, 4, 5);
    impulse.transformIf(x, x, impulse.square, isOdd);
    impulse.replaceCopyIf(x, x, notFn(isOdd), 0);
    expectSame(await x.read(), [1, 0, 9, 0, 25]);
  });

  test('disjoint parts of one vector mix', async () => {
    const x = words(5, 6, 7, 1, 2, 9, 0, 0, 0, 0, 0, 0);
    impulse.swapRanges(take(x, 3), slice(x, 3, 6));
    impulse.merge(take(x, 3), slice(x, 3, 6), slice(x, 6));
    expectSame(await x.read(), [1, 2, 9, 5, 6, 7, 1, 2, 5, 6, 7, 9]);
  });
});

describe('results on the device', () => {
  test('serve as values and lengths, with no submit in between', async () => {
    const x = words(4, 9, 1, 9, 6);
    await gpu.done();
    const { submits } = gpu.stats;
    const rest = take(x, impulse.remove(x, impulse.reduce(x, { op: impulse.maximum })));
    const [, largest] = impulse.minmaxElement(rest);
    impulse.sequence(take(x, largest), { start: largest, step: 10 });
    expect(gpu.stats.submits).toBe(submits);
    expectSame(await x.read(), [2, 12, 6, 9, 6]);
  });

  test('ranges without memory run where they are told', async () => {
    expect(await impulse.upperBound(counting(u32, 2 ** 31, { step: 2 }), 4e9, { on: gpu })).toBe(2e9 + 1);
  });
});

test('transformIf never calls its functor on a rejected element', async () => {
  const [x, calls] = [words(1, 2, 3, 4, 5), words(0)];
  const counted = functor({ v: u32 }, u32)`_ = ${impulse.atomics(calls).add}(0u, 1u); return v;`;
  impulse.transformIf(x, x, counted, isOdd);
  expectSame(await calls.read(), [3]);
});

test('a fold by key never gives its operator values from two runs', async () => {
  const [keys, crossings] = [
    gpu.vector(
      u32,
      iota(5000).map((i) => Math.floor(i / 7)),
    ),
    words(0),
  ];
  const op = functor(
    { a: u32, b: u32 },
    u32,
  )`_ = ${impulse.atomics(crossings).add}(0u, u32(a != b)); return a;`;
  expect(
    await impulse.reduceByKey(keys, keys, impulse.discard(u32, 5000), impulse.discard(u32, 5000), { op }),
  ).toBe(715);
  expectSame(await crossings.read(), [0]);
});

test('keys are compared with their neighbours, not with the first of their run', async () => {
  const equal = functor({ previous: u32, next: u32 }, bool)`next == previous + 1u`;
  expect(await impulse.uniqueCount(words(1, 2, 3, 4, 9, 8), { equal })).toBe(3);
});

test('notFn negates a built-in comparison, NaN included', async () => {
  expect(await impulse.countIf(zip(floats(1, 2, NaN), floats(2, 2, 2)), notFn(less))).toBe(2);
});
