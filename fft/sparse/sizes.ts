/** How many buckets and rounds a problem takes, and whether that beats the dense transform. */
import { floorPowerOfTwo } from '../../src/core/math.js';

export const TAPS_PER_BUCKET = 8;

/** A frequency shows in its nearest bucket and that bucket's two neighbours, and in no other. */
export const BUCKETS_REACHED = 3;

/** With this many buckets for each frequency, at least five frequencies in six have a bucket to themselves in a round. */
const BUCKETS_PER_FREQUENCY = 16;

/** Fewer buckets would save no time, and each would hold more noise. */
const FEWEST_BUCKETS = 1024;

/** The largest `k` for which a bucket still spans two of the `n` frequencies. */
export const mostFrequencies = (n: number): number => Math.floor(n / (2 * BUCKETS_PER_FREQUENCY));

export interface Sizes {
  readonly n: number;
  readonly buckets: number;
  readonly rounds: number;
}

export interface SearchSizes extends Sizes {
  readonly k: number;
  /** How many rounds vote. The later rounds are independent of the vote, so they estimate a false candidate as zero. */
  readonly votingRounds: number;
  /** How many votes a candidate may lack. */
  readonly allowedMisses: 1 | 2;
}

const ceilPowerOfTwo = (value: number): number => 2 ** Math.ceil(Math.log2(value));

const bucketsFor = (n: number, k: number, wanted = 0): number =>
  Math.min(Math.max(ceilPowerOfTwo(BUCKETS_PER_FREQUENCY * k), FEWEST_BUCKETS, wanted), n / 2);

/** A frequency collides in every one of this many rounds about once in ten million times. */
const FEWEST_ROUNDS = 9;

/** `estimate` takes its medians in an array of this length. */
const MOST_ROUNDS = 16;

/** The least number of rounds that follow the voting rounds. */
const CHECKING_ROUNDS = 4;

/** The sizes for estimating values at known frequencies. */
export const trackingSizes = (n: number, k: number): Sizes => ({
  n,
  buckets: bucketsFor(n, k),
  rounds: FEWEST_ROUNDS,
});

/** More buckets take more samples, and leave fewer frequencies in each to vote on. The square root balances the two. */
export function searchSizes(n: number, k: number): SearchSizes {
  const buckets = bucketsFor(n, k, floorPowerOfTwo(Math.sqrt((n * k) / Math.log2(n))));
  const heavyShare = (BUCKETS_REACHED * k) / buckets;
  // Two tones in one bucket can cancel to below the noise. If collisions are common, some tone will lose two votes.
  const allowedMisses = k * (k / buckets) ** 2 > 0.25 ? 2 : 1;
  const falseCandidates = (votingRounds: number): number =>
    n *
    votingRounds *
    (allowedMisses === 2 ? (votingRounds - 1) / 2 : 1) *
    heavyShare ** (votingRounds - allowedMisses);
  let votingRounds = 4;
  while (falseCandidates(votingRounds) > k / 8 && votingRounds + CHECKING_ROUNDS < MOST_ROUNDS)
    votingRounds++;
  return {
    n,
    k,
    buckets,
    votingRounds,
    allowedMisses,
    rounds: Math.max(votingRounds + CHECKING_ROUNDS, FEWEST_ROUNDS),
  };
}

/** The fixed cost of voting, in samples. On a software adapter, a sample costs as much as a point of the dense method. */
const VOTE_COST = 2 ** 16;

const samplesOf = ({ buckets, rounds }: Sizes): number => TAPS_PER_BUCKET * buckets * rounds;

export const searchPays = (n: number, k: number): boolean => samplesOf(searchSizes(n, k)) + VOTE_COST < n;

export const trackingPays = (n: number, k: number): boolean => samplesOf(trackingSizes(n, k)) < n;
