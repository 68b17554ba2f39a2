import fc from 'fast-check';
import { expect } from 'vitest';
import { wordSource } from './words.js';

export { wordSource };

export function randomWords(length: number, seed = 1, below = 2 ** 32): Uint32Array<ArrayBuffer> {
  const next = wordSource(seed);
  return Uint32Array.from({ length }, () => next() % below);
}

/** Uniform in [-1, 1). */
export const randomFloats = (length: number, seed = 1) =>
  Float32Array.from(randomWords(length, seed), (word) => word / 2 ** 31 - 1);

export const iota = (length: number) => Uint32Array.from({ length }, (_, i) => i);

export const bitsOf = (floats: Float32Array) =>
  new Uint32Array(floats.buffer, floats.byteOffset, floats.length);

/** Around every tile size that a test configuration has. */
export const EDGE_LENGTHS = [
  0,
  1,
  2,
  3,
  4,
  5,
  ...[32, 56, 64, 128, 260, 1024, 1040, 1280, 2048, 2064, 4096].flatMap((tile) => [tile - 1, tile, tile + 1]),
  9001,
];

/** As `toEqual`, but quick on long arrays, and it names the first difference. */
export function expectSame(actual: ArrayLike<unknown>, expected: ArrayLike<unknown>, label = ''): void {
  expect(actual.length, `${label} length`).toBe(expected.length);
  for (let i = 0; i < actual.length; i++) {
    if (!Object.is(actual[i], expected[i]))
      expect(actual[i], `${label} at ${i} of ${actual.length}`).toEqual(expected[i]);
  }
}

/** A quick, seeded property test. */
export function holds<T>(
  arbitrary: fc.Arbitrary<T>,
  check: (value: T) => Promise<void>,
  numRuns = 25,
): Promise<void> {
  return fc.assert(fc.asyncProperty(arbitrary, check), { seed: 20261220, numRuns });
}

/** Mostly short, sometimes several tiles. */
export const anyLength = fc.oneof(fc.nat(40), fc.nat(600), fc.nat(6000));
