/**
 * The 64-bit types as the package exports them, which is with the rules for their operators in templates. They are the
 * same objects as in `types/wide`. Code that only computes on them, such as the FFT, imports those and loads no rules.
 */
import type { ElementType } from '../../types/element-type.js';
import { vec2, vec3, vec4 } from '../../types/vectors.js';
import type { F64, I64, U64 } from '../../types/number-types.js';
import { f64 as plainF64, i64 as plainI64, u64 as plainU64 } from '../../types/wide/types.js';
import { typeOf, type WideRules } from '../typing/meanings.js';
import { fold, parse } from './constants.js';
import { coerce, convert } from './conversions.js';
import { genericType, operate } from './operators.js';

function withRules<T extends ElementType>(type: T): T {
  const all = [plainF64, plainI64, plainU64];
  const rules: WideRules = {
    typeNamed: (name) => all.map(typeOf).find((wide) => wide.name === name),
    vectorOf: (scalar, lanes) => typeOf([vec2, vec3, vec4][lanes - 2](scalar as F64)),
    parse,
    fold,
    operate,
    coerce,
    convert,
    genericType,
  };
  for (const { traits } of all) traits.rules ??= rules;
  return type;
}

/**
 * An unsigned 64-bit integer: a `bigint` in JavaScript. In a functor it takes the usual operators, and its words are
 * `.x`, the low one, and `.y`.
 *
 * @example
 * await reduce(gpu.vector(u64, [2n ** 40n, 1n])); // => 2n ** 40n + 1n
 */
export const u64: U64 = /* @__PURE__ */ withRules(plainU64);

/** A signed 64-bit integer, held as `u64` is. */
export const i64: I64 = /* @__PURE__ */ withRules(plainI64);

/**
 * IEEE 754 double precision, emulated exactly on every adapter. In a functor it takes the usual operators.
 *
 * @example
 * await reduce(map(gpu.vector(f64, [0.2]), functor({ v: f64 }, f64)`v + 0.1`)); // => 0.2 + 0.1
 */
export const f64: F64 = /* @__PURE__ */ withRules(plainF64);
