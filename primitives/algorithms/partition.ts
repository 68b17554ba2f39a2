/** Splitting by a predicate: the elements that satisfy it come first, and both parts keep their order. */
import { Computed } from '../../iterators/computed.js';
import { reversed } from '../../iterators/strided.js';
import type { CallOptions } from '../../src/api/context.js';
import { type Mutable, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Bool, bool, type U32, u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { moveElements } from '../dispatch/for-each.js';
import { holdsNowhere } from './logical.js';
import { copyWhere } from '../dispatch/compact.js';
import { Arguments, IN_PLACE } from '../arguments/arguments.js';
import { bisect } from '../kernels/bisection.js';
import { type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { isSet, outcomes } from '../dispatch/condition.js';
import { evaluate, type ScalarPair, scalarPair } from '../dispatch/lengths.js';
import { Neighbours } from '../dispatch/neighbours.js';

/**
 * Moves the elements that satisfy `predicate` ahead of the others, stably, and counts them.
 *
 * @example
 * const x = gpu.vector(u32, [1, 2, 3, 4]);
 * await partition(x, functor({ v: u32 }, bool)`v % 2 == 0`); // => 2
 * await x.read(); // => [2, 4, 1, 3]
 */
export function partition<T extends ElementType, S extends ElementType = T>(
  range: Mutable<T>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  const args = new Arguments('partition', options, ['stencil']);
  const condition = satisfies(args, args.mutable('the range', range), predicate, options);
  const { extent } = condition;
  return args.run((call) => {
    // The boundary is not known until the end, so the two parts fill the scratch from opposite ends.
    const spare = call.scratch(range.type, extent.length);
    const count = copyWhere(call, condition, range, spare, reversed(spare));
    // Loads go in order and stores jump, since only stores can jump between any number of pages.
    const store = code`let behind = ${uint('length', spare.length)} - 1u - i;
      let place = select(${count} + behind, i, i < ${count});
      if (place < ${sizeOf(extent)}) { ${range.bits().store}(place, value); }`;
    const parts = spare.bits();
    moveElements(call, parts, new Computed('partitioned', parts.type, spare, { store }), spare);
    return count;
  }, IN_PLACE);
}

/**
 * Copies the elements that satisfy `predicate` to the front of `selected` and the others to the front of `rejected`,
 * in order, and counts both.
 */
export function partitionCopy<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  selected: Writable<NoInfer<T>>,
  rejected: Writable<NoInfer<T>>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): ScalarPair {
  const args = new Arguments('partitionCopy', options, ['stencil']);
  const { type } = args.input('input', input);
  args.output('selected', selected, type);
  args.output('rejected', rejected, type);
  const condition = satisfies(args, input, predicate, options);
  return args.run((call) => {
    const count = copyWhere(call, condition, input, selected, rejected);
    return scalarPair(count, evaluate(call, u32, code`${sizeOf(condition.extent)} - ${count}`));
  });
}

/** In a partitioned range, the position of the first element that fails `predicate`, by binary search. */
export function partitionPoint<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<U32> {
  const args = new Arguments('partitionPoint', options);
  const { test } = satisfies(args, args.input('input', input), predicate);
  const search = fn('partition_point')`(first: u32, end: u32) -> u32 {
    ${bisect(input, 'first', 'end', (item) => code`${test}(${item})`)}
  }`;
  return args.run((call) => evaluate(call, u32, code`${search}(0u, ${sizeOf(input)})`));
}

/** Whether every element that satisfies `predicate` is ahead of every one that does not. */
export function isPartitioned<T extends ElementType>(
  input: Readable<T>,
  predicate: NoInfer<Predicate<T>>,
  options: CallOptions = {},
): Scalar<Bool> {
  const args = new Arguments('isPartitioned', options);
  const passes = outcomes(satisfies(args, args.input('input', input), predicate));
  const isLate = fn('is_late')`(previous: bool, current: bool) -> bool { return current & !previous; }`;
  return args.run((call) => holdsNowhere(call, isSet(new Neighbours(passes, bool, isLate, 'false'), input)));
}
