import fc from 'fast-check';
import {
  bool,
  type Context,
  f16,
  f32,
  functor,
  hostVector,
  maximum,
  streamedExclusiveScan,
  streamedInclusiveScan,
  streamedReduce,
  streamedSort,
  streamedSortByKey,
  struct,
  u32,
  vec2,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectRejection, SHAPES, testContext } from '../../support/contexts.js';
import { bitsOf, expectSame, holds, iota, randomFloats, randomWords } from '../../support/data.js';
import { leastBudget, meter, suiteContexts } from '../../support/large.js';

const cpus = await suiteContexts(3, { backend: 'host' });
const [cpu] = cpus;

/** Composes the maps x → a·x + b, which is associative and does not commute. */
const Affine = vec2(u32);
const compose = functor({ f: Affine, g: Affine }, Affine)`vec2u(f.x * g.x, f.y * g.x + g.y)`;

/** The composition through each map, after `init`. */
function composed(maps: Uint32Array, init = [1, 0]): number[] {
  const all = [...init];
  for (let i = 0; i < maps.length; i += 2)
    all.push(Math.imul(all[i], maps[i]) >>> 0, (Math.imul(all[i + 1], maps[i]) + maps[i + 1]) >>> 0);
  return all;
}

const stableOrder = (keys: ArrayLike<number>, compare = (a: number, b: number) => a - b): Uint32Array =>
  iota(keys.length).sort((i, j) => compare(keys[i], keys[j]) || i - j);

const anySharing = fc.record({
  length: fc.oneof(fc.nat(40), fc.nat(1500)),
  slack: fc.constantFrom(1, 1.3, 4),
  contexts: fc.integer({ min: 1, max: 3 }).map((count) => cpus.slice(0, count)),
  flag: fc.boolean(),
});

test('reduce and the scans keep the order of operands, from the least budget up', () =>
  holds(
    anySharing,
    async ({ length, slack, contexts, flag: seeded }) => {
      const maps = randomWords(2 * length).map((word) => word | 1);
      const [input, output] = [hostVector(Affine, maps), hostVector(Affine, length)];
      const init = seeded ? ([3, 5] as [number, number]) : undefined;
      const least = await leastBudget((budget) => streamedInclusiveScan(cpu, input, output, { budget }));
      const options = { op: compose, init, budget: Math.floor(least * slack) };
      const expected = composed(maps, init);
      const start = init ?? [0, 0];
      expect(await streamedReduce(contexts, input, options)).toEqual(length > 0 ? expected.slice(-2) : start);
      await streamedInclusiveScan(contexts, input, output, options);
      expectSame(output.data, expected.slice(2));
      await streamedExclusiveScan(contexts, input, output, options);
      expectSame(output.data, [...start, ...expected.slice(2)].slice(0, -2));
      expectSame(input.data, maps);
    },
    12,
  ));

test('the sort is stable however its keys tie, from the least budget up', () =>
  holds(
    fc.tuple(anySharing, fc.constantFrom(1, 3, 200, 2 ** 32), fc.constantFrom('random', 'rising', 'falling')),
    async ([{ length, slack, contexts, flag: descending }, below, trend]) => {
      const keys = randomWords(2 * length, 1, below);
      if (trend !== 'random') keys.sort();
      if (trend === 'falling') keys.reverse();
      const [sorted, order] = [new Uint32Array(keys.length), new Uint32Array(keys.length)];
      const sort = (budget: number) =>
        streamedSortByKey(contexts, keys, iota(keys.length), sorted, order, { descending, budget });
      await sort(Math.floor(slack * (await leastBudget(sort))));
      const expected = stableOrder(keys, (a, b) => (descending ? b - a : a - b));
      expectSame(order, expected);
      expectSame(
        sorted,
        expected.map((i) => keys[i]),
      );
    },
    10,
  ));

test('floats sort with NaN last and -0 equal to +0, and keep their bits', async () => {
  const special = [0x80000000, 0, 0xffc00001, 0x7f800001, 0xff800000, 1];
  const keys = randomFloats(3000);
  for (let i = 0; i < 3000; i += 7) bitsOf(keys)[i] = special[(i / 7) % special.length];
  const sorted = new Float32Array(3000);
  await streamedSort(cpu, keys, sorted, { budget: 24000 });
  const order = stableOrder(keys, (a, b) => Number(isNaN(a)) - Number(isNaN(b)) || a - b);
  expectSame(
    bitsOf(sorted),
    order.map((i) => bitsOf(keys)[i]),
  );
});

test('structs sort by a comparator', async () => {
  const Point = struct({ id: u32, x: f32 });
  const points = Array.from(randomWords(1500, 1, 99), (x, id) => ({ id, x }));
  const sorted = hostVector(Point, points.length);
  const compare = functor({ a: Point, b: Point }, bool)`a.x > b.x`;
  await streamedSort(cpu, hostVector(Point, points), sorted, { compare, budget: 32000 });
  expect(await sorted.read()).toEqual(points.toSorted((a, b) => b.x - a.x));
});

test('buckets that outgrow a slab are divided again, and progress still ends at its total', async () => {
  const keys = randomWords(20_000, 1, 5000);
  const [sorted, order] = [new Uint32Array(keys.length), new Uint32Array(keys.length)];
  let last = { done: 0, total: NaN };
  const sort = (budget: number) =>
    streamedSortByKey(cpu, keys, iota(keys.length), sorted, order, {
      budget,
      onProgress: (progress) => void (last = progress),
    });
  const { uploadedBytes } = await sort(3 * (await leastBudget(sort)));
  expect(uploadedBytes).toBeGreaterThan(3 * (2 * keys.byteLength));
  expectSame(order, stableOrder(keys));
  expect(last.done).toBe(last.total);
});

test.each(['true', 'false', 'a % 3u == (b + 1u) % 3u', 'b == 0u'])(
  'a sort by the inconsistent comparator %s ends',
  async (expression) => {
    const keys = randomWords(2000, 1, 50);
    const compare = functor({ a: u32, b: u32 }, bool)(Object.assign([expression], { raw: [expression] }));
    let last = { done: 0, total: NaN };
    await streamedSort(cpu, keys, new Uint32Array(keys.length), {
      compare,
      budget: 12_000,
      onProgress: (progress) => void (last = progress),
    });
    expect(last.done).toBe(last.total);
  },
);

test('a sum of f16 is rounded once, not once for each slab', async () => {
  const values = [2048, ...new Array<number>(999).fill(2 ** -7)];
  expect(await streamedReduce(cpu, hostVector(f16, values), { budget: 1024 })).toBe(2056);
});

describe.each(SHAPES)('on a device (%s)', (kernels) => {
  const slow = kernels === 'cooperative' ? ' [slow]' : '';
  const within = async (budget: number, run: (gpu: Context) => Promise<void>) => {
    const gpu = await testContext({ kernels });
    const seen = meter(gpu);
    await run(gpu);
    expect(seen.peakBytes).toBeLessThanOrEqual(budget);
    expect(seen.liveBytes).toBe(0);
    return seen;
  };

  test(`reduce and scan keep to an eighth of the data${slow}`, async () => {
    const words = randomWords(20001);
    const [budget, sums] = [words.length >> 1, new Uint32Array(words.length)];
    const seen = await within(budget, async (gpu) => {
      expect(await streamedReduce(gpu, words, { op: maximum, budget })).toBe(Math.max(...words));
      await streamedInclusiveScan(gpu, words, sums, { budget });
    });
    let sum = 0;
    expectSame(
      sums,
      words.map((word) => (sum = (sum + word) >>> 0)),
    );
    expect(seen.downloadedBytes).toBeLessThan(1.01 * words.byteLength);
  });

  test('the sort keeps to an eighth of the data, which crosses twice [slow]', async () => {
    const words = randomWords(160_000);
    const [budget, sorted] = [words.byteLength / 8, new Uint32Array(words.length)];
    const seen = await within(
      budget,
      async (gpu) => void (await streamedSort(gpu, words, sorted, { budget })),
    );
    expectSame(sorted, randomWords(160_000).sort());
    expectSame(words, randomWords(160_000));
    expect(seen.downloadedBytes / words.byteLength).toBeLessThan(2.1);
  });

  test(`bytes are scanned at any length and offset${slow}`, async () => {
    const bytes = Uint8Array.from(randomWords(1002)).subarray(1);
    const around = new Uint8Array(1003).fill(9);
    await within(2048, async (gpu) => {
      await streamedExclusiveScan(gpu, bytes, around.subarray(1, -1), { init: 7, budget: 2048 });
    });
    let sum = 7;
    expectSame(around, [9, ...Array.from(bytes, (byte) => ((sum += byte) - byte) % 256), 9]);
  });
});

test('bad input is refused', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const words = randomWords(8);
  const other = () => new Uint32Array(8);
  await expectRejection(
    streamedReduce(gpu, words, { budget: 100 }),
    'limit-exceeded',
    /100 bytes.*at least \d+/,
  );
  await expectRejection(streamedReduce(gpu, gpu.vector(u32, 8)), 'invalid-argument', /on a device/);
  await expectRejection(streamedReduce(gpu, new DataView(words.buffer) as never), 'invalid-argument');
  await expectRejection(
    streamedReduce(gpu, words, { on: gpu } as never),
    'invalid-argument',
    /no option "on"/,
  );
  await expectRejection(streamedInclusiveScan(gpu, words, words), 'overlap');
  await expectRejection(streamedExclusiveScan(gpu, words, new Uint32Array(9)), 'length-mismatch');
  await expectRejection(streamedSort(gpu, words, new Int32Array(8) as never), 'type-mismatch');
  await expectRejection(
    streamedSortByKey(gpu, words, new Uint32Array(7), other(), other()),
    'length-mismatch',
  );
  await expectRejection(
    streamedSortByKey(gpu, words, other(), other(), words),
    'overlap',
    /valuesOut overlaps keys/,
  );
  expect(gpu.stats.dispatches).toBe(0);
});
