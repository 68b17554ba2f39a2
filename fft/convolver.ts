/** Cyclic convolution over any axes, with the product of the spectra fused into a pass. */
import { hullOf } from '../iterators/as-strided.js';
import { Computed, reaching } from '../iterators/computed.js';
import { Mapped } from '../iterators/mapped.js';
import { product, times } from '../src/math.js';
import type { Range, Reach } from '../src/ranges/range.js';
import { comesBefore } from '../src/types/order.js';
import { code, fn, list } from '../src/wgsl/code.js';
import type { Part, Source } from '../src/wgsl/source.js';
import { conjugated } from './axis-views.js';
import { scaled } from './boundary.js';
import { chain } from './chain.js';
import type { Job } from './job.js';
import { type AxisTask, LinkPlanner, tasksOf } from './links.js';
import type { Arithmetic } from './precision.js';
import { binCount, type Planner, type PlanNode, type Solution } from './problem.js';
import { planCyclic } from './solvers/cyclic.js';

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

export class Convolver {
  /** Makes the kernel's spectrum. */
  readonly kernelTransform: Solution;
  readonly spectrumLength: number;
  readonly root: PlanNode;
  private readonly solution: Solution;
  /** The shapes of the three spectra. */
  private readonly spectra: Record<'input' | 'kernel' | 'output', readonly number[]>;
  /** The kernel's spectrum, while `run` runs. */
  private spectrum?: Range;

  constructor(
    planner: Planner,
    private readonly math: Arithmetic,
    private readonly task: Convolution,
  ) {
    const { real, axes, shape, inputShape, kernelShape, outputShape, outputStart } = task;
    const spectrumOf = (data: readonly number[]): number[] =>
      data.map((size, axis) =>
        !axes.includes(axis) ? size : real && axis === axes.at(-1) ? binCount(shape[axis]) : shape[axis],
      );
    this.spectra = {
      input: spectrumOf(inputShape),
      kernel: spectrumOf(kernelShape),
      output: spectrumOf(shape),
    };
    const forward = (data: readonly number[]): AxisTask[] =>
      tasksOf(real ? 'r2c' : 'c2c', axes, shape, spectrumOf(data));

    const kernelLinks = new LinkPlanner(planner, math, kernelShape);
    kernelLinks.addAll(forward(kernelShape));
    this.kernelTransform = chain('the kernel’s spectrum', kernelLinks.links);
    this.spectrumLength = product(this.spectra.kernel);

    const out = forward(inputShape);
    const back = out.toReversed().map((one): AxisTask => {
      const [keep, start] = [outputShape[one.axis], outputStart[one.axis]];
      return one.kind === 'r2c'
        ? { ...one, kind: 'c2r', keep, start }
        : { ...one, backward: true, keep, start };
    });
    this.solution = this.root = chain(`convolution in ${math.precision}`, this.planLinks(planner, out, back));
  }

  run(job: Job, input: Range, spectrum: Range, output: Range): void {
    const { axes, shape } = this.task;
    this.spectrum = spectrum;
    this.solution.run(job, input, scaled(output, this.math, 1 / product(axes.map((axis) => shape[axis]))));
    this.spectrum = undefined;
  }

  private planLinks(planner: Planner, out: AxisTask[], back: AxisTask[]): LinkPlanner['links'] {
    const { math, spectra } = this;
    const builder = new LinkPlanner(planner, math, this.task.inputShape);
    const { links } = builder;
    // Where each bin of the result comes from the same bin of the input alone, the product needs no place of its own.
    const isPointwise =
      this.task.matrixAxis === undefined && product(spectra.input) === product(spectra.output);
    if (isPointwise && back[0].kind === 'c2c') {
      builder.addAll(out.slice(0, -1));
      const cyclic = planCyclic(builder.problemOf(back[0]), planner);
      builder.add(
        { ...back[0], backward: false },
        {
          ...cyclic,
          run: (job, input, output) => {
            cyclic.run(job, input, conjugated(output, math), this.pointwise(true));
          },
        },
      );
      builder.addAll(back.slice(1));
      return links;
    }
    builder.addAll(out);
    const turn = links.length;
    builder.shape = spectra.output;
    builder.addAll(back);
    const [before, after] = [links[turn - 1], links[turn]];
    if (isPointwise) {
      links[turn - 1] = {
        ...before,
        run: (job, input, output) => {
          before.run(
            job,
            input,
            new Mapped(output, math.complex, { write: this.pointwise(false), indexed: true }),
          );
        },
      };
    } else {
      links[turn] = {
        ...after,
        inPlace: false,
        run: (job, input, output) => {
          after.run(job, this.gathered(input), output);
        },
      };
    }
    return links;
  }

  /** `fn(value, i) -> value`: one bin times the kernel's. */
  private pointwise(conjugates: boolean): Source {
    const { math } = this;
    return fn('apply_kernel')`(value: ${math.complex}, i: u32) -> ${math.complex} {
      let product = ${this.normalized(math.multiply('value', this.kernelBin(this.indexIn('kernel'))))};
      return ${conjugates ? math.conjugate('product') : 'product'};
    }`;
  }

  /** The result's spectrum, where one input serves several kernels, or a matrix mixes several inputs. */
  private gathered(input: Range): Range {
    const { math, spectra } = this;
    const { matrixAxis } = this.task;
    const order = matrixAxis === undefined ? 1 : spectra.input[matrixAxis];
    const terms = times(order, (column) =>
      math.multiply(
        code`${this.lookedUp(input, 'input')}(${this.indexIn('input', () => `${column}u`)})`,
        this.kernelBin(this.indexIn('kernel', (row) => `(${row} * ${order}u + ${column}u)`)),
      ),
    );
    const load = this.normalized(terms.reduce((a, b) => math.add(a, b)));
    return new Computed('product', math.complex, { length: product(spectra.output) }, { load });
  }

  /** Where the result's bin `i` lies in another spectrum. `alongMatrix` maps the position along the matrix's axis. */
  private indexIn(side: 'input' | 'kernel', alongMatrix?: (position: string) => string): Part {
    const { output, [side]: sizes } = this.spectra;
    const terms: string[] = [];
    for (let axis = 0; axis < output.length; axis++) {
      if (sizes[axis] === 1) continue;
      const isPlain = (other: number): boolean =>
        other !== this.task.matrixAxis && sizes[other] === output[other];
      const first = axis;
      while (isPlain(axis) && axis + 1 < output.length && isPlain(axis + 1)) axis++;
      const position = `i / ${product(output.slice(axis + 1))}u % ${product(output.slice(first, axis + 1))}u`;
      terms.push(
        `${isPlain(axis) ? position : (alongMatrix?.(position) ?? position)} * ${product(sizes.slice(axis + 1))}u`,
      );
    }
    return terms.length > 0 ? list(terms, ' + ') : '0u';
  }

  private kernelBin(index: Part): Part {
    const { spectrum, math } = this;
    return code`${spectrum && this.lookedUp(this.task.correlate ? conjugated(spectrum, math) : spectrum, 'kernel')}(${index})`;
  }

  /** A spectrum, for a view of the result's bins to index with `indexIn`. */
  private lookedUp(spectrum: Range, side: 'input' | 'kernel'): Source {
    if (this.task.matrixAxis !== undefined) return spectrum;
    const { output, [side]: sizes } = this.spectra;
    return reaching(spectrum, (first, end): Reach[] => {
      const axes = output.map((size, axis) => ({
        size,
        stride: sizes[axis] === 1 ? 0 : product(sizes.slice(axis + 1)),
      }));
      return [[spectrum, ...hullOf(axes, 0, first, end)]];
    });
  }

  /** Cross-power normalisation keeps only the phase. A bin of zero stays zero. */
  private normalized(product: Part): Part {
    const { math } = this;
    if (!this.task.crossPower) return product;
    const over = (z: string, divisor: string): Part =>
      math.make(math.onReals('divides', `${z}.x`, divisor), math.onReals('divides', `${z}.y`, divisor));
    const squared = (part: string): Part => math.onReals('multiplies', part, part);
    return code`${fn('phase_only')`(z: ${math.complex}) -> ${math.complex} {
      let size = ${math.make(math.onReals('absolute', 'z.x'), math.onReals('absolute', 'z.y'))};
      let largest = select(size.x, size.y, ${comesBefore(math.real)}(size.x, size.y));
      var phase: ${math.complex};
      if (${comesBefore(math.real)}(${math.real}(), largest)) {
        let unit = ${over('z', 'largest')};
        let magnitude = ${math.onReals('squareRoot', math.onReals('plus', squared('unit.x'), squared('unit.y')))};
        phase = ${over('unit', 'magnitude')};
      }
      return phase;
    }`}(${product})`;
  }
}
