/** Known answers, bounds on the device, and bad input. */
import {
  argsort,
  bool,
  constant,
  counting,
  f16,
  f32,
  functor,
  histogram,
  i32,
  maximum,
  minimum,
  reduce,
  runLengthEncode,
  segmentedInclusiveScan,
  segmentedReduce,
  segmentedSort,
  slice,
  sort,
  topK,
  u32,
  vec2,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS, expectRejection, expectThrow, suiteContext } from '../../support/contexts.js';
import { expectSame, iota, randomWords } from '../../support/data.js';

const gpu = await suiteContext({ limits: DEFAULT_LIMITS });
const words = (values: Iterable<number>) => gpu.vector(u32, [...values]);

describe('histogram', () => {
  test('bins of a fractional width', async () => {
    const counts = gpu.vector(u32, 7);
    histogram(words([2, 6, 7, 2, 3, 0, 2, 2, 6, 999]), counts, { lower: 0, upper: 12 });
    expectSame(await counts.read(), [1, 5, 0, 2, 1, 0, 0]);
  });

  test('bounds on the device, which may leave no interval', async () => {
    const [x, counts] = [words([5, 6, 8, 9]), gpu.vector(u32, 2)];
    const [least, most] = [minimum, maximum].map((op) => reduce(x, { op }));
    histogram(x, counts, { lower: least, upper: most });
    expectSame(await counts.read(), [2, 1]);
    histogram(x, counts, { lower: most, upper: least });
    expectSame(await counts.read(), [0, 0]);
  });

  test.each([3e38, 1e-36])('floats over ±%d', async (bound) => {
    const counts = gpu.vector(u32, 4);
    histogram(
      gpu.vector(
        f32,
        [-1, -0.4, 0, 0.4, 0.99, 1].map((v) => v * bound),
      ),
      counts,
      { lower: -bound, upper: bound },
    );
    expectSame(await counts.read(), [1, 1, 2, 1]);
  });

  test('refuses bins that make no sense', () => {
    const [x, counts] = [gpu.vector(f32, 4), gpu.vector(u32, 4)];
    expectThrow(
      () => histogram(x, counts, { lower: 1, upper: 1 }),
      'invalid-argument',
      /lower is 1 and upper is 1/,
    );
    expectThrow(() => histogram(x, counts, { lower: 0, upper: Infinity }), 'invalid-argument');
    expectThrow(
      () => histogram(x, counts, { lower: 0 } as never),
      'invalid-argument',
      /given as \{ lower \}/,
    );
    expectThrow(() => histogram(x, counts, { edges: x }), 'length-mismatch', /edges/);
    expectThrow(() => histogram(gpu.vector(i32, 4), counts, { lower: 0.5, upper: 2 }), 'type-mismatch');
    expectThrow(() => histogram(gpu.vector(bool, 4), counts, { lower: false, upper: true }), 'type-mismatch');
    expectThrow(() => histogram(counts, counts, { lower: 0, upper: 4 }), 'overlap');
  });
});

describe('segments', () => {
  const BAD_OFFSETS = [
    [0, 50, 40, 200],
    [0, 100, 201],
    [0xffffffff, 3],
    // Every other segment is valid, and together those are far longer than the input.
    Array.from(iota(41), (s) => (s % 2 === 0 ? s : 200 - s)),
  ];

  test.each(BAD_OFFSETS.map((offsets) => [offsets]))(
    'bad offsets are reported, and stay in range (%#)',
    async (offsets) => {
      const calls = [
        (x: ReturnType<typeof words>) => segmentedSort(slice(x, 100, 300), words(offsets)),
        (x: ReturnType<typeof words>) =>
          segmentedInclusiveScan(constant(u32, 1, 200), words(offsets), slice(x, 100, 300)),
        (x: ReturnType<typeof words>) =>
          segmentedReduce(constant(u32, 1, 200), words(offsets), slice(x, 100, 99 + offsets.length)),
      ];
      for (const call of calls) {
        const x = words(randomWords(400, 1, 1000).fill(7777, 0, 100).fill(7777, 300));
        call(x);
        await expectRejection(
          x.read(),
          'out-of-range',
          /segmented\w+: segment \d+ ends before it starts or after/,
        );
        expect(Array.from(await x.read(), (v) => v === 7777)).toEqual(
          Array.from(iota(400), (i) => i < 100 || i >= 300),
        );
      }
    },
  );

  test('segments of one size need no stored offsets', async () => {
    const sums = gpu.vector(u32, 3);
    segmentedReduce(constant(u32, 1, 300_000), counting(u32, 4, { start: 7, step: 99_991 }), sums);
    expectSame(await sums.read(), [99_991, 99_991, 99_991]);
    expectThrow(() => segmentedReduce(words([1]), words([0, 1]), sums), 'length-mismatch', /offsets/);
  });

  test('partial sums are not rounded to a narrow type', async () => {
    const sums = gpu.vector(f16, 1);
    const terms = Float32Array.from(iota(96), (i) => (i < 48 ? 60_000 : -60_000));
    segmentedReduce(gpu.vector(f16, terms), words([0, 96]), sums, { init: 3 });
    expectSame(await sums.read(), [3]);
  });

  test('keys alone sort, in short and long segments', async () => {
    const data = randomWords(400);
    const x = words(data);
    segmentedSort(slice(x, 100, 300), words([0, 32, 65, 65, 200]));
    for (const [start, end] of [
      [100, 132],
      [132, 165],
      [165, 300],
    ])
      data.subarray(start, end).sort();
    expectSame(await x.read(), data);
  });
});

test('topK needs scratch for what it keeps, not for its input', async () => {
  const [x, best] = [words(iota(2 ** 18)), gpu.vector(u32, 3)];
  const before = Math.max(gpu.stats.peakBytes, gpu.stats.liveBytes);
  expect(await topK(x, best)).toBe(3);
  expectSame(await best.read(), [2 ** 18 - 1, 2 ** 18 - 2, 2 ** 18 - 3]);
  expect(gpu.stats.peakBytes - before).toBeLessThan(2 ** 16);
});

test('runLengthEncode reports outputs that are too short', async () => {
  await expectRejection(
    runLengthEncode(words([1, 2, 3]), words([0, 0]), words([0, 0])),
    'out-of-range',
    /3 runs/,
  );
});

test('a range of bits is for integers in their own order', () => {
  const x = words([1]);
  const compare = functor({ a: u32, b: u32 }, bool)`a < b`;
  expectThrow(() => sort(gpu.vector(f32, 1), { bits: [0, 8] }), 'invalid-argument', /keys of f32/);
  expectThrow(() => sort(gpu.vector(vec2(u32), 1), { bits: [0, 8] }), 'invalid-argument');
  expectThrow(() => sort(x, { bits: [0, 8], compare }), 'invalid-argument', /comparator/);
  expectThrow(() => argsort(x, words([0]), { bits: [0, 33] }), 'out-of-range', /at most 32/);
  expectThrow(() => sort(x, { bits: [9, 8] }), 'out-of-range');
  expectThrow(() => sort(x, { bits: 8 as never }), 'invalid-argument', /\[start, end\]/);
});
