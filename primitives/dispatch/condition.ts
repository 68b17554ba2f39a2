/** A test of each position of a range, and the simple things to do with one. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { plus } from '../../src/functors/arithmetic.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { builtinReduction, type Reduction } from '../kernels/reduction.js';
import { moveElements } from './for-each.js';
import { inOneBinding } from './lengths.js';
import { reduceToScalar } from './reduce.js';

/** @internal */
export interface Condition {
  readonly tested: Range;
  /** `fn(element of tested) -> bool` */
  readonly test: Source;
  readonly extent: Extent;
}

/** @internal Where a range of `bool` is true. */
export function isSet(flags: Range, extent: Extent): Condition {
  return { tested: flags, test: fn('is_set')`(flag: bool) -> bool { return flag; }`, extent };
}

/** @internal */
export function not(condition: Condition): Condition {
  const { tested, test } = condition;
  return { ...condition, test: fn('fails')`(item: ${tested.type}) -> bool { return !${test}(item); }` };
}

/** @internal The results of the test, as a range of `bool`. */
export const outcomes = ({ tested, test }: Condition): Range => new Mapped(tested, bool, { read: test });

/** @internal The sum that counts the tested elements that pass. */
export function countOfPassing(call: Call, { tested, test }: Condition): Reduction {
  const lift = fn('one_if_passes')`(item: ${tested.type}) -> u32 { return u32(${test}(item)); }`;
  return { ...builtinReduction(call.name, u32, plus), lift };
}

/** @internal How many of the tested elements pass. */
export function countWhere(call: Call, condition: Condition): Scalar<U32> {
  return reduceToScalar(call, condition.tested, condition.extent, countOfPassing(call, condition));
}

/** @internal `output[i] = input[i]` where the condition holds. Elsewhere neither is touched. */
export function moveWhere(call: Call, condition: Condition, input: Range, output: Range): void {
  const [extent] = inOneBinding(call, [condition.extent]);
  const store = code`if (value) { ${output.store}(i, ${input.load}(i)); }`;
  moveElements(
    call,
    outcomes(condition),
    new Computed('if_selected', bool, extent, { store, reach: atSameIndex(input, output) }),
    extent,
  );
}
