import type { Readable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { REDUCTION_OPTIONS, reductionArgument, type FoldOptions } from '../arguments/reduction.js';
import { reduceToScalar } from '../dispatch/reduce.js';
import { Arguments } from '../arguments/arguments.js';

/**
 * Folds a range to one value, by default its sum.
 *
 * @example
 * const loudest = await reduce(levels, { op: maximum });
 */
export function reduce<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<FoldOptions<T>> = {},
): Scalar<T> {
  const args = new Arguments('reduce', options, REDUCTION_OPTIONS);
  const reduction = reductionArgument(args, options, args.input('input', input).type);
  return args.run((call) => reduceToScalar(call, input, input, reduction));
}
