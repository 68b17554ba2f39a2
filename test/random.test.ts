import fc from 'fast-check';
import { constant, copy, type Readable, reduce, shuffled, slice, type U32, u32 } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectThrow, suiteContext } from './support/contexts.js';
import { anyLength, expectSame, holds, iota } from './support/data.js';

const gpu = await suiteContext();

async function wordsOf(range: Readable<U32>): Promise<Uint32Array> {
  const vector = gpu.vector(u32, range.length);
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
      expectSame((await wordsOf(shuffled(n, { seed }))).sort(), iota(n));
    }));

  test('depends on both words of the seed, and on nothing else', async () => {
    const seeds = [5, 5n, reduce(constant(u32, 1, 5), { on: gpu }), 6, 5 + 2 ** 32];
    const orders = await Promise.all(seeds.map((seed) => wordsOf(shuffled(300, { seed }))));
    expect(orders.map((order) => order.join() === orders[0].join())).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
  });

  test('gives every order of four elements about equally often', async () => {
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
    const order = await wordsOf(shuffled(100_000));
    const counts = new Array<number>(100).fill(0);
    for (let i = 0; i < order.length; i += 2)
      counts[10 * Math.floor(order[i] / 10_000) + Math.floor(order[i + 1] / 10_000)]++;
    expect(unevenness(counts)).toBeLessThan(4);
  });

  test.each([-1, 0.5, 2 ** 53, 2n ** 64n])('refuses the seed %s', (seed) => {
    expectThrow(() => shuffled(4, { seed }), 'invalid-argument', /shuffled: seed is/);
  });
});
