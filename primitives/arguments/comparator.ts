import { checkFlag } from '../../src/core/arguments.js';
import type { CallOptions } from '../../src/api/context.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import { less } from '../../src/functors/comparisons.js';
import type { ElementType } from '../../src/types/element-type.js';
import { comesBefore } from '../../src/types/order.js';
import { type Bool, bool } from '../../src/types/scalars.js';
import { fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Arguments } from './arguments.js';
import { functorArgument } from './functor-argument.js';

/** Options of the algorithms that rank elements. */
export interface CompareOptions<T extends ElementType> extends CallOptions {
  /** Whether the first argument comes before the second: a strict weak order. The default is `less`. */
  compare?: FunctorOf<[T, T], Bool>;
}

/** Options of the algorithms that sort, or that expect sorted input. */
export interface OrderOptions<T extends ElementType> extends CompareOptions<T> {
  /** Reverses the order. Equal elements still keep theirs. */
  descending?: boolean;
}

/** @internal */
export const ORDER_OPTIONS = ['compare', 'descending'];

/** @internal */
export interface Comparator {
  /** `fn(a: T, b: T) -> bool` */
  readonly before: Source;
  /** Set if it is the type's own order, or the reverse. */
  readonly natural?: 'ascending' | 'descending';
}

/** @internal `less` and `greater` become the total order that has a place for NaN. */
export function comparatorOf(
  call: string,
  type: ElementType,
  { compare = less, descending }: { compare?: unknown; descending?: unknown },
): Comparator {
  const { callee, facts } = functorArgument(call, 'compare', compare, [type, type], bool);
  const flipped = checkFlag(call, 'descending', descending) !== (facts.order === 'descending');
  const forward = facts.order ? comesBefore(type) : callee;
  return {
    before: flipped ? swapped(forward, type) : forward,
    natural: facts.order && (flipped ? 'descending' : 'ascending'),
  };
}

/** @internal The `before` of a call's options. */
export function orderOf(
  args: Arguments,
  options: { compare?: unknown; descending?: unknown },
  type: ElementType,
): Source {
  return args.use(comparatorOf(args.call, type, options).before);
}

/** @internal The opposite order. */
export function swapped(before: Source, type: ElementType): Source {
  return fn('comes_after')`(a: ${type}, b: ${type}) -> bool { return ${before}(b, a); }`;
}
