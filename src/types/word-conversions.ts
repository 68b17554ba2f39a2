/**
 * Conversions between f32 and 32-bit integers. WGSL's own may round either way, stop short of an integer's highest
 * value, and give anything for NaN. These give the same on every adapter.
 */
import { fn } from '../codegen/code.js';
import type { Source } from '../codegen/source.js';

/**
 * How a number becomes an f32: to the nearest, with ties to even, or to the neighbour whose last bit is odd. Rounding
 * the latter again, to a 16-bit float, gives what one rounding would (Boldo and Melquiond, 2008).
 */
export type Rounding = 'nearest' | 'odd';

/** `fn(magnitude: u32, power: u32, negative: bool) -> f32`: ±`magnitude` × 2^`power`. Zero takes a `power` of 0. */
export const f32FromMagnitude = (rounding: Rounding): Source => fn(
  `f32_from_magnitude_${rounding}`,
)`(magnitude: u32, power: u32, negative: bool) -> f32 {
  let dropped = 8u - min(countLeadingZeros(magnitude), 8u);
  let kept = magnitude >> dropped;
  let rest = magnitude - (kept << dropped);
  let rounded = ${rounding === 'odd' ? 'kept | min(rest, 1u)' : 'kept + u32(2u * rest + (kept & 1u) > (1u << dropped))'};
  return bitcast<f32>((bitcast<u32>(f32(rounded)) + ((dropped + power) << 23u)) | (u32(negative) << 31u));
}`;

/** Rounds towards zero, and stops at the ends of the range. NaN gives 0. */
export const u32FromF32 = (): Source => fn('u32_from_f32')`(value: f32) -> u32 {
  // As words, negative numbers and NaNs are all above infinity.
  let bits = bitcast<u32>(value);
  return select(select(u32(value), 0xffffffffu, bits >= 0x4f800000u), 0u, bits > 0x7f800000u);
}`;

/** Rounds towards zero, and stops at the ends of the range. NaN gives 0. */
export const i32FromF32 = (): Source => fn('i32_from_f32')`(value: f32) -> i32 {
  let bits = bitcast<u32>(value);
  let magnitude = bits & 0x7fffffffu;
  let end = bitcast<i32>(0x7fffffffu + (bits >> 31u));
  return select(select(i32(value), end, magnitude >= 0x4f000000u), 0i, magnitude > 0x7f800000u);
}`;
