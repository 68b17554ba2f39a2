/** 64-bit numbers. In WGSL each is a `vec2u` of its bits, low word first, on which the built-in functors compute. */
import { code, fn, intrinsic } from '../../codegen/code.js';
import type { Part, Source } from '../../codegen/source.js';
import { rawType } from '../composite.js';
import { defineType, type ElementType, type Traits } from '../element-type.js';
import type { F64, I64, U64 } from '../number-types.js';
import { infix } from '../operators.js';
import { isNaN64, product, quotient, round, squareRoot, sum } from './soft-float.js';
import { add, divide, multiply, negateIf, shiftLeft, shiftRight, subtract } from './two-words.js';

const TWO_WORDS = {
  kind: 'scalar',
  bytes: 8,
  wgsl: 'vec2u',
  size: 8,
  align: 8,
  decode: ([low, high]) => code`vec2u(${low}, ${high})`,
  encode: (value) => [code`${value}.x`, code`${value}.y`],
  bits: () => rawType(8),
  one: 1,
} satisfies Partial<Traits>;

function calling(callee: () => Source): (a: Part, b: Part) => Part {
  return (a, b) => code`${callee()}(${a}, ${b})`;
}

const isNegative = (a: Part): Part => code`${a}.y >= 0x80000000u`;

const magnitude = (a: Part): Part => code`${negateIf()}(${a}, ${isNegative(a)})`;

/** Rounds towards zero, and gives the remainder the sign of the dividend. */
const divideSigned = (): Source => fn('i64_divide')`(a: vec2u, b: vec2u) -> vec4u {
  let parts = ${divide()}(${magnitude('a')}, ${magnitude('b')});
  return vec4u(${negateIf()}(parts.xy, ${isNegative('(a ^ b)')}), ${negateIf()}(parts.zw, ${isNegative('a')}));
}`;

const shiftSigned = (): Source => fn('i64_shift_right')`(a: vec2u, count: u32) -> vec2u {
  let sign = vec2u(0u - (a.y >> 31u));
  return ${shiftRight()}(a ^ sign, count) ^ sign;
}`;

function wideInteger(signed: boolean): ElementType {
  const lowest = signed ? -(2n ** 63n) : 0n;
  const highest = lowest + 2n ** 64n - 1n;
  const division = calling(signed ? divideSigned : divide);
  return defineType({
    ...TWO_WORDS,
    name: signed ? 'i64' : 'u64',
    expects: `a bigint from ${lowest} to ${highest}`,
    accepts: (value) =>
      (typeof value === 'bigint' || Number.isSafeInteger(value)) &&
      (value as bigint) >= lowest &&
      (value as bigint) <= highest,
    write: (view, offset, value) => {
      view.setBigUint64(offset, BigInt(value as bigint | number), true);
    },
    read: (view, offset) => (signed ? view.getBigInt64(offset, true) : view.getBigUint64(offset, true)),
    flat: { array: signed ? BigInt64Array : BigUint64Array, lanes: 1 },
    operators: {
      plus: calling(add),
      minus: calling(subtract),
      multiplies: calling(multiply),
      divides: (a, b) => code`${division(a, b)}.xy`,
      modulus: (a, b) => code`${division(a, b)}.zw`,
      negate: (a) => code`${subtract()}(vec2u(), ${a})`,
      absolute: (a) => (signed ? magnitude(a) : a),
      bitAnd: infix('&'),
      bitOr: infix('|'),
      bitXor: infix('^'),
      bitNot: (a) => code`~${a}`,
      shiftLeft: (a, b) => code`${shiftLeft()}(${a}, ${b}.x)`,
      shiftRight: (a, b) => code`${signed ? shiftSigned() : shiftRight()}(${a}, ${b}.x)`,
    },
    order: {
      bits: 64,
      key: ([low, high]) => [signed ? code`(${high} ^ 0x80000000u)` : high, low],
      lowest,
      highest,
    },
    fromIndex: (index) => code`vec2u(${index}, 0u)`,
  });
}

/** The package exports `u64`, `i64` and `f64` through `functors/wide/types.ts`, which adds their operators. */
export const u64 = /* @__PURE__ */ wideInteger(false) as U64;

export const i64 = /* @__PURE__ */ wideInteger(true) as I64;

const fromWord = (): Source =>
  intrinsic('f64_from_u32')`(value: u32) -> vec2u { return ${round()}(0u, 1085, vec2u(value, 0u)); }`;

const negated = (a: Part): Part => code`(${a} ^ vec2u(0u, 0x80000000u))`;

const orderOf = (low: Part, high: Part): Part =>
  code`${fn('f64_order')`(bits: vec2u) -> vec2u {
  let key = ${negateIf()}(bits & vec2u(0xffffffffu, 0x7fffffffu), ${isNegative('bits')});
  return select(${negated('key')}, vec2u(0xffffffffu), ${isNaN64()}(bits));
}`}(vec2u(${low}, ${high}))`;

export const f64 = /* @__PURE__ */ defineType({
  ...TWO_WORDS,
  name: 'f64',
  expects: 'a number',
  accepts: (value) => typeof value === 'number',
  write: (view, offset, value) => {
    view.setFloat64(offset, value as number, true);
  },
  read: (view, offset) => view.getFloat64(offset, true),
  flat: { array: Float64Array, lanes: 1 },
  operators: {
    plus: /* @__PURE__ */ calling(sum),
    minus: (a, b) => code`${sum()}(${a}, ${negated(b)})`,
    multiplies: /* @__PURE__ */ calling(product),
    divides: /* @__PURE__ */ calling(quotient),
    negate: negated,
    absolute: (a) => code`(${a} & vec2u(0xffffffffu, 0x7fffffffu))`,
    squareRoot: (a) => code`${squareRoot()}(${a})`,
  },
  order: {
    bits: 64,
    key: ([low, high]) => [code`${orderOf(low, high)}.y`, code`${orderOf(low, high)}.x`],
    isNaN: ([low, high]) => code`${isNaN64()}(vec2u(${low}, ${high}))`,
    lowest: -Infinity,
    highest: Infinity,
  },
  fromIndex: (index) => code`${fromWord()}(${index})`,
}) as F64;
