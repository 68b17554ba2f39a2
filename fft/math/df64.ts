/**
 * Double-float arithmetic: a number is the sum of a high and a low f32, which gives about 48 bits (Dekker, 1971).
 *
 * A real number is `vec2f(high, low)`, and a complex one is `vec4f(real, imaginary)`. The functions work on both numbers
 * of a `vec4f` at once. A sum is not renormalised, so its error is small beside its operands but not beside itself,
 * which is all that an FFT needs.
 */
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type ElementType, internType, type Traits } from '../../src/types/element-type.js';
import { f32 } from '../../src/types/scalars.js';
import { vec2, vec4 } from '../../src/types/vectors.js';

/** A kernel that computes in df64 must be able to reach this parameter through its arguments. */
export const RUNTIME_ZERO: Source = /* @__PURE__ */ uint('zero', 0);

/** Optimisers fold `(a + b) - a` to `b`, and with it the rounding error that is wanted. They cannot see through this. */
const opaque = /* @__PURE__ */ fn('opaque')`(value: vec2f) -> vec2f {
  return bitcast<vec2f>(bitcast<vec2u>(value) ^ vec2u(${RUNTIME_ZERO}));
}`;

/** The rounding error of the high parts is Knuth's two-sum. */
export const add = /* @__PURE__ */ fn('df64_add')`(a: vec4f, b: vec4f) -> vec4f {
  let sum = ${opaque}(a.xz + b.xz);
  let from_b = ${opaque}(sum - a.xz);
  let from_a = ${opaque}(sum - from_b);
  let error = ${opaque}(a.xz - from_a) + ${opaque}(b.xz - from_b);
  return vec4f(sum, error + a.yw + b.yw).xzyw;
}`;

/** Each high part is split into a head and a tail of 12 bits, whose products are exact whether or not they are fused. */
export const multiply = /* @__PURE__ */ fn('df64_multiply')`(a: vec4f, b: vec4f) -> vec4f {
  let a_head = bitcast<vec2f>(bitcast<vec2u>(a.xz) & vec2u(0xfffff000u));
  let b_head = bitcast<vec2f>(bitcast<vec2u>(b.xz) & vec2u(0xfffff000u));
  let a_tail = a.xz - a_head;
  let b_tail = b.xz - b_head;
  let product = ${opaque}(a.xz * b.xz);
  let of_heads = ${opaque}(a_head * b_head - product);
  let error = ${opaque}(${opaque}(of_heads + a_head * b_tail) + a_tail * b_head);
  return vec4f(product, error + a_tail * b_tail + a.xz * b.yw + a.yw * (b.xz + b.yw)).xzyw;
}`;

/** Moves all that it can of the low parts into the high ones. */
export const renormalize = /* @__PURE__ */ fn('df64_renormalize')`(a: vec4f) -> vec4f {
  let low = ${opaque}(a.yw);
  let high = ${opaque}(a.xz + low);
  return vec4f(high, low - ${opaque}(high - a.xz)).xzyw;
}`;

/** A transform multiplies by twiddles at every stage, so renormalising here keeps the low parts from growing. */
const complexProduct = /* @__PURE__ */ fn('df64_complex_product')`(a: vec4f, b: vec4f) -> vec4f {
  return ${renormalize}(${add}(${multiply}(a, b.xyxy), ${multiply}(a.zwxy, vec4f(-b.zw, b.zw))));
}`;

function onReals(callee: Source): (a: Part, b: Part) => Part {
  return (a, b) => code`${callee}((${a}).xyxy, (${b}).xyxy).xy`;
}

const negate = (a: Part): Part => code`-(${a})`;

function storedAs(name: string, floats: ElementType, operators: Traits['operators']): ElementType {
  return internType(name, () => ({ ...floats.traits, operators }));
}

export const df64 = (): ElementType =>
  storedAs('df64', vec2(f32), {
    plus: onReals(add),
    minus: (a, b) => onReals(add)(a, negate(b)),
    multiplies: onReals(multiply),
    negate,
  });

export const complexDf64 = (): ElementType =>
  storedAs('complex(df64)', vec4(f32), {
    plus: (a, b) => code`${add}(${a}, ${b})`,
    minus: (a, b) => code`${add}(${a}, ${negate(b)})`,
    multiplies: (a, b) => code`${complexProduct}(${a}, ${b})`,
    negate,
  });

/** The high and the low part of a double. */
export const split = (value: number): [high: number, low: number] => [
  Math.fround(value),
  Math.fround(value - Math.fround(value)),
];
