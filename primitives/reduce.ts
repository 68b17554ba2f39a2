import { checkOptions } from '../src/arguments.js';
import { runCall } from '../src/call.js';
import { checkRange, type Readable } from '../src/ranges/range.js';
import type { Scalar } from '../src/scalar.js';
import type { ElementType } from '../src/types/element-type.js';
import { reduceInto } from './kernels/reduce.js';
import { type FoldOptions, reductionOf } from './reduction.js';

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
  checkOptions('reduce', options, ['op', 'init', 'on']);
  checkRange('reduce', 'input', input, 'read');
  const reduction = reductionOf('reduce', input.type, options);
  return runCall(
    'reduce',
    { reads: { input }, others: [reduction.op, reduction.start], on: options.on },
    (call) => {
      const result = call.scalar(input.type);
      reduceInto(call, input, input, reduction, result.cell);
      return result;
    },
  );
}
