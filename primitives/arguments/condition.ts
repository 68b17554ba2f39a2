/** The arguments that test each position of a range: a predicate, a predicate on a stencil, or a value. */
import type { CallOptions } from '../../src/api/context.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import type { Range, Readable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { areEqual } from '../../src/types/order.js';
import { type Bool, bool } from '../../src/types/scalars.js';
import { fn } from '../../src/codegen/code.js';
import type { Condition } from '../dispatch/condition.js';
import type { Arguments } from './arguments.js';

/** A functor that tests an element. On a range of `bool`, `identity` is one. */
export type Predicate<T extends ElementType> = FunctorOf<[T], Bool>;

/** Options of the algorithms that can test one range and act on another. */
export interface StencilOptions<S extends ElementType> extends CallOptions {
  /** A range of the same length, whose elements the predicate tests in place of the input's. */
  stencil?: Readable<S>;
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
