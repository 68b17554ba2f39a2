import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { BinaryOperator } from '../../src/functors/arithmetic.js';
import { bind, type Bound } from '../../src/functors/bind.js';
import { type ElementType, typedValue } from '../../src/types/element-type.js';

/** What reduce and scan combine: `op` on values of `type`, which `lift`, if given, makes from elements. */
export interface ReductionOp {
  readonly type: ElementType;
  readonly op: Source;
  readonly lift?: Source;
}

export const lifted = ({ lift }: ReductionOp, item: Part): Part => (lift ? code`${lift}(${item})` : item);

/** A fold, and what it starts from. */
export interface Reduction extends ReductionOp {
  readonly commutative?: boolean;
  /** Whether every grouping of the operands gives the same bits. */
  readonly exact?: boolean;
  /** Whether `op` is WGSL's `+` on `u32` or `i32`. */
  readonly addsWords?: boolean;
  /** The result for no elements. */
  readonly start: Source;
  /** Whether `start` is also folded in ahead of the elements. */
  readonly seeded: boolean;
}

export const unseeded = (reduction: Reduction): Reduction => ({
  ...reduction,
  start: typedValue(reduction.type),
  seeded: false,
});

/** The reduction by a functor that is bound to `type`. Any `init` is folded in ahead of the elements. */
export function reductionBy(type: ElementType, { callee, facts }: Bound, init?: Source): Reduction {
  const { commutative, exact, addsWords, identity } = facts;
  const start = init ?? typedValue(type, identity);
  return { type, op: callee, commutative, exact, addsWords, start, seeded: init !== undefined };
}

/** The reduction by a built-in functor, such as `plus`. */
export function builtinReduction(call: string, type: ElementType, op: BinaryOperator): Reduction {
  return reductionBy(type, bind(call, 'op', op, [type, type], type));
}
