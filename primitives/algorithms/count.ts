import type { CallOptions } from '../../src/api/context.js';
import type { Readable } from '../../src/ranges/range.js';
import type { Operand, Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { U32 } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { equals, type Predicate, satisfies } from '../arguments/condition.js';
import { countWhere } from '../dispatch/condition.js';

/**
 * How many elements equal `value`.
 *
 * @example
 * await count(gpu.vector(u32, [7, 1, 7]), 7); // => 2
 */
export function count<T extends ElementType>(
  input: Readable<T>,
  value: NoInfer<Operand<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('count', options);
  const condition = equals(args, args.input('input', input), 'value', value);
  return args.run((call) => countWhere(call, condition));
}

/**
 * How many elements satisfy `predicate`.
 *
 * @example
 * await countIf(gpu.vector(f32, [-1, 2, 3]), functor({ v: f32 }, bool)`v > 0`); // => 2
 */
export function countIf<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('countIf', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => countWhere(call, condition));
}
