import fc from 'fast-check';
import {
  constant,
  convert,
  copy,
  type DataOf,
  type ElementType,
  f32,
  functor,
  i8,
  i32,
  map,
  philox,
  randomNormal,
  randomUniform,
  type Readable,
  reduce,
  reversed,
  shuffled,
  slice,
  u32,
  vec2,
  vec4,
  zip,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { describeKernels, expectThrow, suiteContext } from '../support/contexts.js';
import { anyLength, expectSame, holds, iota } from '../support/data.js';

const gpu = await suiteContext();

async function elementsOf<T extends ElementType>(range: Readable<T>): Promise<DataOf<T>> {
  const vector = gpu.vector(range.type, range.length);
  await copy(range, vector);
  return vector.read();
}

/** Pearson's statistic, in standard deviations from its mean, for counts that should be equal. */
function unevenness(counts: readonly number[]): number {
  const expected = counts.reduce((a, b) => a + b) / counts.length;
  const statistic = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (counts.length - 1)) / Math.sqrt(2 * (counts.length - 1));
}

describe('shuffled', () => {
  test('is a permutation', () =>
    holds(fc.tuple(anyLength, fc.maxSafeNat()), async ([n, seed]) => {
      expectSame((await elementsOf(shuffled(n, { seed }))).sort(), iota(n));
    }));

  test('depends on both words of the seed, and on nothing else', async () => {
    const seeds = [5, 5n, reduce(constant(u32, 1, 5), { on: gpu }), 6, 5 + 2 ** 32];
    const orders = await Promise.all(seeds.map((seed) => elementsOf(shuffled(300, { seed }))));
    expect(orders.map((order) => order.join() === orders[0].join())).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  test('gives every order of four elements about equally often [slow]', async () => {
    const seeds = 960;
    const all = gpu.vector(u32, 4 * seeds);
    for (let seed = 0; seed < seeds; seed++)
      await copy(shuffled(4, { seed }), slice(all, 4 * seed, 4 * seed + 4));
    const words = await all.read();
    const counts = new Map<string, number>();
    for (let seed = 0; seed < seeds; seed++) {
      const order = words.subarray(4 * seed, 4 * seed + 4).join();
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    expect(counts.size).toBe(24);
    expect(unevenness([...counts.values()])).toBeLessThan(4);
  });

  test('leaves neighbours unrelated', async () => {
    const order = await elementsOf(shuffled(100_000));
    const counts = new Array<number>(100).fill(0);
    for (let i = 0; i < order.length; i += 2)
      counts[10 * Math.floor(order[i] / 10_000) + Math.floor(order[i + 1] / 10_000)]++;
    expect(unevenness(counts)).toBeLessThan(4);
  });

  test.each([-1, 0.5, 2 ** 53, 2n ** 64n])('refuses the seed %s', (seed) => {
    expectThrow(() => shuffled(4, { seed }), 'invalid-argument', /shuffled: seed is/);
  });
});

/** Counter, key and result, from the `kat_vectors` file of Random123. */
const KNOWN_ANSWERS = [
  [
    [0, 0, 0, 0],
    [0, 0],
    [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8],
  ],
  [
    [0xffffffff, 0xffffffff, 0xffffffff, 0xffffffff],
    [0xffffffff, 0xffffffff],
    [0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd],
  ],
  [
    [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344],
    [0xa4093822, 0x299f31d0],
    [0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1],
  ],
];

const halves = (value: bigint) => [Number(value & 0xffffffffn), Number((value >> 32n) & 0xffffffffn)];

function referencePhilox([a, b, c, d]: number[], [k0, k1]: number[]): number[] {
  for (let round = 0; round < 10; round++) {
    const [low0, high0] = halves(0xd2511f53n * BigInt(a));
    const [low1, high1] = halves(0xcd9e8d57n * BigInt(c));
    [a, b, c, d] = [(high1 ^ b ^ k0) >>> 0, low1, (high0 ^ d ^ k1) >>> 0, low0];
    [k0, k1] = [(k0 + 0x9e3779b9) >>> 0, (k1 + 0xbb67ae85) >>> 0];
  }
  return [a, b, c, d];
}

const referenceWord = (i: number, seed: bigint, stream = 0n, attempt = 0) =>
  referencePhilox([i >> 2, attempt, ...halves(stream)], halves(seed))[i % 4];

const anySeed = fc.bigInt(0n, 2n ** 64n - 1n);

test('philox gives the published answers, and so does the reference', async () => {
  const column = (k: number) => KNOWN_ANSWERS.flatMap((row) => row[k]);
  const inputs = zip(gpu.vector(vec4(u32), column(0)), gpu.vector(vec2(u32), column(1)));
  expectSame(await elementsOf(map(inputs, philox)), column(2));
  expect(KNOWN_ANSWERS.flatMap(([counter, key]) => referencePhilox(counter, key))).toEqual(column(2));
  const inFunctor = functor({ i: u32 }, u32)`${philox}(vec4u(), vec2u())[i]`;
  expectSame(await elementsOf(map(gpu.vector(u32, iota(4)), inFunctor)), KNOWN_ANSWERS[0][2]);
});

describeKernels('randomUniform', (own) => {
  test('is the words of Philox, however it is read', () =>
    holds(
      fc.tuple(fc.nat(1500), anySeed, anySeed),
      async ([n, seed, stream]) => {
        const [forwards, backwards] = [own.vector(u32, n), own.vector(u32, n)];
        const words = randomUniform(u32, n, { seed, stream });
        await copy(zip(words, reversed(words)), zip(forwards, backwards));
        const expected = iota(n).map((i) => referenceWord(i, seed, stream));
        expectSame(await forwards.read(), expected);
        expectSame(await backwards.read(), expected.reverse());
      },
      8,
    ));
});

describe('randomUniform', () => {
  test('draws integers again where the first word would bias them', () =>
    holds(fc.tuple(fc.integer(), fc.integer(), anySeed), async ([a, b, seed]) => {
      const [lower, upper] = [Math.min(a, b), Math.max(a, b) + 1];
      const span = upper - lower;
      const draw = (i: number, attempt: number): number => {
        const [low, high] = halves(BigInt(referenceWord(i, seed, 0n, attempt)) * BigInt(span));
        return low < 2 ** 32 % span ? draw(i, attempt + 1) : lower + high;
      };
      expectSame(
        await elementsOf(randomUniform(i32, 50, { lower, upper, seed })),
        Array.from(iota(50), (i) => draw(i, 0)),
      );
    }));

  test('is even over a span that a remainder or a plain product would favour', async () => {
    const counts = [0, 0, 0, 0, 0, 0];
    for (const word of await elementsOf(randomUniform(u32, 30_000, { upper: 3 * 2 ** 30 }))) {
      counts[word % 3]++;
      counts[3 + (word >>> 30)]++;
    }
    expect(unevenness(counts)).toBeLessThan(4);
  });

  test('covers a narrow type by default', async () => {
    const expected = Array.from(iota(99), (i) => (referenceWord(i, 0n) >>> 24) - 128);
    expectSame(await elementsOf(map(randomUniform(i8, 99), convert(i8, i32))), expected);
  });

  test('floats are the top 24 bits, and never reach the upper bound', async () => {
    const expected = Array.from(iota(99), (i) => (referenceWord(i, 3n) >>> 8) / 2 ** 24);
    expectSame(await elementsOf(randomUniform(f32, 99, { seed: 3 })), expected);
    for (const lower of [2 ** 23, -(2 ** 23) - 2]) {
      const drawn = await elementsOf(randomUniform(f32, 99, { lower, upper: lower + 2 }));
      expect(new Set(drawn)).toEqual(new Set([lower, lower + 1]));
    }
  });

  test('refuses an empty or impossible interval', () => {
    expectThrow(() => randomUniform(f32, 4, { lower: 1 }), 'invalid-argument', /lower is 1 and upper is 1/);
    expectThrow(() => randomUniform(f32, 4, { upper: Infinity }), 'invalid-argument');
    expectThrow(() => randomUniform(u32, 4, { lower: 3, upper: 3 }), 'invalid-argument', /upper is 3/);
    expectThrow(() => randomUniform(u32, 4, { upper: 2 ** 32 + 1 }), 'out-of-range');
  });
});

describe('randomNormal', () => {
  test('is the Box-Muller transform of those words, to single precision', async () => {
    const drawn = await elementsOf(randomNormal(f32, 8000, { seed: 9 }));
    let worst = 0;
    for (let i = 0; i < drawn.length; i += 2) {
      const radius = Math.sqrt(-2 * Math.log((referenceWord(i, 9n) + 0.5) / 2 ** 32));
      const angle = (2 * Math.PI * referenceWord(i + 1, 9n)) / 2 ** 32;
      const error = Math.hypot(drawn[i] - radius * Math.cos(angle), drawn[i + 1] - radius * Math.sin(angle));
      worst = Math.max(worst, error / radius);
    }
    expect(worst).toBeLessThan(1e-6);
  });

  test('has the mean, deviation and tails asked for', async () => {
    const n = 400_000;
    const drawn = await elementsOf(randomNormal(f32, n, { mean: 10, deviation: 2 }));
    const moment = (power: number) => drawn.reduce((sum, v) => sum + ((v - 10) / 2) ** power, 0) / n;
    expect(moment(1)).toBeCloseTo(0, 2);
    expect(moment(2)).toBeCloseTo(1, 1.7);
    expect(moment(4)).toBeCloseTo(3, 1);
  });

  test('a new seed compiles nothing', async () => {
    const first = await reduce(randomNormal(f32, 10, { seed: 1 }), { on: gpu });
    const { pipelines } = gpu.stats;
    expect(await reduce(randomNormal(f32, 10, { seed: 2 }), { on: gpu })).not.toBe(first);
    expect(gpu.stats.pipelines).toBe(pipelines);
  });
});
