/**
 * Even bins of floats. As in NumPy, edge `i` is `lower + i * step` in f64, rounded to the samples' precision, and a
 * sample's bin is decided by comparing it with those edges.
 */
import type { Call } from '../../../src/call/call.js';
import { type Extent, type Range, sizeOf } from '../../../src/ranges/range.js';
import { orderKey } from '../../../src/types/order.js';
import { f32, u32 } from '../../../src/types/scalars.js';
import { struct } from '../../../src/types/struct.js';
import { tuple } from '../../../src/types/tuple.js';
import { f32FromF64 } from '../../../src/types/wide/conversions.js';
import { exponentOf, product, quotient, sum } from '../../../src/types/wide/soft-float.js';
import { f64 } from '../../../src/types/wide/types.js';
import { code, fn } from '../../../src/codegen/code.js';
import type { Part, Source } from '../../../src/codegen/source.js';
import { type Binning, NO_BIN, UNSURE } from '../../kernels/histogram.js';
import { bisect } from '../../kernels/bisection.js';
import { binsBetween } from './between.js';

/** The bounds are expressions of f64. */
export function f64Bins(call: Call, lower: Source, upper: Source, bins: Extent): Binning {
  const edges = call.scratch(f64, bins.length + 1);
  const prepare = code`${edges.store}(i, ${evenEdges(lower, upper, sizeOf(bins))}(i));`;
  return { ...binsBetween(edges, sizeOf(bins)), prepare };
}

/** The bounds are expressions of f64. Arithmetic in f32 finds the bin, and only a sample near an edge looks that up. */
export function f32Bins(call: Call, lower: Source, upper: Source, bins: Extent): Binning {
  const Scale = struct({ magnitude: u32, unit: f32, lower: f32, density: f32, error: f32, last: u32 });
  const keyOf = (value: Part): Part => orderKey(f32, value)[0];
  // The edges are kept as sort keys, which no adapter flushes to zero.
  const edges: Range = call.scratch(u32, bins.length + 1);
  const edge = code`${f32FromF64()}(${evenEdges(lower, upper, sizeOf(bins))}(i))`;
  const measure = fn('measure_bins')`(lower: f32, upper: f32, bins: u32) -> ${Scale} {
    // A power of two keeps the width and the density in range, and rounds nothing.
    let magnitude = max(abs(lower), abs(upper));
    let unit = select(select(1.0, 0x1p-64f, magnitude > 1e18), 0x1p64f, magnitude < 1e-18);
    let width = upper * unit - lower * unit;
    let density = select(0.0, f32(bins) / width, width > 0.0);
    // In bins: twice what all the roundings can add up to, and what flushing subnormals can.
    let error = select(0x1p31f, (magnitude * unit * 0x1p-18f + max(unit, 1.0) * 0x1p-123f) * density, width > 0.0);
    return ${Scale}(bitcast<u32>(magnitude), unit, lower * unit, density, error, bins - 1u);
  }`;
  const search = fn('first_edge_above')`(key: u32, first: u32, end: u32) -> u32 {
    ${bisect(edges, 'first', 'end', (edge) => `${edge} <= key`)}
  }`;
  // The scale, the first edge and the last.
  const Setting = tuple(Scale, u32, u32);
  const binOf = fn('look_up_bin')`(sample: f32, setting: ${Setting}) -> u32 {
    let scale = setting._0;
    let key = ${keyOf('sample')};
    let is_inside = (key >= setting._1) & (key < setting._2);
    let position = (sample * scale.unit - scale.lower) * scale.density;
    var bin = min(u32(max(position - scale.error, 0.0)), scale.last);
    let highest = min(u32(max(position + scale.error, 0.0)), scale.last);
    if (is_inside & (bin < highest)) { bin = ${search}(key, bin + 1u, highest + 1u) - 1u; }
    return select(${NO_BIN}, bin, is_inside);
  }`;
  const quickBinOf = fn('float_bin')`(sample: f32, setting: ${Setting}) -> u32 {
    let scale = setting._0;
    let position = (sample * scale.unit - scale.lower) * scale.density;
    let whole = floor(position);
    let fraction = position - whole;
    // Added to 2^23, a whole number is the low bits of the sum. A larger one has no fraction, and so is looked up.
    var bin = bitcast<u32>(whole + 0x1p23f) - 0x4b000000u;
    bin = select(${UNSURE}, bin, bin <= scale.last);
    bin = select(${UNSURE}, bin, scale.error < fraction);
    bin = select(${UNSURE}, bin, fraction + scale.error < 1.0);
    // The test of the bits rules out NaN and overflow, for which those of the floats mean nothing.
    return select(${UNSURE}, bin, (bitcast<u32>(sample) & 0x7fffffffu) <= scale.magnitude);
  }`;
  const scale = code`${measure}(${f32FromF64()}(${lower}), ${f32FromF64()}(${upper}), ${sizeOf(bins)})`;
  const cell = call.scratch(Scale, 1);
  return {
    prepare: code`${edges.store}(i, ${keyOf(edge)});
      if (i == 0u) { ${cell.store}(0u, ${scale}); }`,
    setting: code`${Setting}(${cell.load}(0u), ${edges.load}(0u), ${edges.load}(${sizeOf(bins)}))`,
    binOf,
    quickBinOf,
  };
}

/** `fn(i: u32) -> f64`: edge `i`. Without bins, or a finite interval, all the edges are equal. */
function evenEdges(lower: Source, upper: Source, bins: Source): Source {
  const asF64 = (index: Part): Part => f64.traits.fromIndex?.(index);
  // `start` and `step` are in multiples of `unit`.
  const Grid = struct({ first: f64, last: f64, start: f64, step: f64, unit: f64 });
  const measure = fn('measure_edges')`(lower: vec2u, upper: vec2u, bins: u32) -> ${Grid} {
    // A power of two keeps the width from overflowing and the step from underflowing.
    let exponent = max(${exponentOf()}(lower), ${exponentOf()}(upper));
    let power = select(select(0, 2, exponent > 2044), -128, exponent < 128);
    let scale = vec2u(0u, u32(1023 - power) << 20u);
    let start = ${product()}(lower, scale);
    let width = ${sum()}(${product()}(upper, scale), start ^ vec2u(0u, 0x80000000u));
    var grid = ${Grid}(lower, upper, start, ${quotient()}(width, ${asF64('bins')}), vec2u(0u, u32(1023 + power) << 20u));
    if ((bins == 0u) | (exponent == 2047) | (width.y >= 0x80000000u)) { grid = ${Grid}(); }
    return grid;
  }`;
  return fn('edge_at')`(i: u32) -> vec2u {
    let grid = ${measure}(${lower}, ${upper}, ${bins});
    var offset = ${product()}(${asF64('i')}, grid.step);
    // A step that was rounded up can overshoot a round number by the last bit, and drop a sample on it into the bin below.
    offset.x -= u32((offset.x & 0x3ffffffu) == 1u);
    let edge = ${product()}(${sum()}(grid.start, offset), grid.unit);
    return select(select(edge, grid.last, i >= ${bins}), grid.first, i == 0u);
  }`;
}
