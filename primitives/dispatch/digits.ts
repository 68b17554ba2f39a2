/** Which digits a radix sort needs: only those in which some keys differ. The device decides, so nothing is read back. */
import type { Call } from '../../src/call/call.js';
import { code, fn, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { ceilDiv, clamp, times } from '../../src/core/math.js';
import { bitOr } from '../../src/functors/arithmetic.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { bitsOf, onBits } from '../../src/types/bits.js';
import type { ElementType, Order } from '../../src/types/element-type.js';
import { keyOf } from '../../src/types/order.js';
import { bool, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { builtinReduction } from '../kernels/reduction.js';
import { RADIX, RADIX_BITS } from '../tuning/tilings.js';
import { reduceInto } from './reduce.js';

/** Bits `start` up to, but not including, `end`, counted from the least significant. */
export type BitRange = readonly [start: number, end: number];

/** @internal The order to sort in. */
export interface Ordering {
  /** `fn(a: T, b: T) -> bool` */
  readonly before: Source;
  /** Set if it is the type's own order, or the reverse. */
  readonly natural?: 'ascending' | 'descending';
  /** For the type's own order, the only bits that count. */
  readonly bits?: BitRange;
}

/** @internal The words that order `key`, a value's bits, least significant first. */
export const keyWords = (bits: ElementType, order: Order): Part[] =>
  keyOf(order, bits.traits.encode('key')).toReversed();

/** @internal `fn(key, field: vec2u) -> u32`: a key's digit. The field is a shift, which may pass whole words, and a mask. */
export function digitReader(bits: ElementType, order: Order, descending: boolean): Source {
  const [low, high] = keyWords(bits, order);
  return fn('read_digit')`(key: ${bits}, field: vec2u) -> u32 {
    let word = ${high === undefined ? low : code`select(${low}, ${high}, field.x >= 32u)`};
    return ((word >> (field.x % 32u)) ^ ${uint('flip', descending ? RADIX - 1 : 0)}) & field.y;
  }`;
}

/** @internal The bits of a range that lie in word `w` of a key, counted from the least significant. */
export const wordMask = ([start, end]: BitRange, w: number): Source =>
  uint('wanted', 2 ** clamp(end - 32 * w, 0, 32) - 2 ** clamp(start - 32 * w, 0, 32));

const masksOf = (words: readonly Part[], range: BitRange): Source[] =>
  words.map((_, w) => wordMask(range, w));

/** @internal `fn(a, b) -> bool`: the order of keys of `type`, given their bits. */
export function beforeOnBits(type: ElementType, { before, natural, bits }: Ordering): Source {
  const { order } = type.traits;
  return order && bits
    ? orderOfBits(bitsOf(type), order, bits, natural === 'descending')
    : onBits(before, type, 2, bool);
}

/** `fn(a, b) -> bool`: the order that a radix sort on `range` gives keys, which are `bits`. */
function orderOfBits(bits: ElementType, order: Order, range: BitRange, descending: boolean): Source {
  const words = keyWords(bits, order);
  const masks = masksOf(words, range);
  const [low, high = '0u'] = words.map((word, w) => code`(${word}) & ${masks[w]}`);
  const wanted = fn('wanted_bits')`(key: ${bits}) -> vec2u { return vec2u(${low}, ${high}); }`;
  return fn('bits_before')`(a: ${bits}, b: ${bits}) -> bool {
    let x = ${wanted}(${descending ? 'b' : 'a'});
    let y = ${wanted}(${descending ? 'a' : 'b'});
    return select(x.y < y.y, x.x < y.x, x.y == y.y);
  }`;
}

/** @internal */
interface DigitPlan {
  /** The most digits there can be. */
  readonly passes: number;
  /** A `vec2u` expression: the field of a pass's digit, least significant first. Once none is left, the mask is 0. */
  fieldFor(pass: number): Source;
  /** A `u32` expression: how many digits there are. */
  readonly count: Source;
}

/** @internal Reads `keys`, which are bits, once. Each digit begins at the lowest bit left in which they differ. */
export function planDigits(
  call: Call,
  keys: Range,
  extent: Extent,
  order: Order,
  [start, end]: BitRange,
): DigitPlan {
  const words = keyWords(keys.type, order);
  // For each word, the bits that are 1 in some key, and those that are 0 in some key.
  const Seen = tuple(...words.flatMap(() => [u32, u32]));
  const lift = fn('bits_seen')`(key: ${keys.type}) -> ${Seen} {
    return ${Seen}(${list(words.map((word) => code`${word}, ~${word}`))});
  }`;
  const seen = call.scratch(Seen, 1);
  reduceInto(call, keys, extent, { ...builtinReduction(call.name, Seen, bitOr), lift }, seen);

  const wanted = times(words.length, (w) => [start, end].map((bit) => clamp(bit - 32 * w, 0, 32)));
  const walkWord = (mask: Source, w: number): Source => code`
    differing = seen._${2 * w} & seen._${2 * w + 1} & ${mask};
    for (; differing != 0u; found++) {
      let shift = countTrailingZeros(differing);
      if (found == wanted) { return vec2u(${32 * w}u + shift, (differing >> shift) & ${RADIX - 1}u); }
      differing &= ~(${RADIX - 1}u << shift);
    }`;
  const findField = fn('find_field')`(wanted: u32) -> vec2u {
    let seen = ${seen.load}(0u);
    var found = 0u;
    var differing: u32;
    ${masksOf(words, [start, end]).map(walkWord)}
    // There is no such digit, so the mask is 0. The shift's place holds the number of digits.
    return vec2u(found, 0u);
  }`;
  return {
    passes: wanted.reduce((sum, [from, to]) => sum + ceilDiv(to - from, RADIX_BITS), 0),
    fieldFor: (pass) => code`${findField}(${uint('pass', pass)})`,
    count: code`${findField}(0xffffffffu).x`,
  };
}
