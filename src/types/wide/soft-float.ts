/**
 * IEEE 754 double precision in WGSL, on the bits in a `vec2u`, correctly rounded. Every NaN that it computes has the same bits.
 *
 * It uses integers alone. A pair of f32s would be quicker, but has neither the range nor the last bits, and depends on
 * rounding errors that WGSL lets a compiler optimise away. Special cases are selected rather than returned early:
 * SwiftShader's compile time doubles with each call to a function that has both a loop and an early return.
 */
import { emulation, fn, intrinsic } from '../../codegen/code.js';
import type { Source } from '../../codegen/source.js';
import {
  add,
  isBelow,
  leadingZeros,
  multiply,
  shiftLeft,
  shiftRight,
  subtract,
  wideProduct,
} from './two-words.js';

const NAN = 'vec2u(0u, 0x7ff80000u)';

export const isNaN64 = (): Source => fn('f64_is_nan')`(a: vec2u) -> bool {
  return (a.y & 0x7fffffffu) + min(a.x, 1u) > 0x7ff00000u;
}`;

const isZero = (): Source => fn('f64_is_zero')`(a: vec2u) -> bool { return (a.x | (a.y << 1u)) == 0u; }`;

/** The biased exponent. Subnormals have that of the least normal number, and infinity and NaN have 2047. */
export const exponentOf = (): Source => fn('f64_exponent')`(a: vec2u) -> i32 {
  return i32(max((a.y >> 20u) & 0x7ffu, 1u));
}`;

/** With its leading bit, which is bit 52 unless the number is subnormal. */
export const significandOf = (): Source => fn('f64_significand')`(a: vec2u) -> vec2u {
  return vec2u(a.x, (a.y & 0xfffffu) | select(0u, 0x100000u, (a.y & 0x7ff00000u) != 0u));
}`;

/** A right shift by any count that sets the last bit if it drops any, which is all that rounding needs to know. */
export const shiftSticky = (): Source => fn('u64_shift_sticky')`(a: vec2u, count: u32) -> vec2u {
  let n = min(count, 63u);
  let shifted = ${shiftRight()}(a, n);
  return shifted | vec2u(u32(any(${shiftLeft()}(shifted, n) != a)), 0u);
}`;

/** The double nearest to `significand` × 2^(`exponent` - 1023 - 62), for a significand below 2^63. */
export const round = (): Source => fn('f64_round')`(sign: u32, exponent: i32, significand: vec2u) -> vec2u {
  let shift = min(i32(${leadingZeros()}(significand)) - 1, exponent - 1);
  var bits = select(${shiftLeft()}(significand, u32(shift)), ${shiftSticky()}(significand, u32(-shift)), shift < 0);
  bits = ${shiftRight()}(${add()}(bits, vec2u(0x1ffu + ((bits.x >> 10u) & 1u), 0u)), 10u);
  // The leading bit, and any carry from rounding, add themselves to the exponent.
  bits.y += u32(exponent - shift - 1) << 20u;
  bits = select(bits, vec2u(0u, 0x7ff00000u), exponent - shift >= 2047);
  bits = select(bits, vec2u(), (significand.x | significand.y) == 0u);
  return bits | vec2u(0u, sign & 0x80000000u);
}`;

export const sum = (): Source => intrinsic('f64_add', 180)`(x: vec2u, y: vec2u) -> vec2u {
  let swap = ${isBelow()}(vec2u(x.x, x.y & 0x7fffffffu), vec2u(y.x, y.y & 0x7fffffffu));
  let a = select(x, y, swap);
  let b = select(y, x, swap);
  let opposed = (a.y ^ b.y) >= 0x80000000u;
  let exponent = ${exponentOf()}(a);
  let gap = u32(exponent - ${exponentOf()}(b));
  let larger = ${shiftLeft()}(${significandOf()}(a), 9u);
  let smaller = ${shiftSticky()}(${shiftLeft()}(${significandOf()}(b), 9u), gap);
  let total = select(${add()}(larger, smaller), ${subtract()}(larger, smaller), opposed);
  let sign = select(a.y, a.y & b.y, (total.x | total.y) == 0u);
  let special = select(a, ${NAN}, (opposed & (gap == 0u)) | ${isNaN64()}(a));
  return select(${round()}(sign, exponent + 1, total), special, exponent == 2047);
}`;

const normalize = (): Source => fn('f64_normalize')`(a: vec2u) -> vec3u {
  // The significand with its leading bit at 52 even if it was subnormal, then the exponent to match.
  let significand = ${significandOf()}(a);
  let shift = ${leadingZeros()}(significand) - 11u;
  return vec3u(${shiftLeft()}(significand, shift), u32(${exponentOf()}(a)) - shift);
}`;

export const product = (): Source => intrinsic('f64_multiply', 200)`(x: vec2u, y: vec2u) -> vec2u {
  let first = ${normalize()}(x);
  let second = ${normalize()}(y);
  let a = ${shiftLeft()}(first.xy, 10u);
  let b = ${shiftLeft()}(second.xy, 11u);
  let low = ${wideProduct()}(a.x, b.x);
  let first_cross = ${add()}(${wideProduct()}(a.y, b.x), vec2u(low.y, 0u));
  let second_cross = ${add()}(${wideProduct()}(a.x, b.y), vec2u(first_cross.x, 0u));
  let high = ${add()}(${add()}(${wideProduct()}(a.y, b.y), vec2u(first_cross.y, 0u)), vec2u(second_cross.y, 0u));
  let sign = (x.y ^ y.y) & 0x80000000u;
  let exponent = bitcast<i32>(first.z + second.z) - 1022;
  let finite = ${round()}(sign, exponent, high | vec2u(min(low.x | second_cross.x, 1u), 0u));
  let invalid = ${isZero()}(x) | ${isZero()}(y) | ${isNaN64()}(x) | ${isNaN64()}(y);
  let special = select(vec2u(0u, sign | 0x7ff00000u), ${NAN}, invalid);
  return select(finite, special, max(${exponentOf()}(x), ${exponentOf()}(y)) == 2047);
}`;

export const quotient = (): Source => intrinsic('f64_divide', 1200)`(x: vec2u, y: vec2u) -> vec2u {
  let sign = (x.y ^ y.y) & 0x80000000u;
  let a = ${normalize()}(x);
  let b = ${normalize()}(y);
  var remainder = a.xy;
  var bits = vec2u();
  for (var bit = 0u; bit < 57u; bit++) {
    let fits = !${isBelow()}(remainder, b.xy);
    remainder = ${shiftLeft()}(select(remainder, ${subtract()}(remainder, b.xy), fits), 1u);
    bits = ${shiftLeft()}(bits, 1u) | vec2u(u32(fits), 0u);
  }
  let finite = ${round()}(sign, bitcast<i32>(a.z - b.z) + 1029, bits | vec2u(min(remainder.x | remainder.y, 1u), 0u));
  let is_infinite = (${exponentOf()}(x) == 2047) | ${isZero()}(y);
  let is_zero = (${exponentOf()}(y) == 2047) | ${isZero()}(x);
  let invalid = ${isNaN64()}(x) | ${isNaN64()}(y) | (is_infinite & is_zero);
  let special = vec2u(0u, sign | select(0u, 0x7ff00000u, is_infinite));
  return select(select(finite, special, is_infinite | is_zero), ${NAN}, invalid);
}`;

/** C's `fmod`, which is exact. It is a long division, 11 bits at a time. */
export const remainder = (): Source => emulation('f64_remainder', 2000)`(x: vec2u, y: vec2u) -> vec2u {
  let a = ${normalize()}(x);
  let b = ${normalize()}(y);
  var rest = select(${subtract()}(a.xy, b.xy), a.xy, ${isBelow()}(a.xy, b.xy));
  for (var gap = bitcast<i32>(a.z - b.z); gap > 0; gap -= 11) {
    rest = ${shiftLeft()}(rest, u32(min(gap, 11)));
    // The high words give a digit that is at most one too small.
    rest = ${subtract()}(rest, ${multiply()}(b.xy, vec2u(rest.y / (b.y + 1u), 0u)));
    rest = select(${subtract()}(rest, b.xy), rest, ${isBelow()}(rest, b.xy));
  }
  let is_smaller = ${isBelow()}(vec2u(x.x, x.y & 0x7fffffffu), vec2u(y.x, y.y & 0x7fffffffu));
  let finite = select(${round()}(x.y, bitcast<i32>(b.z) + 10, rest), x, is_smaller);
  return select(finite, ${NAN}, (${exponentOf()}(x) == 2047) | ${isNaN64()}(y) | ${isZero()}(y));
}`;

export const squareRoot = (): Source => intrinsic('f64_square_root', 1500)`(x: vec2u) -> vec2u {
  let a = ${normalize()}(x);
  let power = bitcast<i32>(a.z) - 1023;
  var remainder = ${shiftLeft()}(a.xy, 4u + u32(power & 1));
  var root = vec2u();
  for (var bit = 57u; bit > 0u; bit--) {
    let digit = ${shiftLeft()}(vec2u(1u, 0u), bit - 1u);
    let trial = ${shiftLeft()}(root, 1u) | digit;
    let fits = !${isBelow()}(remainder, trial);
    remainder = ${shiftLeft()}(select(remainder, ${subtract()}(remainder, trial), fits), 1u);
    root = select(root, root | digit, fits);
  }
  let finite = ${round()}(0u, (power >> 1u) + 1029, root | vec2u(min(remainder.x | remainder.y, 1u), 0u));
  let positive = select(finite, x, ${exponentOf()}(x) == 2047);
  return select(select(positive, ${NAN}, (x.y >= 0x80000000u) | ${isNaN64()}(x)), x, ${isZero()}(x));
}`;
