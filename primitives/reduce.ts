import type { Readable } from '../src/ranges/range.js';
import type { Scalar } from '../src/scalar.js';
import type { ElementType } from '../src/types/element-type.js';
import { FOLD_OPTIONS, foldOf, foldToScalar } from './shared/fold.js';
import { Inputs } from './shared/inputs.js';
import type { FoldOptions } from './shared/reduction.js';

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
  const args = new Inputs('reduce', options, FOLD_OPTIONS);
  const reduction = foldOf(args, options, args.input('input', input).type);
  return args.run((call) => foldToScalar(call, input, input, reduction));
}
