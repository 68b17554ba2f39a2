import type { Call } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import type { Readable } from '../../src/ranges/range.js';
import type { Operand, Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { fn } from '../../src/codegen/code.js';
import type { Reduction } from '../kernels/reduction.js';
import { Arguments } from '../arguments/arguments.js';
import { type Condition, equals, type Predicate, satisfies } from '../arguments/condition.js';
import { foldToScalar } from '../dispatch/reduce.js';
import { reductionOf } from '../arguments/reduction.js';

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

/** @internal */
export function countWhere(call: Call, condition: Condition): Scalar<U32> {
  return foldToScalar(call, condition.tested, condition.extent, tally(call, condition));
}

/** @internal The sum that counts the tested elements that pass. */
export function tally(call: Call, { tested, test }: Condition): Reduction {
  const lift = fn('one_if_passes')`(item: ${tested.type}) -> u32 { return u32(${test}(item)); }`;
  return { ...reductionOf(call.name, u32, {}), lift };
}
