/**
 * Locates the frequencies by voting. A round votes for every frequency in its heavy buckets, and a candidate needs all
 * the votes but one or two. It must then be in a heavy bucket of the first two or three rounds, so only the frequencies
 * of those buckets are tried, and no table has an entry for every frequency.
 */
import { constant } from '../../iterators/computed.js';
import { take } from '../../iterators/slice.js';
import { scatter } from '../../primitives/algorithms/gather.js';
import { tabulate } from '../../primitives/algorithms/generate.js';
import { transformExclusiveScan } from '../../primitives/algorithms/transform-reduce.js';
import { fill } from '../../primitives/algorithms/transform.js';
import { writer } from '../../src/functors/capture.js';
import { functor } from '../../src/functors/functor.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import { lengthOf } from '../../src/api/kernel.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Readable } from '../../src/ranges/range.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import type { Buckets } from './buckets.js';
import { PADDING_FLAG, NO_FREQUENCY } from './estimate.js';
import { type SearchSizes, BUCKETS_REACHED } from './sizes.js';
import { findStrongest } from './strongest.js';
import type { Workspace } from './workspace.js';

/** The vote is sized to pass `k / 8` false candidates. A signal with more candidates than this is not sparse. */
const candidateCapacity = (k: number): number => 4 * k + 64;

/** A bit for each frequency of each heavy bucket, in masks of up to 32 frequencies that are neighbours there. */
interface Masks {
  readonly bits: Readable<U32>;
  /** `fn(mask: u32) -> vec3u` gives the frequency of bit 0, the step in frequency to the next bit, and the round. */
  readonly describe: Fragment;
}

/** Sets the bits of the frequencies that win the vote. Each winner is set in only one mask. */
function vote(work: Workspace, { hashes, contents, nearest }: Buckets, sizes: SearchSizes): Masks {
  const { n, k, buckets, votingRounds, allowedMisses } = sizes;
  const heavy = work.scratch(u32, BUCKETS_REACHED * k * votingRounds);
  findStrongest(work, take(contents, votingRounds * buckets), heavy);
  const isHeavy = work.scratch(u32, votingRounds * buckets);
  fill(isHeavy, 0);
  scatter(constant(u32, 1, heavy.length), heavy, isHeavy);

  const width = n / buckets;
  const masksPerBucket = ceilDiv(width, 32);
  const bits = work.scratch(u32, heavy.length * masksPerBucket);
  const describe = wgsl`fn describe_mask(mask: u32) -> vec3u {
    let bucket = ${heavy}(mask / ${u32(masksPerBucket)});
    let r = bucket / ${u32(buckets)};
    let permuted = bucket * ${u32(width)} - ${u32(width / 2)} + mask % ${u32(masksPerBucket)} * 32;
    let inverse = ${hashes}(r).y;
    return vec3u(permuted * inverse, inverse, r);
  }`;
  work.forEach(
    bits.length,
    wgsl`fn count_votes(mask: u32) {
      let description = ${describe}(mask);
      let own_round = description.z;
      let all_bits = select(0, ${u32(2 ** Math.min(width, 32) - 1)}, own_round <= ${u32(allowedMisses)});
      // Component m has the bits of the frequencies that can still miss m votes.
      var alive = vec3u(all_bits, all_bits, select(0, all_bits, ${u32(allowedMisses)} == 2));
      for (var r = 0u; r < ${u32(votingRounds)}; r++) {
        if (alive.x == 0) { break; }
        if (r == own_round) { continue; }
        let stride = ${hashes}(r).x;
        var votes = 0u;
        for (var left = alive.x; left != 0; left &= left - 1) {
          let bit = firstTrailingBit(left);
          let frequency = description.x + bit * description.y;
          votes |= ${isHeavy}(r * ${u32(buckets)} + ${nearest}(stride * frequency)) << bit;
        }
        // A frequency that an earlier round voted for belongs to that round's masks, and is dropped here.
        let missed = vec3u(alive.yz, 0) & vec3u(~votes);
        alive = missed | (alive & vec3u(select(votes, 0, r < own_round)));
      }
      ${writer(bits)}(mask, alive.x);
    }`,
    // Few frequencies outlast the votes that they may miss.
    32 * (allowedMisses + 1),
  );
  return { bits, describe };
}

/**
 * Lists the candidates. So that there are always `k`, the list starts with frequencies 0 to `k - 1`, which have
 * `PADDING_FLAG` unless they won the vote. The other winners follow, and `NO_FREQUENCY` fills the rest.
 */
export function locate(work: Workspace, hashed: Buckets, sizes: SearchSizes): Readable<U32> {
  const { n, k } = sizes;
  const { bits, describe } = vote(work, hashed, sizes);
  // A scan assigns the slots. With an atomic counter, ties and overflow would depend on timing.
  const firstSlots = work.scratch(u32, bits.length);
  transformExclusiveScan(bits, firstSlots, functor({ mask: u32 }, u32)`countOneBits(mask)`, { init: k });
  const candidates = work.scratch(u32, k + candidateCapacity(k));
  tabulate(
    candidates,
    functor({ i: u32 }, u32)`select(${u32(NO_FREQUENCY)}, i | ${u32(PADDING_FLAG)}, i < ${u32(k)})`,
  );
  work.forEach(
    bits.length,
    wgsl`fn list_candidates(mask: u32) {
      for (var left = ${bits}(mask); left != 0; left &= left - 1) {
        let description = ${describe}(mask);
        let frequency = (description.x + firstTrailingBit(left) * description.y) & ${u32(n - 1)};
        let slot = select(${firstSlots}(mask) + countOneBits(left) - 1, frequency, frequency < ${u32(k)});
        if (slot < ${lengthOf(candidates)}) { ${writer(candidates)}(slot, frequency); }
      }
    }`,
  );
  return candidates;
}
