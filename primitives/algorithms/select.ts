import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { U32 } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { copyWhere } from '../dispatch/compact.js';

/**
 * Copies the elements that satisfy `predicate` to the front of `output`, in order, and counts them. If they do not
 * fit, the next read of the output or the count rejects.
 *
 * @example
 * const count = copyIf(x, positives, functor({ v: f32 }, bool)`v > 0`);
 */
export function copyIf<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  const args = new Arguments('copyIf', options, ['stencil']);
  args.output('output', output, args.input('input', input).type);
  const condition = satisfies(args, input, predicate, options);
  return args.run((call) => copyWhere(call, condition, input, output));
}
