import { type Operand, toOperand } from '../../src/ranges/scalar.js';
import type { CallOptions } from '../../src/api/context.js';
import { plus } from '../../src/functors/arithmetic.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Reduction, reductionBy } from '../kernels/reduction.js';
import { functorArgument } from './functor-argument.js';
import { Arguments } from './arguments.js';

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
  const bound = functorArgument(call, 'op', op, [type, type], type);
  return reductionBy(type, bound, init === undefined ? undefined : toOperand(call, 'init', type, init));
}

/** @internal */
export const REDUCTION_OPTIONS = ['op', 'init'];

/** @internal The reduction that a call's options ask for. */
export function reductionArgument(
  args: Arguments,
  options: { op?: unknown; init?: unknown },
  type: ElementType,
): Reduction {
  const reduction = reductionOf(args.call, type, options);
  args.use([reduction.op, reduction.start]);
  return reduction;
}
