import fc from 'fast-check';
import {
  argsort,
  array,
  f16,
  f32,
  f64,
  i32,
  inclusiveScan,
  maximum,
  reduceAxis,
  segmentedInclusiveScan,
  segmentedReduce,
  segmentedSort,
  segmentedSortByKey,
  sort,
  sortByKey,
  take,
  topK,
  topKByKey,
  transpose,
  u32,
  u8,
  vec3,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  PLACES,
  suiteContext,
} from '../../support/contexts.js';
import { bitsOf, expectSame, holds, iota, randomWords } from '../../support/data.js';
import { describePaged } from '../../support/paged-contexts.js';
import {
  type Along,
  expectReductions,
  expectScans,
  expectSorts,
  expectTopK,
  expectTranspose,
  expectWideReduction,
  sizeOf,
  transposedIndices,
} from './axis-cases.js';

const anySize = fc.oneof(fc.nat(5), fc.integer({ min: 1, max: 70 }), fc.constantFrom(4, 32, 64, 300));
const anyShape = fc.array(anySize, { minLength: 1, maxLength: 4 }).filter((shape) => sizeOf(shape) <= 20000);
const anyAlong = anyShape.chain((shape) => fc.nat(shape.length - 1).map((axis) => ({ shape, axis })));

/** Lines that are longer than a chunk, a tile or a run, as rows and as columns. */
const LONG: Along[] = [
  { shape: [3, 9001], axis: 1 },
  { shape: [2, 20000], axis: 1 },
  { shape: [5003, 3], axis: 0 },
  { shape: [2, 4100, 4], axis: 1 },
  { shape: [300, 132], axis: 0 },
];

describeKernels('along an axis', (gpu) => {
  test('reduceAxis keeps the order of the operands', async () => {
    await holds(anyAlong, (along) => expectReductions(gpu, along));
    for (const along of LONG) await expectReductions(gpu, along);
    await expectReductions(gpu, { shape: [1003, 67], axis: 0 });
    for (const along of LONG) await expectWideReduction(gpu, along);
  });

  test('the scans start again on each line, and run in place', async () => {
    await holds(anyAlong, (along) => expectScans(gpu, along));
    for (const along of LONG) await expectScans(gpu, along);
  });

  test('the sorts are stable on each line', async () => {
    await holds(anyAlong, (along) => expectSorts(gpu, along), 15);
    for (const along of LONG) await expectSorts(gpu, along);
  });

  test('top-k gives the start of each sorted line', async () => {
    await holds(
      fc.tuple(anyAlong, fc.nat(70)),
      ([along, k]) => expectTopK(gpu, along, Math.min(k, along.shape[along.axis])),
      15,
    );
    for (const k of [1, 7, 290, 2000]) await expectTopK(gpu, { shape: [9, 9001], axis: 1 }, k);
  });

  test('sorts and top-k take a comparator [slow]', async () => {
    for (const along of [...LONG, { shape: [40, 100], axis: 1 }]) {
      await expectSorts(gpu, along, true);
      await expectTopK(gpu, along, 5, true);
    }
  });

  test('transpose permutes the axes', async () => {
    const anyOrder = anyShape.chain((shape) =>
      fc.shuffledSubarray([...shape.keys()], { minLength: shape.length }).map((axes) => ({ shape, axes })),
    );
    await holds(anyOrder, ({ shape, axes }) => expectTranspose(gpu, shape, axes), 40);
    for (const shape of [
      [100, 72],
      [3, 2001],
      [2001, 2],
    ])
      await expectTranspose(gpu, shape, [1, 0]);
  });

  test('transpose moves elements of any size, bit for bit', async () => {
    const shape = [37, 44];
    const from = transposedIndices(shape, [1, 0]);
    const bytes = Uint8Array.from(randomWords(from.length));
    const packed = gpu.vector(u8, from.length);
    transpose(gpu.vector(u8, bytes), packed, { shape });
    expectSame(
      await packed.read(),
      from.map((i) => bytes[i]),
    );
    const words = randomWords(3 * from.length).map((word) => word | 0x7f800000);
    const triples = gpu.vector(array(f32, 3), from.length);
    transpose(gpu.vector(u32, words).as(array(f32, 3)), triples, { shape, axes: [-1, 0] });
    expectSame(
      await triples.as(u32).read(),
      from.flatMap((i) => [...words.subarray(3 * i, 3 * i + 3)]),
    );
  });

  test('other types keep the rules of the whole-vector algorithms [slow]', async () => {
    const halves = gpu.vector(f16, 4);
    reduceAxis(gpu.vector(f16, new Array<number>(4 * 3000).fill(1)), halves, { shape: [3000, 4], axis: 0 });
    expect([...(await halves.read())]).toEqual([3000, 3000, 3000, 3000]);

    const doubles = gpu.vector(f64, [1, 2 ** -40, 3, 2 ** -41]);
    inclusiveScan(doubles, doubles, { shape: [2, 2] });
    expect([...(await doubles.read())]).toEqual([1, 1 + 2 ** -40, 3, 3 + 2 ** -41]);

    const peaks = gpu.vector(f32, [1, 2]);
    reduceAxis(gpu.vector(f32, 0), peaks, { shape: [2, 0], op: maximum });
    expect([...(await peaks.read())]).toEqual([-Infinity, -Infinity]);

    const floats = gpu.vector(f32, [NaN, 0, -0, -1, 2, -0, 0, NaN]);
    sort(floats, { shape: [2, 4], descending: true });
    expect(bitsOf(await floats.read())).toEqual(bitsOf(Float32Array.of(NaN, 0, -0, -1, NaN, 2, -0, 0)));

    const keys = gpu.vector(u8, [3, 1, 2, 9, 8, 7]);
    const Wide = array(u32, 9);
    const wide = gpu.vector(u32, iota(54)).as(Wide);
    sortByKey(keys, wide, { shape: [2, 3] });
    expect([...(await wide.as(u32).read())].filter((word) => word % 9 === 0)).toEqual([9, 18, 0, 45, 36, 27]);
  });

  test('segments of every length are sorted together, by offsets of i32', async () => {
    const lengths = [0, 1, 2, 5000, ...randomWords(60, 3).map((word) => word % 2 ** (word % 12)), 2304, 4096];
    const offsets = lengths.reduce((all, length) => [...all, all[all.length - 1] + length], [3]);
    const keys = randomWords(offsets[lengths.length] + 2, 4, 900);
    const order = iota(keys.length);
    lengths.forEach((_, s) =>
      order.subarray(offsets[s], offsets[s + 1]).sort((a, b) => keys[a] - keys[b] || a - b),
    );
    const indices = gpu.vector(u32, iota(keys.length));
    segmentedSortByKey(gpu.vector(u32, keys), indices, gpu.vector(i32, offsets));
    expectSame(await indices.read(), order);
  });

  test('a negative offset is an error', async () => {
    const [x, sums] = [gpu.vector(u32, [1, 2, 3, 4]), gpu.vector(u32, 2)];
    const offsets = gpu.vector(i32, [0, 1, 4]);
    segmentedReduce(x, offsets, sums);
    expect([...(await sums.read())]).toEqual([1, 9]);
    segmentedInclusiveScan(x, offsets, x);
    expect([...(await x.read())]).toEqual([1, 2, 5, 9]);
    segmentedSort(x, gpu.vector(i32, [-1, 2]));
    await expectRejection(x.read(), 'out-of-range', /segment 0 .* negative offset/);
  });

  test('top-k of a long input honours lengths on the device', async () => {
    const keys = randomWords(70001, 5, 30000);
    const [x, positions] = [gpu.vector(u32, keys), gpu.vector(u32, iota(keys.length))];
    for (const [length, k] of [
      [70001, 20],
      [69999, 9],
      [700, 20],
      [5, 20],
      [0, 20],
    ]) {
      const [best, indices] = [gpu.vector(u32, 20), gpu.vector(u32, 20)];
      const count = topKByKey(
        take(x, gpu.scalar(u32, length)),
        positions,
        take(best, gpu.scalar(u32, k)),
        indices,
      );
      const order = [...iota(length)].sort((a, b) => keys[b] - keys[a]).slice(0, k);
      expect(await count).toBe(order.length);
      expect([...(await indices.read())]).toEqual([
        ...order,
        ...new Array<number>(20 - order.length).fill(0),
      ]);
    }
  });
});

for (const place of PLACES) {
  describePaged('along an axis, on many pages [slow]', place, 4096, (gpu) => {
    test.each<Along>([
      { shape: [90, 100], axis: 1 },
      { shape: [90, 100], axis: 0 },
      { shape: [3, 2501], axis: 1 },
      { shape: [3, 2501], axis: 0 },
    ])('$shape along $axis', async (along) => {
      await expectReductions(gpu, along);
      await expectScans(gpu, along);
      await expectSorts(gpu, along);
      await expectTopK(gpu, along, 2);
      await expectTranspose(gpu, along.shape, [1, 0]);
    });
  });
}

const gpu = await suiteContext({ kernels: 'cooperative' });

test('work that fits a workgroup takes one dispatch', () => {
  const [x, y, few] = [gpu.vector(u32, 8192), gpu.vector(u32, 8192), gpu.vector(u32, 8)];
  const shape = [8, 1024];
  for (const call of [
    () => sortByKey(take(x, 1000), take(y, 1000)),
    () => sort(x, { shape }),
    () => sort(x, { shape, axis: 0 }),
    () => argsort(x, y, { shape }),
    () => topK(x, few, { shape }),
    () => reduceAxis(x, few, { shape }),
    () => inclusiveScan(x, y, { shape }),
    () => transpose(x, y, { shape }),
  ]) {
    const before = gpu.stats.dispatches;
    void call();
    expect(gpu.stats.dispatches - before, String(call)).toBe(1);
  }
});

test('a shape that does not match is refused at the call', () => {
  const [x, y, three] = [gpu.vector(u32, 6), gpu.vector(u32, 6), gpu.vector(u32, 3)];
  const mismatch = /has 6 elements but shape \[2, 4\] has 8/;
  const shape = [2, 4];
  expectThrow(() => reduceAxis(x, three, { shape }), 'length-mismatch', mismatch);
  expectThrow(() => inclusiveScan(x, y, { shape }), 'length-mismatch', mismatch);
  expectThrow(() => sort(x, { shape }), 'length-mismatch', mismatch);
  expectThrow(() => argsort(x, y, { shape }), 'length-mismatch', mismatch);
  expectThrow(() => topK(x, three, { shape }), 'length-mismatch', mismatch);
  expectThrow(() => transpose(x, y, { shape }), 'length-mismatch', mismatch);

  expectThrow(() => reduceAxis(x, three, { shape: [2, 3] }), 'length-mismatch', /2 lines/);
  expectThrow(() => topK(x, three, { shape: [2, 3] }), 'length-mismatch', /2 lines of 3/);
  expectThrow(() => topK(x, gpu.vector(u32, 8), { shape: [2, 3] }), 'length-mismatch', /up to 3/);
  expectThrow(() => transpose(x, three, { shape: [2, 3] }), 'length-mismatch');
  expectThrow(() => sort(x, { shape: [2, 3], axis: 2 }), 'out-of-range', /axis/);
  expectThrow(() => transpose(x, y, { shape: [2, 3], axes: [0] }), 'invalid-argument', /each of them once/);
  expectThrow(() => transpose(x, y, { shape: [2, 3], axes: [1, -1] }), 'invalid-argument', /at most once/);
  expectThrow(() => transpose(x, y, {} as never), 'invalid-argument', /shape is undefined/);
  expectThrow(() => transpose(x, x, { shape: [2, 3] }), 'overlap');
  expectThrow(() => sort(take(x, gpu.scalar(u32, 6)), { shape: [2, 3] }), 'unsupported', /on the device/);
  expectThrow(() => segmentedSort(x, gpu.vector(vec3(u32), 2) as never), 'type-mismatch', /u32 or i32/);
});
