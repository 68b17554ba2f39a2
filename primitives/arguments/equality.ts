import type { CallOptions } from '../../src/api/context.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import { equalTo } from '../../src/functors/comparisons.js';
import type { ElementType } from '../../src/types/element-type.js';
import { areEqual } from '../../src/types/order.js';
import { type Bool, bool } from '../../src/types/scalars.js';
import type { Source } from '../../src/codegen/source.js';
import type { Arguments } from './arguments.js';

/** Options of the algorithms that ask whether two elements are the same. */
export interface EqualityOptions<A extends ElementType, B extends ElementType = A> extends CallOptions {
  /** The default is `equalTo`, under which -0 equals +0 and a NaN equals nothing. */
  equal?: FunctorOf<[A, B], Bool>;
}

/** @internal `fn(a: A, b: B) -> bool` */
export function equalityOf(
  args: Arguments,
  { equal = equalTo }: { equal?: unknown },
  a: ElementType,
  b = a,
): Source {
  if (equal === equalTo && a === b) return areEqual(a);
  return args.functor('equal', equal, [a, b], bool).callee;
}
