/** How many buckets and rounds a problem takes, and whether that beats the dense transform. */
import { floorPowerOfTwo } from '../../src/core/math.js';

/** The filter has this many taps for each bucket. */
export const TAPS = 8;

/** A frequency shows in its nearest bucket and that bucket's two neighbours, and in no other. */
export const SPREAD = 3;

/** With this many buckets for each frequency, a round leaves at least five in six of them alone in theirs. */
const BUCKETS_EACH = 16;

/** Fewer would save no time, and each would hold more noise. */
const FEWEST_BUCKETS = 1024;

/** The largest `k` that leaves two frequencies of `n` to a bucket. */
export const mostFrequencies = (n: number): number => Math.floor(n / (2 * BUCKETS_EACH));

export interface Sizes {
  readonly n: number;
  readonly buckets: number;
  readonly rounds: number;
}

export interface SearchSizes extends Sizes {
  readonly k: number;
  /** The first rounds vote. The rest owe nothing to the vote, so they show a false candidate to be empty. */
  readonly voters: number;
  /** How many votes a candidate may lack. */
  readonly misses: 1 | 2;
}

const ceilPowerOfTwo = (value: number): number => 2 ** Math.ceil(Math.log2(value));

const bucketsFor = (n: number, k: number, wanted = 0): number =>
  Math.min(Math.max(ceilPowerOfTwo(BUCKETS_EACH * k), FEWEST_BUCKETS, wanted), n / 2);

/** A frequency is crowded in all of so many rounds about once in ten million times. */
const FEWEST_ROUNDS = 9;

/** The length of the array that `estimate` takes its medians in. */
const MOST_ROUNDS = 16;

/** Those after the voting ones. */
const CHECKING_ROUNDS = 4;

/** For values at known frequencies. */
export const trackingSizes = (n: number, k: number): Sizes => ({
  n,
  buckets: bucketsFor(n, k),
  rounds: FEWEST_ROUNDS,
});

/** More buckets take more samples, and leave fewer frequencies in each to vote on. The square root balances the two. */
export function searchSizes(n: number, k: number): SearchSizes {
  const buckets = bucketsFor(n, k, floorPowerOfTwo(Math.sqrt((n * k) / Math.log2(n))));
  const loudShare = (SPREAD * k) / buckets;
  // Two tones in one bucket can cancel to below the noise. Where many share, some tone is likely to lose two votes so.
  const misses = k * (k / buckets) ** 2 > 0.25 ? 2 : 1;
  const falseCandidates = (voters: number): number =>
    n * voters * (misses === 2 ? (voters - 1) / 2 : 1) * loudShare ** (voters - misses);
  let voters = 4;
  while (falseCandidates(voters) > k / 8 && voters + CHECKING_ROUNDS < MOST_ROUNDS) voters++;
  return { n, k, buckets, voters, misses, rounds: Math.max(voters + CHECKING_ROUNDS, FEWEST_ROUNDS) };
}

/** On a software adapter a sample costs as much as a point of the dense path, and the vote's dispatches as this many. */
const VOTE_COST = 2 ** 16;

const samplesOf = ({ buckets, rounds }: Sizes): number => TAPS * buckets * rounds;

export const searchPays = (n: number, k: number): boolean => samplesOf(searchSizes(n, k)) + VOTE_COST < n;

export const trackingPays = (n: number, k: number): boolean => samplesOf(trackingSizes(n, k)) < n;
