/** Tests of a whole range. */
import type { Call } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import { logicalAnd, logicalOr } from '../../src/functors/arithmetic.js';
import type { Readable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Bool, bool } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { type Predicate, satisfies } from '../arguments/condition.js';
import { type Condition, not, outcomes } from '../dispatch/condition.js';
import { reduceToScalar } from '../dispatch/reduce.js';
import { reductionOf } from '../arguments/reduction.js';

/**
 * Whether every element satisfies `predicate`. It is true of an empty range.
 *
 * @example
 * await allOf(gpu.vector(f32, [1, 2, -3]), functor({ v: f32 }, bool)`v > 0`); // => false
 */
export function allOf<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<Bool> {
  const args = new Arguments('allOf', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => foldOutcomes(call, condition, logicalAnd));
}

/** Whether some element satisfies `predicate`. It is false of an empty range. */
export function anyOf<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<Bool> {
  const args = new Arguments('anyOf', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => foldOutcomes(call, condition, logicalOr));
}

/** Whether no element satisfies `predicate`. It is true of an empty range. */
export function noneOf<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<Bool> {
  const args = new Arguments('noneOf', options);
  const condition = satisfies(args, args.input('input', input), predicate);
  return args.run((call) => holdsNowhere(call, condition));
}

/** @internal */
export const holdsNowhere = (call: Call, condition: Condition): Scalar<Bool> =>
  foldOutcomes(call, not(condition), logicalAnd);

function foldOutcomes(call: Call, condition: Condition, op: unknown): Scalar<Bool> {
  return reduceToScalar(call, outcomes(condition), condition.extent, reductionOf(call.name, bool, { op }));
}
