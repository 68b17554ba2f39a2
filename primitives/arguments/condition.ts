/** A test of each position of a range: by a predicate, by a predicate on a stencil, or against a value. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import type { Extent, Range, Readable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { areEqual } from '../../src/types/order.js';
import { type Bool, bool } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { moveElements } from '../dispatch/for-each.js';
import type { Arguments } from './arguments.js';
import { settle } from '../dispatch/lengths.js';

/** A functor that tests an element. On a range of `bool`, `identity` is one. */
export type Predicate<T extends ElementType> = FunctorOf<[T], Bool>;

/** Options of the algorithms that can test one range and act on another. */
export interface StencilOptions<S extends ElementType> extends CallOptions {
  /** A range of the same length, whose elements the predicate tests in place of the input's. */
  stencil?: Readable<S>;
}

/** @internal */
export interface Condition {
  readonly tested: Range;
  /** `fn(element of tested) -> bool` */
  readonly test: Source;
  readonly extent: Extent;
}

/** @internal `predicate` of the stencil or else of `input`, over the length that these share with any `output`. */
export function satisfies(
  args: Arguments,
  input: Range,
  predicate: unknown,
  { stencil }: { stencil?: unknown } = {},
  output?: Range,
): Condition {
  const other = stencil === undefined ? undefined : args.input('stencil', stencil);
  const tested = other ?? input;
  const { callee } = args.functor('the predicate', predicate, [tested.type], bool);
  return { tested, test: callee, extent: args.extent([input, other], output) };
}

/** @internal Whether an element is `equalTo` the value that errors call `name`. */
export function equals(
  args: Arguments,
  input: Range,
  name: string,
  value: unknown,
  output?: Range,
): Condition {
  const { type } = input;
  const test = fn('is_wanted')`(item: ${type}) -> bool {
    return ${areEqual(type)}(item, ${args.operand(name, value, type)});
  }`;
  return { tested: input, test, extent: args.extent([input], output) };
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

/** @internal `output[i] = input[i]` where the condition holds. Elsewhere neither is touched. */
export function moveWhere(call: Call, condition: Condition, input: Range, output: Range): void {
  const [extent] = settle(call, [condition.extent]);
  const store = code`if (value) { ${output.store}(i, ${input.load}(i)); }`;
  moveElements(
    call,
    outcomes(condition),
    new Computed('if_selected', bool, extent, { store, reach: atSameIndex(input, output) }),
    extent,
  );
}
