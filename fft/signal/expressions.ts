/** WGSL expressions that work alike on real and complex numbers. */
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Arithmetic } from '../math/arithmetic.js';

/** Vector types have no operators among their traits, and take WGSL's own. */
const binary =
  (operator: 'plus' | 'minus' | 'multiplies', symbol: string) =>
  (type: ElementType, a: Part, b: Part): Source =>
    code`(${type.traits.operators?.[operator]?.(a, b) ?? code`${a} ${symbol} ${b}`})`;

export const add = /* @__PURE__ */ binary('plus', '+');
export const subtract = /* @__PURE__ */ binary('minus', '-');
export const multiply = /* @__PURE__ */ binary('multiplies', '*');

/** `value`, which is real or complex, times a real `factor`. */
export function timesReal(math: Arithmetic, type: ElementType, value: Part, factor: Part): Source {
  const { real } = math;
  if (type === real) return multiply(real, value, factor);
  return code`${fn('times_real')`(z: ${type}, factor: ${real}) -> ${type} {
    return ${math.make(multiply(real, 'z.x', 'factor'), multiply(real, 'z.y', 'factor'))};
  }`}(${value}, ${factor})`;
}

/** `fn(z: complex) -> real` */
export function squaredMagnitude({ real, complex }: Arithmetic): Source {
  return fn('squared_magnitude')`(z: ${complex}) -> ${real} {
    return ${add(real, multiply(real, 'z.x', 'z.x'), multiply(real, 'z.y', 'z.y'))};
  }`;
}

/** The `u32` expression `whole` as a real number. */
export const toReal = ({ real }: Arithmetic, whole: Part): Source => code`${real.traits.fromIndex?.(whole)}`;
