/**
 * Finds the frequencies whose bucket is loud in all the voting rounds, but for one or two. Each of those is in a loud
 * bucket of the first two or three rounds, so only their frequencies stand, and no table has an entry for every frequency.
 */
import { constant } from '../../iterators/computed.js';
import { take } from '../../iterators/slice.js';
import { scatter } from '../../primitives/algorithms/gather.js';
import { tabulate } from '../../primitives/algorithms/generate.js';
import { transformExclusiveScan } from '../../primitives/algorithms/transform-fold.js';
import { fill } from '../../primitives/algorithms/transform.js';
import { writer } from '../../src/functors/capture.js';
import { functor } from '../../src/functors/functor.js';
import { wgsl } from '../../src/functors/template.js';
import { lengthOf } from '../../src/api/kernel.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Readable } from '../../src/ranges/range.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import type { Buckets } from './buckets.js';
import { FILLER, VACANT } from './estimate.js';
import { type SearchSizes, SPREAD } from './sizes.js';
import { findStrongest } from './strongest.js';
import type { Workspace } from './workspace.js';

/** Room for the elected. The sizes expect `k / 8` false ones, and a signal that elects more than fit is not sparse. */
const seatsFor = (k: number): number => 4 * k + 64;

/** The candidates: frequencies 0 to `k - 1`, as `FILLER` unless elected, so that there are always `k`; then the other elected. */
export function elect(
  work: Workspace,
  { hashes, contents, nearest }: Buckets,
  sizes: SearchSizes,
): Readable<U32> {
  const { n, k, buckets, voters, misses } = sizes;
  const loud = work.scratch(u32, SPREAD * k * voters);
  findStrongest(work, take(contents, voters * buckets), loud);
  const isLoud = work.scratch(u32, voters * buckets);
  fill(isLoud, 0);
  scatter(constant(u32, 1, loud.length), loud, isLoud);

  // A ballot has a bit for each of up to 32 frequencies that are neighbours in a loud bucket.
  const width = n / buckets;
  const ballotsEach = ceilDiv(width, 32);
  const ballots = work.scratch(u32, loud.length * ballotsEach);
  const standing = wgsl`fn standing(ballot: u32) -> vec3u {
    let bucket = ${loud}(ballot / ${u32(ballotsEach)});
    let own = bucket / ${u32(buckets)};
    let moved = bucket * ${u32(width)} - ${u32(width / 2)} + ballot % ${u32(ballotsEach)} * 32;
    let inverse = ${hashes}(own).y;
    // The frequency of bit 0, the step to that of the next bit, and the bucket's round.
    return vec3u(moved * inverse, inverse, own);
  }`;
  work.each(
    ballots.length,
    wgsl`let list = ${standing}(index);
    let all_bits = select(0, ${u32(2 ** Math.min(width, 32) - 1)}, list.z <= ${u32(misses)});
    // Those still running, those that can miss one more vote, and those that can miss two.
    var spare = vec3u(all_bits, all_bits, select(0, all_bits, ${u32(misses)} == 2));
    for (var voter = 0u; voter < ${u32(voters)}; voter++) {
      if (spare.x == 0) { break; }
      if (voter == list.z) { continue; }
      let stride = ${hashes}(voter).x;
      var votes = 0u;
      for (var left = spare.x; left != 0; left &= left - 1) {
        let bit = firstTrailingBit(left);
        votes |= ${isLoud}(voter * ${u32(buckets)} + ${nearest}(stride * (list.x + bit * list.y))) << bit;
      }
      // What an earlier round voted for stands on that round's ballots.
      let missing = vec3u(spare.yz, 0) & vec3u(~votes);
      spare = missing | (spare & vec3u(select(votes, 0, voter < list.z)));
    }
    ${writer(ballots)}(index, spare.x);`,
    // Few frequencies outlast the votes that they may miss.
    32 * (misses + 1),
  );

  // A scan gives out the seats, where an atomic counter would make ties and overflow depend on timing.
  const firstSeats = work.scratch(u32, ballots.length);
  transformExclusiveScan(ballots, firstSeats, functor({ ballot: u32 }, u32)`countOneBits(ballot)`, {
    init: k,
  });
  const candidates = work.scratch(u32, k + seatsFor(k));
  tabulate(candidates, functor({ i: u32 }, u32)`select(${u32(VACANT)}, i | ${u32(FILLER)}, i < ${u32(k)})`);
  work.each(
    ballots.length,
    wgsl`for (var left = ${ballots}(index); left != 0; left &= left - 1) {
      let list = ${standing}(index);
      let frequency = (list.x + firstTrailingBit(left) * list.y) & ${u32(n - 1)};
      let seat = select(${firstSeats}(index) + countOneBits(left) - 1, frequency, frequency < ${u32(k)});
      if (seat < ${lengthOf(candidates)}) { ${writer(candidates)}(seat, frequency); }
    }`,
  );
  return candidates;
}
