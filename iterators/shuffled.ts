import { checkInteger, checkOptions } from '../src/core/arguments.js';
import { type Extent, type Range, sizeOf } from '../src/ranges/range.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/codegen/code.js';
import type { Source } from '../src/codegen/source.js';
import { Computed } from './computed.js';
import { type SeedOptions, seedWords } from './seed.js';

/**
 * The numbers 0 to `length - 1` in a pseudo-random order, each computed from its index alone.
 *
 * @example
 * const sample = permute(rows, take(shuffled(rows.length, { seed: 7 }), 100));
 */
export function shuffled(length: number, options: SeedOptions = {}): Range<U32, true, false> {
  checkOptions('shuffled', options, ['seed']);
  const extent = { length: checkInteger('shuffled', 'length', length) };
  return shuffledRange('shuffled', extent, options.seed) as never;
}

/** @internal `shuffled` over the true length of `extent`. It checks `seed`. */
export function shuffledRange(call: string, extent: Extent, seed: unknown): Range {
  const load = code`${shuffleIndex()}(i, ${sizeOf(extent)}, ${seedWords(call, 'seed', seed)})`;
  return new Computed('shuffled', u32, extent, { load });
}

const scramble = (): Source => fn('scramble')`(word: u32) -> u32 {
  let once = (word ^ (word >> 16u)) * 0x85ebca6bu;
  let twice = (once ^ (once >> 13u)) * 0xc2b2ae35u;
  return twice ^ (twice >> 16u);
}`;

/**
 * A Feistel network permutes the numbers below a power of two, and is applied again until the result is below
 * `count`. Halves of fewer than four bits would favour some orders, so the power is at least 256.
 */
const shuffleIndex = (): Source => fn('shuffle_index')`(index: u32, count: u32, seed: vec2u) -> u32 {
  // A walk from outside the range might never enter it.
  if (index >= count) { return index; }
  let bits = max(32u - countLeadingZeros(count - 1u), 8u);
  let low_bits = bits / 2u;
  let low_mask = (1u << low_bits) - 1u;
  let high_mask = (1u << (bits - low_bits)) - 1u;
  let high_key = ${scramble()}(seed.x + ${scramble()}(seed.y + 0x9e3779b9u));
  let low_key = ${scramble()}(seed.y + ${scramble()}(high_key + 0x9e3779b9u));
  var walked = index;
  loop {
    var high = walked >> low_bits;
    var low = walked & low_mask;
    for (var round = 0u; round < 4u; round++) {
      high = (high + ${scramble()}(high_key + (low ^ (round << 16u)) * 0x9e3779b9u)) & high_mask;
      low = (low + ${scramble()}(low_key + (high ^ (round << 16u)) * 0x9e3779b9u)) & low_mask;
    }
    walked = (high << low_bits) | low;
    if (walked < count) { break; }
  }
  return walked;
}`;
