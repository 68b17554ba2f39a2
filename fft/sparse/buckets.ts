/**
 * Hashes a spectrum into buckets without computing it. A round samples the signal at `stride · t + start`, which moves
 * frequency `f` to `stride · f`; filters the samples; folds them to one for each bucket; and transforms those.
 */
import { type RandomOptions, randomUniform } from '../../iterators/random.js';
import { writer } from '../../src/functors/capture.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import type { Readable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import { type F32, type U32, u32 } from '../../src/types/scalars.js';
import { type Vec, vec4 } from '../../src/types/vectors.js';
import { fft } from '../scipy/transforms.js';
import { getWindow } from '../signal/windows.js';
import { type Signal, sumSamples } from './sample.js';
import { type Sizes, TAPS_PER_BUCKET } from './sizes.js';
import type { Workspace } from './workspace.js';

export interface Buckets {
  /** For each round: the odd stride, its inverse modulo 2^32, and the start. */
  readonly hashes: Readable<Vec<U32, 4>>;
  /** `[rounds, buckets]`. A bucket that holds a single frequency equals its amplitude, with its phase at `start`. */
  readonly contents: Readable<Complex<F32>>;
  /** `fn(permuted: u32) -> u32` gives the bucket nearest to the permuted frequency `stride · f`. */
  readonly nearest: Fragment;
}

/** By Kaiser's formula, this beta gives 123 dB of attenuation, the most that the filter's length allows. */
const KAISER_BETA = 12.57;

/**
 * A low-pass filter whose gain is 1 up to half a bucket from the middle, and 0 from one and a half on, both within
 * 1e-6. As it is flat across a bucket, no estimate needs a correction.
 */
function flatFilter(buckets: number): Float32Array {
  return Float32Array.from(getWindow(['kaiser', KAISER_BETA], TAPS_PER_BUCKET * buckets), (weight, tap) => {
    const t = tap - (TAPS_PER_BUCKET * buckets) / 2;
    return t === 0 ? 2 / buckets : (weight * Math.sin((2 * Math.PI * t) / buckets)) / (Math.PI * t);
  });
}

function chooseHashes(work: Workspace, rounds: number, random: RandomOptions): Buckets['hashes'] {
  const words = randomUniform(u32, 2 * rounds, random);
  const hashes = work.scratch(vec4(u32), rounds);
  work.forEach(
    rounds,
    wgsl`fn choose_hash(r: u32) {
      let stride = ${words}(2 * r) | 1;
      // An odd number is its own inverse in three bits, and each of Newton's steps doubles them.
      var inverse = stride;
      for (var doubling = 0; doubling < 4; doubling++) { inverse *= 2 - stride * inverse; }
      ${writer(hashes)}(r, vec4u(stride, inverse, ${words}(2 * r + 1), 0));
    }`,
  );
  return hashes;
}

export function hashToBuckets(work: Workspace, x: Signal, sizes: Sizes, random: RandomOptions): Buckets {
  const { n, buckets, rounds } = sizes;
  const hashes = chooseHashes(work, rounds, random);
  const filter = work.table(`sparse filter ${buckets}`, () => flatFilter(buckets));
  const folded = sumSamples(
    work,
    x,
    rounds * buckets,
    TAPS_PER_BUCKET,
    (sampleAt) => wgsl`fn filter_and_fold(index: u32) -> vec2f {
      let buckets = ${u32(buckets)};
      let taps = ${u32(filter.length)};
      let hash = ${hashes}(index / buckets);
      var sum = vec2f();
      for (var tap = index % buckets; tap < taps; tap += buckets) {
        sum += ${filter}(tap) * ${sampleAt}(hash.x * (tap - taps / 2) + hash.z);
      }
      return sum;
    }`,
  );

  const width = n / buckets;
  return {
    hashes,
    contents: fft(folded, { shape: [rounds, buckets], out: folded }),
    nearest: wgsl`fn nearest_bucket(permuted: u32) -> u32 {
      return ((permuted + ${u32(width / 2)}) >> ${u32(Math.log2(width))}) & ${u32(buckets - 1)};
    }`,
  };
}
