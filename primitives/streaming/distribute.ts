/** Orders a slab's records by bucket, stably. */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { floorPowerOfTwo } from '../../src/core/math.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { u8 } from '../../src/types/packed-integers.js';
import { moveElements } from '../dispatch/for-each.js';
import { RadixPasses } from '../dispatch/radix-sort.js';
import { type DoubleBuffer, recordsOf } from '../kernels/records.js';

/** The last record of each bucket but the last. Equal keys are told apart by position, so no number of them overfills one. */
export interface Splitters {
  readonly count: number;
  readonly keys: Range;
  readonly positions: Range;
  /** `fn(a: Key, b: Key) -> bool` */
  readonly before: Source;
}

/**
 * Moves a slab's records to `to` in bucket order, and writes each bucket's size to `sizes`. `first` is the slab's
 * position in the whole input.
 */
export function distribute(
  call: Call,
  [from, to]: DoubleBuffer,
  extent: Extent,
  first: number,
  splitters: Splitters,
  sizes: Range,
): void {
  const buckets = call.scratch(u8, extent.length);
  const search = { read: bucketFinder(splitters, first), indexed: true };
  // Numbering the unused places too lets whole words be stored, which takes no atomics.
  moveElements(call, new Mapped(from.keys, u8, search), buckets, buckets);

  const readDigit = fn('read_bucket')`(bucket: u32, digit: vec2u) -> u32 { return bucket; }`;
  const tagged = recordsOf(buckets, from.whole);
  const passes = new RadixPasses(call, extent, tagged.whole.type, readDigit);
  passes.move(
    tagged,
    recordsOf(new Computed('discard', u8, extent, { store: '' }), to.whole),
    code`vec2u(0u, ${uint('mask', 2 * floorPowerOfTwo(splitters.count) - 1)})`,
  );
  moveElements(call, passes.digitCounts(), sizes, sizes);
}

/** `fn(key, i) -> u32`: how many splitters come before the slab's record `i`. */
function bucketFinder({ count, keys, positions, before }: Splitters, first: number): Source {
  return fn('find_bucket')`(key: ${keys.type}, i: u32) -> u32 {
    var low = 0u;
    var high = ${uint('splitters', count)};
    while (low < high) {
      let probe = (low + high) / 2u;
      let splitter = ${keys.load}(probe);
      var is_past = ${before}(splitter, key);
      if (is_past == ${before}(key, splitter)) { is_past = ${positions.load}(probe) < ${uint('first', first)} + i; }
      low = select(low, probe + 1u, is_past);
      high = select(probe, high, is_past);
    }
    return low;
  }`;
}
