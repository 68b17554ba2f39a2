import { ImpulseError, show } from '../core/errors.js';
import type { Source } from '../codegen/source.js';
import { spell } from '../types/constant.js';
import { TypedValue } from '../types/element-type.js';
import { Fragment } from './fragment.js';

/**
 * A typed value as a compile-time constant, for where WGSL needs one, such as an array's size, or where a compiler
 * gains by one, such as the bound of a loop to unroll. Each new value compiles a new kernel.
 *
 * @example
 * const taps = literal(u32(3));
 * const last = functor({ v: f32 }, f32)`var window: array<f32, ${taps}>; window[${taps} - 1] = v; return window[2];`;
 * await reduce(map(gpu.vector(f32, [7]), last)); // => 7
 */
export function literal(value: TypedValue): Fragment {
  if (!(value instanceof TypedValue)) {
    const problem = `the value is ${show(value)}; pass a typed value, as in literal(u32(16)).`;
    throw new ImpulseError('invalid-argument', 'literal', problem);
  }
  const { type, parameter } = value;
  const constant = spell(type, value.value);
  if (constant === undefined) {
    const problem = `the value is ${show(value.value)}, but a WGSL constant must be finite; interpolate it without literal.`;
    throw new ImpulseError('invalid-argument', 'literal', problem);
  }
  const parts = ['literal', type, Array.from(parameter.words).join()];
  const source: Source = { parts: () => parts, emit: (out) => out.text(constant) };
  return new Fragment(source, { typing: type });
}
