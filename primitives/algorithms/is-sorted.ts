import type { Range, Readable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Bool, bool, type U32 } from '../../src/types/scalars.js';
import type { Source } from '../../src/codegen/source.js';
import { firstWhere } from './find.js';
import { holdsNowhere } from './logical.js';
import { Arguments } from '../arguments/arguments.js';
import { ORDER_OPTIONS, orderOf, type OrderOptions, swapped } from '../arguments/comparator.js';
import { type Condition, isSet } from '../dispatch/condition.js';
import { Neighbours } from '../dispatch/neighbours.js';

/**
 * Whether `sort` with the same options would move nothing.
 *
 * @example
 * await isSorted(gpu.vector(f32, [3, 2, 2]), { descending: true }); // => true
 */
export function isSorted<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<OrderOptions<T>> = {},
): Scalar<Bool> {
  const args = new Arguments('isSorted', options, ORDER_OPTIONS);
  const before = orderOf(args, options, args.input('input', input).type);
  return args.run((call) => holdsNowhere(call, outOfOrder(input, before)));
}

/** The position of the first element that belongs before its predecessor, or the length. */
export function isSortedUntil<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<OrderOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('isSortedUntil', options, ORDER_OPTIONS);
  const before = orderOf(args, options, args.input('input', input).type);
  return args.run((call) => firstWhere(call, outOfOrder(input, before)));
}

function outOfOrder(input: Range, before: Source): Condition {
  return isSet(new Neighbours(input, bool, swapped(before, input.type), 'false'), input);
}
