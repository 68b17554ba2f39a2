/** Conversions to and from 64-bit numbers. They work in integers and, unless told otherwise, round to nearest even. */
import { fn, intrinsic } from '../../codegen/code.js';
import type { Source } from '../../codegen/source.js';
import { f32FromMagnitude, type Rounding } from '../word-conversions.js';
import { exponentOf, isNaN64, round, shiftSticky, significandOf } from './soft-float.js';
import { negateIf, shiftLeft, shiftRight } from './two-words.js';

export const f64FromF32 = (): Source => intrinsic('f64_from_f32')`(value: f32) -> vec2u {
  let bits = bitcast<u32>(value);
  let exponent = (bits >> 23u) & 0xffu;
  let fraction = bits & 0x7fffffu;
  if (exponent == 0xffu) { return vec2u(fraction << 29u, (bits & 0x80000000u) | 0x7ff00000u | (fraction >> 3u)); }
  return ${round()}(bits, i32(max(exponent, 1u)) + 935, vec2u(fraction | (min(exponent, 1u) << 23u), 0u));
}`;

export const f32FromF64 = (rounding: Rounding = 'nearest'): Source => (rounding === 'odd' ? fn : intrinsic)(
  'f32_from_f64',
)`(value: vec2u) -> f32 {
  let exponent = ${exponentOf()}(value) - 896;
  // The 24 bits that stay, or fewer for a subnormal, and two more to round by.
  let exact = ${shiftSticky()}(${significandOf()}(value), u32(27 + max(1 - exponent, 0))).x;
  let rounded = ${rounding === 'odd' ? '(exact >> 2u) | min(exact & 3u, 1u)' : '(exact + 1u + ((exact >> 2u) & 1u)) >> 2u'};
  let magnitude = min((u32(clamp(exponent, 1, 255) - 1) << 23u) + rounded, 0x7f800000u);
  return bitcast<f32>(select(magnitude, 0x7fc00000u, ${isNaN64()}(value)) | (value.y & 0x80000000u));
}`;

/** `fn(bits, signed)` */
export const f32FromInteger = (rounding: Rounding): Source => fn(
  'f32_from_integer',
)`(value: vec2u, is_signed: bool) -> f32 {
  let negative = is_signed & (value.y >= 0x80000000u);
  let magnitude = ${negateIf()}(value, negative);
  let excess = 32u - countLeadingZeros(magnitude.y);
  return ${f32FromMagnitude(rounding)}(${shiftSticky()}(magnitude, excess).x, excess, negative);
}`;

/** `fn(bits, signed)` */
export const f64FromInteger = (): Source => fn('f64_from_integer')`(value: vec2u, is_signed: bool) -> vec2u {
  let negative = is_signed && value.y >= 0x80000000u;
  let magnitude = ${negateIf()}(value, negative);
  let excess = magnitude.y >> 31u;
  return ${round()}(select(0u, value.y, negative), 1085 + i32(excess), ${shiftSticky()}(magnitude, excess));
}`;

/** `fn(value, signed, bits)`: rounds towards zero, and stops at the ends of an integer of that many bits. NaN gives 0. */
export const integerFromF64 = (): Source => fn(
  'integer_from_f64',
)`(value: vec2u, is_signed: bool, bits: u32) -> vec2u {
  let negative = value.y >= 0x80000000u;
  let power = ${exponentOf()}(value) - 1023;
  if (${isNaN64()}(value) || power < 0 || (negative && !is_signed)) { return vec2u(); }
  let magnitude_bits = bits - u32(is_signed);
  if (u32(power) >= magnitude_bits) {
    let highest = ${shiftRight()}(vec2u(0xffffffffu), 64u - magnitude_bits);
    return select(highest, ~highest, negative);
  }
  return ${negateIf()}(${shiftRight()}(${shiftLeft()}(${significandOf()}(value), 11u), u32(63 - power)), negative);
}`;
