import type { CallOptions } from '../../src/api/context.js';
import { plus } from '../../src/functors/arithmetic.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import { type Operand, toOperand } from '../../src/ranges/scalar.js';
import { type ElementType, typedValue } from '../../src/types/element-type.js';
import type { Reduction } from '../kernels/reduce.js';
import { functorArgument } from './functor-argument.js';

/** Options of the reductions and scans. */
export interface FoldOptions<T extends ElementType> extends CallOptions {
  /** An associative operator; the default is `plus`. It need not commute or have an identity. */
  op?: FunctorOf<[T, T], ResultFor<T>>;
  /** Folded in once, ahead of the elements. Without it, the fold of nothing is a built-in `op`'s identity, or zero. */
  init?: Operand<T>;
}

/** @internal */
export function reductionOf(
  call: string,
  type: ElementType,
  { op = plus, init }: { op?: unknown; init?: unknown },
): Reduction {
  const { callee, facts } = functorArgument(call, 'op', op, [type, type], type);
  const seeded = init !== undefined;
  const start = seeded ? toOperand(call, 'init', type, init) : typedValue(type, facts.identity);
  const { commutative, exact, addsWords } = facts;
  return { type, op: callee, commutative, exact, addsWords, start, seeded };
}
