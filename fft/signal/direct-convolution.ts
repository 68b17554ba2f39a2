/** Convolution as a sum of products, in the arithmetic of the elements, so that it is exact for integers. */
import { hullOf } from '../../iterators/as-strided.js';
import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { ceilDiv, product, times } from '../../src/core/math.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import { precisionOf } from '../math/arithmetic.js';
import type { Convolution } from '../planning/convolver.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { add, multiply } from './expressions.js';

/** Long sums are added up in groups of this many taps, which keeps their rounding error near that of an FFT. */
const GROUP = 128;

/** One axis of the three arrays. A stride is 0 where an operand is broadcast. */
interface Axis {
  readonly isConvolved: boolean;
  readonly samples: number;
  readonly taps: number;
  readonly results: number;
  /** The position of the first result in the full convolution. */
  readonly start: number;
  readonly sampleStride: number;
  readonly tapStride: number;
  readonly resultStride: number;
}

function axesOf({ axes, inputShape, kernelShape, outputShape, outputStart }: Convolution): Axis[] {
  const strideIn = (shape: readonly number[], axis: number): number =>
    shape[axis] === 1 ? 0 : product(shape.slice(axis + 1));
  return outputShape.map((results, axis) => ({
    isConvolved: axes.includes(axis),
    samples: inputShape[axis],
    taps: kernelShape[axis],
    results,
    start: outputStart[axis],
    sampleStride: strideIn(inputShape, axis),
    tapStride: strideIn(kernelShape, axis),
    resultStride: product(outputShape.slice(axis + 1)),
  }));
}

/** How many products each result takes. */
export const termsPerResult = ({ axes, inputShape, kernelShape }: Convolution): number =>
  product(axes.map((axis) => Math.min(inputShape[axis], kernelShape[axis])));

/** `index * stride`, where only a stride of 1 is part of the kernel. */
const strided = (index: Part, stride: number): Part =>
  stride === 1 ? index : code`(${index}) * ${uint('stride', stride)}`;

/**
 * `fn(sums, sample_start, tap_start, position)` adds one line's products to the results from `position` on. The samples
 * slide through registers, so each tap takes one load of a sample for all `width` results.
 */
function filterLine(input: Range, kernel: Range, axis: Axis, width: number): Source {
  const { type } = input;
  const sampleAt = fn('sample_or_zero')`(start: u32, time: u32) -> ${type} {
    var sample: ${type};
    if (time < ${uint('samples', axis.samples)}) { sample = ${input}(start + ${strided('time', axis.sampleStride)}); }
    return sample;
  }`;
  const taps = uint('taps', axis.taps);
  return fn(
    'filter_line',
  )`(sums: ptr<function, array<${type}, ${width}>>, sample_start: u32, tap_start: u32, position: u32) {
    var recent: array<${type}, ${width}>;
    ${times(width - 1, (r) => code`recent[${r}] = ${sampleAt}(sample_start, position + ${r + 1}u);`)}
    for (var first = 0u; first < ${taps}; first += ${GROUP}u) {
      var partial: array<${type}, ${width}>;
      for (var j = first; j < min(first + ${GROUP}u, ${taps}); j++) {
        ${times(width - 1, (r) => `recent[${width - 1 - r}] = recent[${width - 2 - r}];`)}
        recent[0] = ${sampleAt}(sample_start, position - j);
        let tap = ${kernel}(tap_start + ${strided('j', axis.tapStride)});
        ${times(width, (r) => code`partial[${r}] = ${add(type, `partial[${r}]`, multiply(type, 'tap', `recent[${r}]`))};`)}
      }
      ${times(width, (r) => code`(*sums)[${r}] = ${add(type, `(*sums)[${r}]`, `partial[${r}]`)};`)}
    }
  }`;
}

/** Runs `body` for each pair of a sample and a tap that meet at `position` along `axis`, with the offsets of both. */
function forEachPair(
  axis: Axis,
  position: string,
  counter: string,
  body: (sample: Part, tap: Part) => Part,
): Part {
  const { samples, taps } = axis;
  const other = `${position} - ${counter}`;
  const [sample, tap] = taps <= samples ? [other, counter] : [counter, other];
  return code`for (var ${counter} = 0u; ${counter} < ${uint('shorter', Math.min(samples, taps))}; ${counter}++) {
    if (${other} < ${uint('longer', Math.max(samples, taps))}) {
      ${body(strided(sample, axis.sampleStride), strided(tap, axis.tapStride))}
    }
  }`;
}

/**
 * Each invocation computes a few consecutive results along the axis `along`, where the input must be at least as long as
 * the kernel.
 */
export function convolveDirectly(
  call: Call,
  task: Convolution,
  along: number,
  input: Range,
  kernel: Range,
  output: Range,
): void {
  const { type } = output;
  const precision = precisionOf(type);
  // Emulated arithmetic outweighs the loads, and each copy of it takes long to compile.
  const width = precision === 'f64' ? 1 : 32 / type.bytes;
  const all = axesOf(task);
  const main = all[along];
  const axes = all.filter((axis) => axis === main || Math.max(axis.samples, axis.taps) > 1);
  const stepOf = (axis: Axis): number => (axis === main ? width : 1);
  const countOf = (axis: Axis): number => ceilDiv(axis.results, stepOf(axis));
  const at = (axis: Axis): string => `at_${axes.indexOf(axis)}`;

  const locate = axes.toReversed().map((axis) => {
    const count = uint('count', countOf(axis));
    const isFirst = axis === axes[0];
    return code`let ${at(axis)} = rest${!isFirst && code` % ${count}`}${stepOf(axis) > 1 && ` * ${width}u`};
      ${!isFirst && code`rest /= ${count};`}
      result_start += ${strided(at(axis), axis.resultStride)};
      ${
        axis.isConvolved
          ? code`let full_${at(axis)} = ${at(axis)} + ${uint('start', axis.start)};`
          : code`sample_start += ${strided(at(axis), axis.sampleStride)};
            tap_start += ${strided(at(axis), axis.tapStride)};`
      }`;
  });
  const accumulate = ([axis, ...rest]: (Axis | undefined)[], sampleStart: Part, tapStart: Part): Part =>
    axis
      ? forEachPair(axis, `full_${at(axis)}`, `j_${axes.indexOf(axis)}`, (sample, tap) =>
          accumulate(rest, code`${sampleStart} + ${sample}`, code`${tapStart} + ${tap}`),
        )
      : code`${filterLine(input, kernel, main, width)}(&sums, ${sampleStart}, ${tapStart}, full_${at(main)});`;
  const statements = code`
    var rest = i;
    var sample_start = 0u;
    var tap_start = 0u;
    var result_start = 0u;
    ${locate}
    var sums: array<${type}, ${width}>;
    ${accumulate(
      axes.filter((axis) => axis.isConvolved && axis !== main),
      'sample_start',
      'tap_start',
    )}
    let left = ${uint('results', main.results)} - ${at(main)};
    ${times(width, (r) => code`if (left > ${r}u) { ${output.store}(result_start${r > 0 && code` + ${strided(`${r}u`, main.resultStride)}`}, sums[${r}]); }`)}`;

  const reach = (first: number, end: number): Reach[] => {
    const hull = (strideOf: (axis: Axis) => number): [number, number] =>
      hullOf(
        axes.map((axis) => ({ size: countOf(axis), stride: stepOf(axis) * strideOf(axis) })),
        0,
        first,
        end,
      );
    const overConvolved = (offsetOf: (axis: Axis) => number): number =>
      axes.reduce((sum, axis) => sum + (axis.isConvolved ? offsetOf(axis) : 0), 0);
    const samples = hull((axis) => axis.sampleStride);
    const taps = hull((axis) => (axis.isConvolved ? 0 : axis.tapStride));
    const results = hull((axis) => axis.resultStride);
    return [
      [
        input,
        samples[0] + overConvolved((axis) => (axis.start - axis.taps + 1) * axis.sampleStride),
        samples[1] + overConvolved((axis) => (axis.start + stepOf(axis) - 1) * axis.sampleStride),
      ],
      [kernel, taps[0], taps[1] + overConvolved((axis) => (axis.taps - 1) * axis.tapStride)],
      [output, results[0], results[1] + (width - 1) * main.resultStride],
    ];
  };
  withWorkEach(call, width * termsPerResult(task) * termWork(precision), () => {
    forEachIndex(call, { length: product(axes.map(countOf)) }, statements, reach);
  });
}
