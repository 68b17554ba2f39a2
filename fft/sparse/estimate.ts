/** The values at given frequencies, each the median over the rounds in which no other reaches its bucket. */
import { fill } from '../../primitives/algorithms/transform.js';
import { atomics, writer } from '../../src/functors/capture.js';
import { wgsl } from '../../src/functors/template.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import { type F32, f32, type U32, u32 } from '../../src/types/scalars.js';
import { rotate } from './arithmetic.js';
import type { Buckets } from './buckets.js';
import type { Sizes } from './sizes.js';
import type { Workspace } from './workspace.js';

/** Marks a frequency that is thought to be empty, and so to crowd no bucket. */
export const FILLER = 2 ** 31;

/** Stands for no frequency. Its value is zero. */
export const VACANT = 2 ** 32 - 1;

export function estimate(
  work: Workspace,
  { hashes, contents, nearest }: Buckets,
  { n, buckets, rounds }: Sizes,
  frequencies: Readable<U32>,
  values: Writable<Complex<F32>>,
): void {
  // How many of the frequencies reach each bucket.
  const crowds = work.scratch(u32, contents.length);
  fill(crowds, 0);
  work.each(
    frequencies.length * rounds,
    wgsl`let frequency = ${frequencies}(index / ${u32(rounds)});
    if (frequency >= ${u32(FILLER)}) { return; }
    let turn = index % ${u32(rounds)};
    let middle = ${nearest}(${hashes}(turn).x * frequency);
    for (var side = 0u; side < 3; side++) {
      ${atomics(crowds).add}(turn * ${u32(buckets)} + ((middle + side - 1) & ${u32(buckets - 1)}), 1);
    }`,
  );

  // There are at most 16 rounds.
  const median = wgsl`fn median(readings: ptr<function, array<vec2f, 16>>, count: u32) -> vec2f {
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
  work.each(
    frequencies.length,
    wgsl`let frequency = ${frequencies}(index);
    var value = vec2f();
    if (frequency != ${u32(VACANT)}) {
      var readings: array<vec2f, 16>;
      var count = 0u;
      // Nearly always the least crowd is the frequency itself.
      var least = ${u32(VACANT)};
      for (var turn = 0u; turn < ${u32(rounds)}; turn++) {
        let hash = ${hashes}(turn);
        let bucket = turn * ${u32(buckets)} + ${nearest}(hash.x * frequency);
        let crowd = ${crowds}(bucket);
        if (crowd > least) { continue; }
        count = select(count, 0, crowd < least);
        least = crowd;
        readings[count] = ${rotate()}(${contents}(bucket), 0 - frequency * hash.z * ${u32(2 ** 32 / n)});
        count++;
      }
      value = ${f32(n)} * ${median}(&readings, count);
    }
    ${writer(values)}(index, value);`,
    2 * rounds,
  );
}
