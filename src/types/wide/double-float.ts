/**
 * Double-float arithmetic: a number is the sum of a high and a low f32, which gives about 48 bits (Dekker, 1971).
 *
 * Each function works on two numbers at once, as `vec4f(high, low, high, low)`. A sum is not renormalised, so its error
 * is small beside its operands but not beside itself, which is all that an FFT needs.
 */
import { fn } from '../../codegen/code.js';
import { uint } from '../../codegen/parameter.js';
import type { Source } from '../../codegen/source.js';

/** A kernel that makes such arithmetic while it is built must be able to reach this parameter through its arguments. */
export const RUNTIME_ZERO: Source = /* @__PURE__ */ uint('zero', 0);

/** Optimisers fold `(a + b) - a` to `b`, and with it the rounding error that is wanted. They cannot see through this. */
const opaque = (): Source => fn('opaque')`(value: vec2f) -> vec2f {
  return bitcast<vec2f>(bitcast<vec2u>(value) ^ vec2u(${RUNTIME_ZERO}));
}`;

/** The rounding error of the high parts is Knuth's two-sum. */
export const pairSum = (): Source => fn('df64_sum')`(a: vec4f, b: vec4f) -> vec4f {
  let sum = ${opaque()}(a.xz + b.xz);
  let from_b = ${opaque()}(sum - a.xz);
  let from_a = ${opaque()}(sum - from_b);
  let error = ${opaque()}(a.xz - from_a) + ${opaque()}(b.xz - from_b);
  return vec4f(sum, error + a.yw + b.yw).xzyw;
}`;

/** Each high part is split into a head and a tail of 12 bits, whose products are exact whether or not they are fused. */
export const pairProduct = (): Source => fn('df64_product')`(a: vec4f, b: vec4f) -> vec4f {
  let a_head = bitcast<vec2f>(bitcast<vec2u>(a.xz) & vec2u(0xfffff000u));
  let b_head = bitcast<vec2f>(bitcast<vec2u>(b.xz) & vec2u(0xfffff000u));
  let a_tail = ${opaque()}(a.xz - a_head);
  let b_tail = ${opaque()}(b.xz - b_head);
  let product = ${opaque()}(a.xz * b.xz);
  let of_heads = ${opaque()}(a_head * b_head - product);
  let error = ${opaque()}(${opaque()}(of_heads + a_head * b_tail) + a_tail * b_head);
  return vec4f(product, error + a_tail * b_tail + a.xz * b.yw + a.yw * (b.xz + b.yw)).xzyw;
}`;

/** Moves all that it can of the low parts into the high ones. */
export const renormalized = (): Source => fn('df64_renormalize')`(a: vec4f) -> vec4f {
  let high = vec4f(a.xz, 0.0, 0.0).xzyw;
  return ${pairSum()}(high, vec4f(${opaque()}(a.yw), 0.0, 0.0).xzyw);
}`;

/** Of two complex numbers. It roughly renormalises, or the low parts of a long computation would grow and lose digits. */
export const complexPairProduct = (): Source => fn('df64_complex_product')`(a: vec4f, b: vec4f) -> vec4f {
  let product = ${pairSum()}(${pairProduct()}(a, b.xyxy), ${pairProduct()}(a.zwxy, vec4f(-b.zw, b.zw)));
  let low = ${opaque()}(product.yw);
  let high = ${opaque()}(product.xz + low);
  return vec4f(high, low - ${opaque()}(high - product.xz)).xzyw;
}`;

/** The high and the low part of a double. */
export const splitDouble = (value: number): [high: number, low: number] => [
  Math.fround(value),
  Math.fround(value - Math.fround(value)),
];
