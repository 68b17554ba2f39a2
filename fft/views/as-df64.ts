/**
 * Takes f64 data into df64 and back. Pairs of f32 have only f32's range, so each array that is transformed on its own is
 * first divided by a power of two near its largest element, and its results are multiplied by the same.
 */
import { hullOf } from '../../iterators/as-strided.js';
import { Computed, Constant, reaching } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import type { Call } from '../../src/call/call.js';
import { code, fn, list } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { product } from '../../src/core/math.js';
import type { Range, Reaching } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { renormalized } from '../../src/types/wide/double-float.js';
import { f64 } from '../../src/types/wide/types.js';
import {
  complexDf64,
  df64,
  exponentField,
  LOWEST_FIELD,
  NOT_FINITE,
  pairFromF64,
  pairToF64,
} from '../math/df64.js';
import { add, div, mod, mul } from '../math/indices.js';

/** A row-major array of real or complex f64. */
export interface Shaped {
  readonly range: Range;
  readonly shape: readonly number[];
}

/**
 * Views in df64 of one or two `operands`, and of a `result` that is linear in each and mixes their elements along `axes`.
 * Along any other axis, an operand has the result's size or 1. An array that holds an infinity or a NaN gives NaNs.
 */
export function asDf64(
  call: Call,
  axes: readonly number[],
  operands: readonly Shaped[],
  result: Shaped,
): [operands: readonly Range[], result: Range] {
  const peaks = operands.map((operand) => findPeaks(call, operand, axes));
  const converted = operands.map(({ range, shape }, k) => {
    const isReal = range.type === f64;
    const type = isReal ? df64() : complexDf64();
    const parts = (isReal ? ['value'] : ['value.x', 'value.y']).map(
      (part) => code`${pairFromF64()}(${part}, peak)`,
    );
    const read = fn('to_df64')`(value: ${range.type}, i: u32) -> ${type} {
      let peak = ${peakOf(peaks[k], shape)};
      return ${type}(${list(parts)});
    }`;
    return new Mapped(range, type, { read, indexed: true });
  });

  const { range, shape } = result;
  const isReal = range.type === f64;
  const type = isReal ? df64() : complexDf64();
  const parts = (isReal ? ['pairs.xy'] : ['pairs.xy', 'pairs.zw']).map(
    (part) => code`select(${pairToF64()}(${part}, shift), vec2u(0u, 0x7ff80000u), is_nan)`,
  );
  const write = fn('from_df64')`(value: ${type}, i: u32) -> ${range.type} {
    ${peaks.map((peak, k) => code`let peak${k} = ${peakOf(peak, shape)};`)}
    let shift = ${peaks.map((_, k) => `(peak${k} - 1023)`).join(' + ')};
    let is_nan = ${peaks.map((_, k) => `(peak${k} == ${NOT_FINITE})`).join(' | ')};
    let pairs = ${renormalized()}(value${isReal && '.xyxy'});
    return ${range.type}(${list(parts)});
  }`;
  return [converted, new Mapped(range, type, { write, indexed: true })];
}

/** The largest exponent field along `axes`, counted from the lowest, in an array whose size is 1 along those. */
function findPeaks(call: Call, { range, shape }: Shaped, axes: readonly number[]): Shaped {
  const folded = shape.map((size, axis) => (axes.includes(axis) ? 1 : size));
  const peaks = call.scratch(u32, product(folded));
  const { index, reach } = locatePeaks({ range: peaks, shape: folded }, shape);
  const field = exponentField();
  // Few elements raise their peak, so most only load it.
  const store = code`let field = u32(${range.type === f64 ? code`${field}(value)` : code`max(${field}(value.x), ${field}(value.y))`} + ${-LOWEST_FIELD});
    if (field > ${peaks.load}(${index})) { _ = ${peaks.atomic('atomicMax', index, 'field')}; }`;
  moveElements(call, new Constant(u32(0), peaks), peaks, peaks);
  moveElements(call, range, new Computed('peak', range.type, range, { store, reach }), range);
  return { range: peaks, shape: folded };
}

/** An expression for the peak that belongs to element `i` of an array of this shape. */
function peakOf(peaks: Shaped, shape: readonly number[]): Source {
  const { index, reach } = locatePeaks(peaks, shape);
  return code`(i32(${reaching(peaks.range, reach)}(${index})) - ${-LOWEST_FIELD})`;
}

function locatePeaks(peaks: Shaped, shape: readonly number[]): { index: string; reach: Reaching['reach'] } {
  const axes = shape.map((size, axis) => ({
    size,
    stride: peaks.shape[axis] === 1 ? 0 : product(peaks.shape.slice(axis + 1)),
  }));
  const terms = axes.flatMap(({ size, stride }, axis) => {
    const quotient = div('i', Math.max(1, product(shape.slice(axis + 1))));
    return stride === 0
      ? []
      : mul(product(shape.slice(0, axis)) === 1 ? quotient : mod(quotient, size), stride);
  });
  return { index: add(...terms), reach: (first, end) => [[peaks.range, ...hullOf(axes, 0, first, end)]] };
}
