/** Cyclic convolution over any axes, with the product of the spectra fused into a pass. */
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { planCyclic } from '../solvers/cyclic.js';
import { conjugated } from '../views/along-axis.js';
import { scaled } from '../views/boundary.js';
import { withinRange } from '../views/headroom.js';
import { rowColumn, type AxisPlan, type SolutionWith } from './row-column.js';
import type { PlanExecution } from '../solvers/plan-execution.js';
import { type AxisTransform, AxisPlanner, axisTransformsOf } from './axis-planner.js';
import { binCount, type Planner, type Solution } from '../solvers/problem.js';
import { type Spectra, SpectralProduct } from './spectral-product.js';

/** All shapes have the same rank. Along an axis that is not convolved, a size of 1 is broadcast. */
export interface Convolution {
  readonly real: boolean;
  readonly axes: readonly number[];
  /** The period along each of `axes`, and the result's size along the others. */
  readonly shape: readonly number[];
  readonly inputShape: readonly number[];
  readonly kernelShape: readonly number[];
  readonly outputShape: readonly number[];
  readonly outputStart: readonly number[];
  /** An axis along which the input is a vector, and the kernel a square matrix, row by row. */
  readonly matrixAxis?: number;
  readonly correlate?: boolean;
  readonly crossPower?: boolean;
}

/** `withinRange`, for the input and the kernel of a convolution. */
export function convolutionWithinRange(
  call: Call,
  math: Arithmetic,
  { axes: convolved, matrixAxis, shape, inputShape, kernelShape, outputShape }: Convolution,
  [input, kernel]: readonly Range[],
  output: Range,
): ReturnType<typeof withinRange> {
  const axes = matrixAxis === undefined ? convolved : [matrixAxis, ...convolved];
  const operands = [
    { range: input, shape: inputShape },
    { range: kernel, shape: kernelShape },
  ];
  const gain = product(axes.map((axis) => shape[axis]));
  return withinRange(call, math, { gain, axes }, operands, { range: output, shape: outputShape });
}

export class Convolver {
  /** Makes the kernel's spectrum. */
  readonly kernelTransform: Solution;
  readonly spectrumLength: number;
  readonly root: SolutionWith<SpectralProduct>;
  readonly spectra: Spectra;

  constructor(
    planner: Planner,
    private readonly math: Arithmetic,
    readonly convolution: Convolution,
  ) {
    const { real, axes, shape, inputShape, kernelShape, outputShape, outputStart } = convolution;
    const spectrumOf = (data: readonly number[]): number[] =>
      data.map((size, axis) =>
        !axes.includes(axis) ? size : real && axis === axes.at(-1) ? binCount(shape[axis]) : shape[axis],
      );
    this.spectra = {
      input: spectrumOf(inputShape),
      kernel: spectrumOf(kernelShape),
      output: spectrumOf(shape),
    };
    const forwardOf = (data: readonly number[]): AxisTransform[] =>
      axisTransformsOf(real ? 'r2c' : 'c2c', axes, shape, spectrumOf(data));

    const kernelAxes = new AxisPlanner(planner, math, kernelShape);
    kernelAxes.addAll(forwardOf(kernelShape));
    this.kernelTransform = rowColumn('the kernel’s spectrum', kernelAxes.plans);
    this.spectrumLength = product(this.spectra.kernel);

    const forward = forwardOf(inputShape);
    const backward = forward.toReversed().map((one): AxisTransform => {
      const [keep, start] = [outputShape[one.axis], outputStart[one.axis]];
      return one.kind === 'r2c'
        ? { ...one, kind: 'c2r', keep, start }
        : { ...one, backward: true, keep, start };
    });
    this.root = rowColumn(`convolution in ${math.precision}`, this.planAxes(planner, forward, backward));
  }

  /** The number of points in a period. */
  get points(): number {
    return product(this.convolution.axes.map((axis) => this.convolution.shape[axis]));
  }

  /** `withinRange`, for an input and the kernel's spectrum. */
  withinRange(call: Call, input: Range, spectrum: Range, output: Range): ReturnType<typeof withinRange> {
    const { math, convolution, spectra } = this;
    const [shifted, result] = convolutionWithinRange(
      call,
      math,
      { ...convolution, kernelShape: spectra.kernel },
      [input, spectrum],
      output,
    );
    // A cross-power spectrum keeps nothing of the operands' scale.
    return [shifted, convolution.crossPower ? output : result];
  }

  run(execution: PlanExecution, input: Range, spectrum: Range, output: Range): void {
    const { math, convolution, spectra } = this;
    const byKernel = new SpectralProduct(math, convolution, spectra, spectrum);
    this.root.run(execution, input, scaled(output, math, 1 / this.points), byKernel);
  }

  private planAxes(
    planner: Planner,
    forward: AxisTransform[],
    backward: AxisTransform[],
  ): AxisPlan<SpectralProduct>[] {
    const { math, spectra } = this;
    const builder = new AxisPlanner<SpectralProduct>(planner, math, this.convolution.inputShape);
    const { plans } = builder;
    // Where each bin of the result comes from the same bin of the input alone, the product needs no place of its own.
    const isPointwise =
      this.convolution.matrixAxis === undefined && product(spectra.input) === product(spectra.output);
    if (isPointwise && backward[0].kind === 'c2c') {
      builder.addAll(forward.slice(0, -1));
      const cyclic = planCyclic(builder.problemOf(backward[0]), planner);
      builder.add(
        { ...backward[0], backward: false },
        {
          ...cyclic,
          run: (execution, input, output, byKernel) => {
            cyclic.run(execution, input, conjugated(output, math), byKernel.pointwise(true));
          },
        },
      );
      builder.addAll(backward.slice(1));
      return plans;
    }
    builder.addAll(forward);
    const middle = plans.length;
    builder.shape = spectra.output;
    builder.addAll(backward);
    const [before, after] = [plans[middle - 1], plans[middle]];
    if (isPointwise) {
      plans[middle - 1] = {
        ...before,
        run: (execution, input, output, byKernel) => {
          before.run(
            execution,
            input,
            new Mapped(output, math.complex, { write: byKernel.pointwise(false), indexed: true }),
            byKernel,
          );
        },
      };
    } else {
      plans[middle] = {
        ...after,
        inPlace: false,
        run: (execution, input, output, byKernel) => {
          after.run(execution, byKernel.gathered(input), output, byKernel);
        },
      };
    }
    return plans;
  }
}
