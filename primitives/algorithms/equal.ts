/** Comparing two ranges, which may differ in length. */
import { Zipped } from '../../iterators/zip.js';
import { logicalAnd } from '../../src/functors/arithmetic.js';
import { type Range, type Readable, sizeOf } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type Bool, bool, type U32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { firstWhere } from './find.js';
import { Arguments } from '../arguments/arguments.js';
import { type Condition, not, outcomes } from '../dispatch/condition.js';
import { equalityOf, type EqualityOptions } from '../arguments/equality.js';
import { reduceToScalar } from '../dispatch/reduce.js';
import { shortest } from '../dispatch/lengths.js';
import { reductionOf } from '../arguments/reduction.js';

/**
 * Whether two ranges have the same length and equal elements.
 *
 * @example
 * await equal(gpu.vector(u32, [0, 1, 2]), counting(u32, 3)); // => true
 */
export function equal<A extends ElementType, B extends ElementType>(
  a: Readable<A>,
  b: Readable<B>,
  options: NoInfer<EqualityOptions<A, B>> = {},
): Scalar<Bool> {
  const args = new Arguments('equal', options, ['equal']);
  const agree = agreement(args, a, b, options);
  const sameLength = code`(${sizeOf(a)} == ${sizeOf(b)})`;
  const all = { ...reductionOf(args.call, bool, { op: logicalAnd }), start: sameLength, seeded: true };
  return args.run((call) => reduceToScalar(call, outcomes(agree), agree.extent, all));
}

/**
 * The first position at which two ranges differ, or the length of the shorter.
 *
 * @example
 * await mismatch(gpu.vector(u32, [0, 1, 5]), counting(u32, 3)); // => 2
 */
export function mismatch<A extends ElementType, B extends ElementType>(
  a: Readable<A>,
  b: Readable<B>,
  options: NoInfer<EqualityOptions<A, B>> = {},
): Scalar<U32> {
  const args = new Arguments('mismatch', options, ['equal']);
  const agree = agreement(args, a, b, options);
  return args.run((call) => firstWhere(call, not(agree)));
}

function agreement(args: Arguments, a: Range, b: Range, options: { equal?: unknown }): Condition {
  const pairs = new Zipped([args.input('a', a), args.input('b', b)], shortest(a, b));
  const same = equalityOf(args, options, a.type, b.type);
  const test = fn('agree')`(pair: ${pairs.type}) -> bool { return ${same}(pair._0, pair._1); }`;
  return { tested: pairs, test, extent: pairs };
}
