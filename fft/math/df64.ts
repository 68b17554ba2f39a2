/** The element types of arithmetic on pairs of f32, and their conversions from and to f64. */
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type ElementType, internType, type Traits } from '../../src/types/element-type.js';
import { f32 } from '../../src/types/scalars.js';
import { vec2, vec4 } from '../../src/types/vectors.js';
import { complexPairProduct, pairProduct, pairSum } from '../../src/types/wide/double-float.js';

const onReals = (callee: Source, a: Part, b: Part): Part => code`${callee}((${a}).xyxy, (${b}).xyxy).xy`;

const negate = (a: Part): Part => code`-(${a})`;

function storedAs(name: string, floats: ElementType, operators: Traits['operators']): ElementType {
  return internType(name, () => ({ ...floats.traits, operators }));
}

/** `vec2f(high, low)` */
export const df64 = (): ElementType =>
  storedAs('df64', vec2(f32), {
    plus: (a, b) => onReals(pairSum(), a, b),
    minus: (a, b) => onReals(pairSum(), a, negate(b)),
    multiplies: (a, b) => onReals(pairProduct(), a, b),
    negate,
  });

/** `vec4f(real, imaginary)` */
export const complexDf64 = (): ElementType =>
  storedAs('complex(df64)', vec4(f32), {
    plus: (a, b) => code`${pairSum()}(${a}, ${b})`,
    minus: (a, b) => code`${pairSum()}(${a}, ${negate(b)})`,
    multiplies: (a, b) => code`${complexPairProduct()}(${a}, ${b})`,
    negate,
  });

/** The exponent field of an f64 that is infinite or NaN. */
export const NOT_FINITE = 2047;

/** What `exponentField` gives for zero. */
export const LOWEST_FIELD = -52;

/** `fn(value: f64) -> i32`: its exponent field or, for a subnormal, what that would be if it were normalised. */
export const exponentField = (): Source => fn('exponent_field')`(value: vec2u) -> i32 {
  let top = value.y & 0x7fffffffu;
  let zeros = countLeadingZeros(select(top, value.x, top == 0u)) + select(0u, 32u, top == 0u);
  return select(12 - i32(zeros), i32(top >> 20u), top >= 0x100000u);
}`;

/**
 * `fn(value: f64, peak: i32) -> df64`: the value over 2^(peak - 1023). `peak` is no less than its exponent field. A value
 * that is below 2^-70 of the peak is lost in any sum with that, and gives zero.
 */
export const pairFromF64 = (): Source => fn('df64_from_f64')`(value: vec2u, peak: i32) -> vec2f {
  let field = ${exponentField()}(value);
  let top = (value.y & 0xfffffu) | select(0u, 0x100000u, field > 0);
  // A subnormal is normalised. The word that is shifted down takes two steps, since it may go by all 32.
  let zeros = u32(max(1 - field, 0));
  let shifted = vec2u(value.x << zeros, (top << zeros) | ((value.x >> 1u) >> (31u - zeros)));
  let digits = select(shifted, vec2u(0u, shifted.x), zeros >= 32u);
  // The first 24 bits, rounded, and what is left of the other 29.
  let high = (digits.y << 3u) + (digits.x >> 29u) + ((digits.x >> 28u) & 1u);
  let low = i32(digits.x << 3u) >> 3u;
  let drop = peak - field;
  let unit = bitcast<f32>(select(u32(104 - drop) << 23u, 0u, drop > 70) | (value.y & 0x80000000u));
  return vec2f(f32(i32(high)), f32(low) * 0x1p-29f) * unit;
}`;

/** `fn(value: df64, shift: i32) -> f64`: a renormalised value times 2^shift. */
export const pairToF64 = (): Source => fn('f64_from_df64')`(value: vec2f, shift: i32) -> vec2u {
  let bits = bitcast<u32>(value.x);
  let field = (bits >> 23u) & 0xffu;
  // The low part in units of 2^-30 of the high part's last bit, and with that part's sign taken as positive.
  let unit = bitcast<f32>(((307u - clamp(field, 53u, 254u)) << 23u) | (bits & 0x80000000u));
  let low = i32(value.y * unit);
  // Just below a power of two, the result has one more bit after the point.
  let added = select((low + 1) >> 1u, low, ((bits & 0x7fffffu) == 0u) & (low < 0));
  let bottom = (bits << 29u) + u32(added);
  let top = ((bits & 0x7fffffffu) >> 3u) + u32(bottom < bits << 29u) + u32(added >> 31u);

  let exponent = i32(top >> 20u) + 896 + shift;
  var result = vec2u(bottom, (top & 0xfffffu) | (u32(clamp(exponent, 1, ${NOT_FINITE})) << 20u));
  // A subnormal loses its last bits. The word that is shifted up takes two steps, since it may go by all 32.
  let lost = u32(clamp(1 - exponent, 0, 63));
  let shifted = vec2u((result.x >> lost) | ((result.y << 1u) << (31u - lost)), result.y >> lost);
  result = select(shifted, vec2u(shifted.y, 0u), lost >= 32u);
  result = select(result, vec2u(0u, 0x7ff00000u), exponent >= ${NOT_FINITE});
  return select(result, vec2u(), field < 53u) | vec2u(0u, bits & 0x80000000u);
}`;
