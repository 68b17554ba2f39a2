import { code, fn } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import type { Traits } from './element-type.js';

type Operators = NonNullable<Traits['operators']>;

export function infix(symbol: string): (a: Part, b: Part) => Part {
  return (a, b) => code`${a} ${symbol} ${b}`;
}

/** WGSL's own operators. */
const NUMBER_OPERATORS: Operators = {
  plus: /* @__PURE__ */ infix('+'),
  minus: /* @__PURE__ */ infix('-'),
  multiplies: /* @__PURE__ */ infix('*'),
  divides: /* @__PURE__ */ infix('/'),
  modulus: /* @__PURE__ */ infix('%'),
  negate: (a) => code`-${a}`,
  absolute: (a) => code`abs(${a})`,
};

/** C's `fmod`, which is exact. WGSL's `%` subtracts a rounded product, and is far off once the quotient is large. */
const floatRemainder = (a: Part, b: Part): Part =>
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

export const FLOAT_OPERATORS: Operators = {
  ...NUMBER_OPERATORS,
  modulus: floatRemainder,
  squareRoot: (a) => code`sqrt(${a})`,
};

export const SIGNED_OPERATORS: Operators = {
  ...NUMBER_OPERATORS,
  bitAnd: /* @__PURE__ */ infix('&'),
  bitOr: /* @__PURE__ */ infix('|'),
  bitXor: /* @__PURE__ */ infix('^'),
  bitNot: (a) => code`~${a}`,
  shiftLeft: (a, b) => code`${a} << u32(${b})`,
  shiftRight: (a, b) => code`${a} >> u32(${b})`,
};

export const UNSIGNED_OPERATORS: Operators = { ...SIGNED_OPERATORS, negate: (a) => code`~${a} + 1u` };
