/** What the algorithms that are reductions share. */
import type { Call } from '../../src/call/call.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { reduceInto, type Reduction } from '../kernels/reduce.js';
import type { Arguments } from '../arguments/arguments.js';
import { reductionOf } from '../arguments/reduction.js';

/** @internal */
export const FOLD_OPTIONS = ['op', 'init'];

/** @internal The reduction that a call's options ask for. */
export function foldOf(
  args: Arguments,
  options: { op?: unknown; init?: unknown },
  type: ElementType,
): Reduction {
  const reduction = reductionOf(args.call, type, options);
  args.use([reduction.op, reduction.start]);
  return reduction;
}

/** @internal `T` must be the reduction's type. */
export function foldToScalar<T extends ElementType>(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
): Scalar<T> {
  const result = call.scalar(reduction.type as T);
  reduceInto(call, input, extent, reduction, result.cell);
  return result;
}
