/** Linear searches. Each gives the lowest position that matches, or the length if none does. */
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import { minimum } from '../../src/functors/arithmetic.js';
import { type Readable, sizeOf } from '../../src/ranges/range.js';
import type { Operand, Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { fn } from '../../src/codegen/code.js';
import { Arguments } from '../arguments/arguments.js';
import { equals, type Predicate, satisfies } from '../arguments/condition.js';
import { type Condition, not } from '../dispatch/condition.js';
import { reduceToScalar } from '../dispatch/reduce.js';
import { reductionOf } from '../arguments/reduction.js';

/** The position of the first element that equals `value`, or the length. */
export function find<T extends ElementType>(
  input: Readable<T>,
  value: NoInfer<Operand<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('find', options);
  const condition = equals(args, args.input('input', input), 'value', value);
  return args.run((call) => firstWhere(call, condition));
}

/**
 * The position of the first element that satisfies `predicate`, or the length.
 *
 * @example
 * const quietStart = take(samples, findIf(samples, functor({ v: f32 }, bool)`abs(v) > 0.1`));
 */
export function findIf<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('findIf', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => firstWhere(call, condition));
}

/** The position of the first element that fails `predicate`, or the length. */
export function findIfNot<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('findIfNot', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => firstWhere(call, not(condition)));
}

/** @internal */
export function firstWhere(call: Call, { tested, test, extent }: Condition): Scalar<U32> {
  const read = fn('position_if_passes')`(item: ${tested.type}, i: u32) -> u32 {
    return select(0xffffffffu, i, ${test}(item));
  }`;
  const lowest = {
    ...reductionOf(call.name, u32, { op: minimum }),
    start: sizeOf(extent),
    seeded: true,
  };
  return reduceToScalar(call, new Mapped(tested, u32, { read, indexed: true }), extent, lowest);
}
