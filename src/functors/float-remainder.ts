/** The remainders of floats. They are not among the types' operators, so that only a bundle that uses `modulus` holds them. */
import { code, fn } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import type { ElementType } from '../types/element-type.js';
import { FLOAT_OPERATORS } from '../types/operators.js';
import { remainder } from '../types/wide/soft-float.js';

/** C's `fmod`, which is exact. WGSL's `%` subtracts a rounded product, and is far off once the quotient is large. */
const f32Remainder = (a: Part, b: Part): Part =>
  code`${fn('f32_remainder')`(a: f32, b: f32) -> f32 {
  let bits = bitcast<vec2u>(vec2f(a, b)) & vec2u(0x7fffffffu);
  let exponent = max(bits >> vec2u(23u), vec2u(1u)) - 1u;
  let significand = bits - (exponent << vec2u(23u));
  let divisor = max(significand.y, 1u);
  var rest = significand.x % divisor;
  for (var gap = i32(exponent.x) - i32(exponent.y); gap > 0; gap -= 8) { rest = (rest << u32(min(gap, 8))) % divisor; }
  let shift = min(countLeadingZeros(rest) - 8u, exponent.y);
  let reduced = select(((exponent.y - shift) << 23u) + (rest << shift), 0u, rest == 0u);
  let result = select(reduced, bits.x, bits.x < bits.y) | (bitcast<u32>(a) & 0x80000000u);
  let invalid = (bits.x >= 0x7f800000u) | (bits.y > 0x7f800000u) | (bits.y == 0u);
  return bitcast<f32>(select(result, 0x7fc00000u, invalid));
}`}(${a}, ${b})`;

/** `a % b`, or nothing if `type` is not a float. */
export function floatRemainder(type: ElementType, a: Part, b: Part): Part {
  if (type.name === 'f64') return code`${remainder()}(${a}, ${b})`;
  return type.traits.operators === FLOAT_OPERATORS ? f32Remainder(a, b) : undefined;
}
