/** Bins of equal width. The bounds may be `Scalar`s, so all that follows from them is worked out on the device. */
import type { Call } from '../../src/call.js';
import { ImpulseError, show } from '../../src/errors.js';
import { type Extent, sizeOf } from '../../src/ranges/range.js';
import { Scalar } from '../../src/scalar.js';
import { type ElementType, TypedValue } from '../../src/types/element-type.js';
import { orderKey } from '../../src/types/order.js';
import { f32, i32, u32 } from '../../src/types/scalars.js';
import { struct } from '../../src/types/struct.js';
import { code, fn } from '../../src/wgsl/code.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { eachIndex, precompute } from '../kernels/each-index.js';
import { type Binning, NO_BIN } from '../kernels/histogram.js';
import type { Arguments } from '../shared/arguments.js';
import { binsBetween } from './between.js';
import { integerBins } from './integer.js';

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
  if (wide === f32) return (call) => floatBins(call, from, to, sizeOf(bins));
  return (call) => tabulatedBins(call, wide, from, to, bins);
}

/** An interval that only the device knows may be empty, and then nothing is counted. */
function checkInterval(call: string, lower: TypedValue | Scalar, upper: TypedValue | Scalar): void {
  if (lower instanceof Scalar || upper instanceof Scalar) return;
  const [from, to] = [lower.value, upper.value] as (number | bigint)[];
  if (from > -Infinity && from < to && to < Infinity) return;
  const problem = `lower is ${show(from)} and upper is ${show(to)}; pass finite bounds, the lower one first.`;
  throw new ImpulseError('invalid-argument', call, problem);
}

function floatBins(call: Call, lower: Source, upper: Source, bins: Source): Binning {
  const Scale = struct({ first: u32, end: u32, unit: f32, lower: f32, width: f32, bins: u32, density: f32 });
  const keyOf = (value: Part): Part => orderKey(f32, value)[0];
  const measure = fn('measure_bins')`(lower: f32, upper: f32, bins: u32) -> ${Scale} {
    if (bins == 0u) { return ${Scale}(); }
    // A power of two keeps the width and its products in range, and rounds nothing.
    let magnitude = max(abs(lower), abs(upper));
    let unit = select(select(1.0, 0x1p-64f, magnitude > 1e18), 0x1p64f, magnitude < 1e-18);
    let width = upper * unit - lower * unit;
    return ${Scale}(${keyOf('lower')}, ${keyOf('upper')}, unit, lower * unit, width, bins, f32(bins) / width);
  }`;
  const binOf = fn('float_bin')`(sample: f32, scale: ${Scale}) -> u32 {
    let key = ${keyOf('sample')};
    let offset = sample * scale.unit - scale.lower;
    // The density is rounded, which could put a sample that is on an edge in the bin below. Products decide instead.
    let nearest_edge = floor(offset * scale.density + 0.5);
    let bin = nearest_edge - f32(offset * f32(scale.bins) < nearest_edge * scale.width);
    return select(${NO_BIN}, min(u32(bin), scale.bins - 1u), key >= scale.first && key < scale.end);
  }`;
  return { setting: precompute(call, Scale, code`${measure}(${lower}, ${upper}, ${bins})`), binOf };
}

/** For a float whose arithmetic is emulated: the edges are worked out once, and samples are only compared. */
function tabulatedBins(call: Call, type: ElementType, lower: Source, upper: Source, bins: Extent): Binning {
  const { traits } = type;
  const { operators } = traits;
  const edgeAt = fn('edge_at')`(i: u32, bins: u32) -> ${type} {
    let lower = ${lower};
    let upper = ${upper};
    if (i == 0u) { return lower; }
    if (i >= bins) { return upper; }
    let width = ${operators?.minus?.('upper', 'lower')};
    let multiple = ${operators?.multiplies?.('width', traits.fromIndex?.('i'))};
    let offset = ${operators?.divides?.('multiple', traits.fromIndex?.('bins'))};
    return ${operators?.plus?.('lower', 'offset')};
  }`;
  const edges = call.scratch(type, bins.length + 1);
  eachIndex(call, edges, code`${edges.store}(i, ${edgeAt}(i, ${sizeOf(bins)}));`);
  return binsBetween(edges, sizeOf(bins));
}
