/** Estimates the spectrum at given frequencies. Each value is the median over the rounds where it has a bucket to itself. */
import { fill } from '../../primitives/algorithms/transform.js';
import { atomics } from '../../src/functors/atomics.js';
import { writer } from '../../src/functors/capture.js';
import { type Fragment, wgsl } from '../../src/functors/template.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import { type F32, f32, type U32, u32 } from '../../src/types/scalars.js';
import { rotate } from './arithmetic.js';
import type { Buckets } from './buckets.js';
import type { Sizes } from './sizes.js';
import type { Workspace } from './workspace.js';

/** This bit marks a candidate that only pads the list. It is assumed to be zero, so it collides with nothing. */
export const PADDING_FLAG = 2 ** 31;

/** Marks an unused slot in a list of frequencies. Its estimate is zero. */
export const NO_FREQUENCY = 2 ** 32 - 1;

/** Counts, for each bucket of each round, how many of `frequencies` reach it. */
function countOccupants(
  work: Workspace,
  { hashes, nearest }: Buckets,
  { buckets, rounds }: Sizes,
  frequencies: Readable<U32>,
): Readable<U32> {
  const occupants = work.scratch(u32, rounds * buckets);
  fill(occupants, 0);
  work.forEach(
    frequencies.length * rounds,
    wgsl`fn count_occupant(index: u32) {
      let frequency = ${frequencies}(index / ${u32(rounds)});
      if (frequency >= ${u32(PADDING_FLAG)}) { return; }
      let r = index % ${u32(rounds)};
      let middle = ${nearest}(${hashes}(r).x * frequency);
      for (var side = 0u; side < 3; side++) {
        ${atomics(occupants).add}(r * ${u32(buckets)} + ((middle + side - 1) & ${u32(buckets - 1)}), 1);
      }
    }`,
  );
  return occupants;
}

/** The median of the real parts and that of the imaginary parts, by insertion sort. There are at most 16 rounds. */
const median =
  (): Fragment => wgsl`fn median(readings: ptr<function, array<vec2f, 16>>, count: u32) -> vec2f {
  for (var end = 1u; end < count; end++) {
    for (var i = end; i > 0; i--) {
      let a = (*readings)[i - 1];
      let b = (*readings)[i];
      (*readings)[i - 1] = select(a, b, b < a);
      (*readings)[i] = select(b, a, b < a);
    }
  }
  return 0.5 * (*readings)[(count - 1) / 2] + 0.5 * (*readings)[count / 2];
}`;

export function estimate(
  work: Workspace,
  hashed: Buckets,
  sizes: Sizes,
  frequencies: Readable<U32>,
  values: Writable<Complex<F32>>,
): void {
  const { hashes, contents, nearest } = hashed;
  const { n, buckets, rounds } = sizes;
  const occupants = countOccupants(work, hashed, sizes, frequencies);
  work.forEach(
    frequencies.length,
    wgsl`fn estimate_value(index: u32) {
      let frequency = ${frequencies}(index);
      var value = vec2f();
      if (frequency != ${u32(NO_FREQUENCY)}) {
        // Only the rounds with the fewest occupants count. Nearly always, the frequency is alone in those.
        var fewest = 0xffffffffu;
        var readings: array<vec2f, 16>;
        var count = 0u;
        for (var r = 0u; r < ${u32(rounds)}; r++) {
          let hash = ${hashes}(r);
          let bucket = r * ${u32(buckets)} + ${nearest}(hash.x * frequency);
          let sharing = ${occupants}(bucket);
          if (sharing > fewest) { continue; }
          count = select(count, 0, sharing < fewest);
          fewest = sharing;
          readings[count] = ${rotate()}(${contents}(bucket), 0 - frequency * hash.z * ${u32(2 ** 32 / n)});
          count++;
        }
        value = ${f32(n)} * ${median()}(&readings, count);
      }
      ${writer(values)}(index, value);
    }`,
    2 * rounds,
  );
}
