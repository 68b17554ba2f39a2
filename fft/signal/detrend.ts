/** Removes each frame's mean or its least-squares line. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { reduceLines } from '../../primitives/dispatch/line-fold.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import { typedValue } from '../../src/types/element-type.js';
import { f32, u32 } from '../../src/types/scalars.js';
import { tuple } from '../../src/types/tuple.js';
import { vec4 } from '../../src/types/vectors.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { type AxisShape, lineCount } from '../views/along-axis.js';
import { scaled } from '../views/boundary.js';
import { add, multiply, subtract, timesReal, toReal } from './expressions.js';
import { type FrameGrid, frameLines, framesOf, lineCoordinates, packedFramesOf } from './frames.js';
import { sumLines } from './line-statistics.js';

/**
 * The mean of each frame, as one of its samples and the mean distance from that. Kept apart, the two lose no digits to a
 * large offset.
 */
export function frameMeans(call: Call, math: Arithmetic, signals: Range, grid: FrameGrid): Range {
  const { type } = signals;
  const quads = packedFramesOf(signals, grid, vec4(f32));
  const lines = { ...frameLines(grid), length: quads ? grid.size / 4 : grid.size };
  // A sample, the sum of the distances of some samples from it, and how many those are.
  const Sum = tuple(type, type, u32);
  const lift = quads
    ? fn(
        'sum_of_four',
      )`(four: vec4f) -> ${Sum} { return ${Sum}(four.x, dot(four - four.x, vec4f(1.0)), 4u); }`
    : fn('sum_of_one')`(sample: ${type}) -> ${Sum} { return ${Sum}(sample, ${type}(), 1u); }`;
  const op = fn('join_sums')`(a: ${Sum}, b: ${Sum}) -> ${Sum} {
    let shift = ${timesReal(math, type, subtract(type, 'b._0', 'a._0'), toReal(math, 'b._2'))};
    return ${Sum}(a._0, ${add(type, 'a._1', add(type, 'b._1', 'shift'))}, a._2 + b._2);
  }`;
  const means = call.scratch(tuple(type, type), lineCount(lines));
  const sums = new Computed('mean', Sum, means, {
    store: code`${means.store}(i, ${means.type}(value._0, ${timesReal(math, type, 'value._1', math.number(1 / grid.size))}));`,
    reach: atSameIndex(means),
  });
  const reduction = { type: Sum, op, lift, commutative: true, start: typedValue(Sum), seeded: false };
  reduceLines(call, quads ?? framesOf(signals, grid), lines, reduction, sums);
  return means;
}

/** `frames`, which may hold f32 samples in pairs, without their `frameMeans`. */
export function withoutMean(lines: AxisShape, frames: Range, means: Range): Range {
  const { type } = frames;
  const centre = fn('centre')`(sample: ${type}, mean: ${means.type}) -> ${type} {
    return ${subtract(type, subtract(type, 'sample', 'mean._0'), 'mean._1')};
  }`;
  return withoutTrend(lines, frames, means, (sample, mean) => code`${centre}(${sample}, ${mean})`);
}

/** `frames` after `remove` has combined each element `i` with its line's entry in `coefficients`. */
function withoutTrend(
  lines: AxisShape,
  frames: Range,
  coefficients: Range,
  remove: (sample: Part, coefficient: Part) => Part,
): Range {
  const { length, inner } = lines;
  const reach = (first: number, end: number): Reach[] => [
    [frames, first, end],
    [coefficients, Math.floor(first / (length * inner)) * inner, Math.ceil(end / (length * inner)) * inner],
  ];
  return new Computed('detrended', frames.type, frames, {
    load: remove(code`${frames}(i)`, code`${coefficients}(${lineCoordinates(lines).line})`),
    reach,
  });
}

/** `centred`, whose lines have a mean of zero, without their slopes. */
export function withoutSlope(call: Call, math: Arithmetic, lines: AxisShape, centred: Range): Range {
  const { real } = math;
  const { type } = centred;
  const n = lines.length;
  // The ramp runs from about -1 to 1, and sums to zero, so it is orthogonal to the mean.
  const ramp = fn('ramp')`(i: u32) -> ${real} {
    let steps = ${subtract(real, toReal(math, `(2u * (${lineCoordinates(lines).position}))`), math.number(n - 1))};
    return ${multiply(real, 'steps', math.number(1 / n))};
  }`;
  const timesRamp = (value: Part): Source => timesReal(math, type, value, code`${ramp}(i)`);
  const moments = new Computed('moments', type, centred, {
    load: timesRamp(code`${centred}(i)`),
    reach: (first, end) => [[centred, first, end]],
  });
  const slopes = call.scratch(type, lines.outer * lines.inner);
  const rampEnergy = (n * n - 1) / (3 * n);
  sumLines(call, lines, moments, scaled(slopes, math, 1 / rampEnergy));
  return withoutTrend(lines, centred, slopes, (sample, slope) => subtract(type, sample, timesRamp(slope)));
}
