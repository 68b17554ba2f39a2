import { code } from '../codegen/code.js';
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
  negate: (a) => code`-${a}`,
  absolute: (a) => code`abs(${a})`,
};

export const FLOAT_OPERATORS: Operators = {
  ...NUMBER_OPERATORS,
  squareRoot: (a) => code`sqrt(${a})`,
};

export const SIGNED_OPERATORS: Operators = {
  ...NUMBER_OPERATORS,
  modulus: /* @__PURE__ */ infix('%'),
  bitAnd: /* @__PURE__ */ infix('&'),
  bitOr: /* @__PURE__ */ infix('|'),
  bitXor: /* @__PURE__ */ infix('^'),
  bitNot: (a) => code`~${a}`,
  shiftLeft: (a, b) => code`${a} << u32(${b})`,
  shiftRight: (a, b) => code`${a} >> u32(${b})`,
};

export const UNSIGNED_OPERATORS: Operators = { ...SIGNED_OPERATORS, negate: (a) => code`~${a} + 1u` };
