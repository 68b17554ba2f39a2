/** Bins of equal width. The bounds may be `Scalar`s, so all that follows from them is worked out on the device. */
import type { Call } from '../../src/call/call.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { Conversion } from '../../src/functors/convert.js';
import { type Extent, sizeOf } from '../../src/ranges/range.js';
import { Scalar } from '../../src/ranges/scalar.js';
import { type ElementType, TypedValue } from '../../src/types/element-type.js';
import { f32, i32, u32 } from '../../src/types/scalars.js';
import { f64 } from '../../src/types/wide/types.js';
import { code } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Binning } from '../kernels/histogram.js';
import type { Arguments } from './arguments.js';
import { f32Bins, f64Bins } from '../dispatch/bins/float.js';
import { integerBins } from '../dispatch/bins/integer.js';

/** Checks the bounds, and returns what makes the binning once the call has begun. */
export function evenBins(
  args: Arguments,
  type: ElementType,
  { lower, upper }: { lower?: unknown; upper?: unknown },
  bins: Extent,
): (call: Call) => Binning {
  const { order, flat, size } = type.traits;
  if (!order || !flat) {
    const problem = `${type.name} cannot be divided evenly; pass samples of a number type, or { edges }.`;
    throw new ImpulseError('type-mismatch', args.call, problem);
  }
  // Types narrower than a word are binned as what they are in WGSL, which leaves the bounds more room.
  const wide = size > 4 ? type : order.isNaN ? f32 : Number(order.lowest) < 0 ? i32 : u32;
  const bound = (name: string, value: unknown): TypedValue | Scalar =>
    args.operand(name, value, value instanceof Scalar || value instanceof TypedValue ? type : wide);
  const highest = wide.traits.order?.highest as number | bigint;
  const closed = !order.isNaN && upper === (typeof highest === 'bigint' ? highest + 1n : highest + 1);
  const [from, to] = [bound('lower', lower), bound('upper', closed ? highest : upper)];
  if (!closed) checkInterval(args.call, from, to);
  if (!order.isNaN) return (call) => integerBins(call, wide, from, to, closed, sizeOf(bins));
  // A plain number keeps all its bits until the edges are rounded.
  const inF64 = (given: unknown, operand: TypedValue | Scalar): Source =>
    typeof given === 'number' ? f64(given) : code`${new Conversion(type, f64)}(${operand})`;
  return (call) => (wide === f32 ? f32Bins : f64Bins)(call, inF64(lower, from), inF64(upper, to), bins);
}

/** An interval that only the device knows may be empty, and then nothing is counted. */
function checkInterval(call: string, lower: TypedValue | Scalar, upper: TypedValue | Scalar): void {
  if (lower instanceof Scalar || upper instanceof Scalar) return;
  const [from, to] = [lower.value, upper.value] as (number | bigint)[];
  if (from > -Infinity && from < to && to < Infinity) return;
  const problem = `lower is ${show(from)} and upper is ${show(to)}; pass finite bounds, the lower one first.`;
  throw new ImpulseError('invalid-argument', call, problem);
}
