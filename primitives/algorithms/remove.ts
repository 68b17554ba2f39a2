/** Algorithms that drop some elements and keep the order of the rest. Each gives the number that remain. */
import type { CallOptions } from '../../src/api/context.js';
import type { Mutable, Readable, Writable } from '../../src/ranges/range.js';
import type { Operand, Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { U32 } from '../../src/types/scalars.js';
import { copyWhere, keepWhere } from '../dispatch/compact.js';
import { Arguments, IN_PLACE } from '../arguments/arguments.js';
import { equals, type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { not } from '../dispatch/condition.js';

/** Moves the elements that do not equal `value` to the front, in order, and counts them. */
export function remove<T extends ElementType>(
  range: Mutable<T>,
  value: NoInfer<Operand<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('remove', options);
  const unwanted = equals(args, args.mutable('the range', range), 'value', value);
  return args.run((call) => keepWhere(call, not(unwanted), [range]));
}

/**
 * Moves the elements that fail `predicate` to the front, in order, and counts them.
 *
 * @example
 * const alive = take(particles, removeIf(particles, isDead));
 */
export function removeIf<T extends ElementType, S extends ElementType = T>(
  range: Mutable<T>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  const args = new Arguments('removeIf', options, ['stencil']);
  const unwanted = satisfies(args, args.mutable('the range', range), predicate, options);
  return args.run((call) => keepWhere(call, not(unwanted), [range]), IN_PLACE);
}

/** Copies the elements that do not equal `value` to the front of `output`, in order, and counts them. */
export function removeCopy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  value: NoInfer<Operand<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('removeCopy', options);
  args.output('output', output, args.input('input', input).type);
  const unwanted = equals(args, input, 'value', value);
  return args.run((call) => copyWhere(call, not(unwanted), input, output));
}

/** Copies the elements that fail `predicate` to the front of `output`, in order, and counts them. */
export function removeCopyIf<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  const args = new Arguments('removeCopyIf', options, ['stencil']);
  args.output('output', output, args.input('input', input).type);
  const unwanted = satisfies(args, input, predicate, options);
  return args.run((call) => copyWhere(call, not(unwanted), input, output));
}
