import { checkShape } from '../../primitives/arguments/axis.js';
import { checkChoice, checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { runCall } from '../../src/call/call.js';
import type { Context } from '../../src/api/context.js';
import { runtimeOf } from '../../src/runtime/runtime.js';
import { product } from '../../src/core/math.js';
import { checkRange, type Range, type Readable, type Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import { SolvedPlan } from './base-plan.js';
import type { ComplexLike, FloatOf } from './element-types.js';
import { checkPrecision, type FftArithmetic } from '../math/kinds.js';
import { Arithmetic, precisionOn } from '../math/arithmetic.js';
import { type Convolution, Convolver } from '../planning/convolver.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { plannerFor } from '../planning/planner.js';
import { checkWorkArea, useAsScratch } from '../planning/work-area.js';
import { type OutOptions, produce, type OutOrVector } from './result.js';
import { checkCorner } from '../views/shapes.js';
import type { FftExecuteOptions } from './transform.js';
import { convertedTo } from '../views/boundary.js';
import { needsHeadroom, withinRange } from '../views/headroom.js';
import { type FftLayout, CheckedLayout } from '../views/layout.js';

/** Options of `convolutionPlan`. */
export interface ConvolutionPlanOptions<
  K extends 'real' | 'complex' = 'real' | 'complex',
  P extends FftArithmetic = FftArithmetic,
> {
  /** Whether the input, the kernel and the output are real or complex. */
  kind: K;
  /** The period of the cyclic convolution. For a linear one, make it at least `inputShape + kernelShape - 1`. */
  shape: readonly number[];
  /** The corner of that shape that the input fills. The rest is zero. By default, all. */
  inputShape?: readonly number[];
  /** Likewise for the kernel. */
  kernelShape?: readonly number[];
  /** How much of the result is wanted. By default, all from `outputStart` on. */
  outputShape?: readonly number[];
  /** Where the wanted part of the result starts. */
  outputStart?: readonly number[];
  /** The input is `[batch, components, ...inputShape]`. The default is 1. */
  batch?: number;
  /** Each input meets each of this many kernels: the output is `[batch, kernelCount, components, ...outputShape]`. */
  kernelCount?: number;
  /** With 2 or 3, each kernel is a matrix, `[kernelCount, components, components, ...kernelShape]`, that mixes the components. */
  components?: 1 | 2 | 3;
  /** Conjugate the kernel's spectrum, which makes it a cyclic cross-correlation. */
  correlate?: boolean;
  /** Divide each bin of the product by its magnitude, as for phase correlation. */
  crossPower?: boolean;
  /** Where the input's elements lie. By default they are packed. */
  input?: FftLayout;
  /** Likewise for the output. */
  output?: FftLayout;
  /** The default is `'f32'`. `'df64'` is a faster f64 with about 14 digits. */
  precision?: P;
}

type Data<K> = K extends 'real' ? NumberType : ComplexLike;

interface Layouts {
  readonly input: CheckedLayout;
  readonly kernel: CheckedLayout;
  readonly spectrum: CheckedLayout;
  readonly output: CheckedLayout;
}

/** A convolution or a correlation that is ready to run on any ranges. */
export class ConvolutionPlan<
  K extends 'real' | 'complex' = 'real' | 'complex',
  P extends FftArithmetic = FftArithmetic,
> extends SolvedPlan {
  /** Set once it has transformed a kernel whose type needs headroom, since the spectrum's type does not show that. */
  private kernelNeedsHeadroom = false;

  /** @internal */
  constructor(
    context: Context,
    title: string,
    private readonly convolver: Convolver,
    private readonly math: Arithmetic,
    private readonly real: boolean,
    private readonly layouts: Layouts,
  ) {
    super(context, title, convolver.root);
  }

  /** The spectrum of the kernels, for any number of calls to `execute`. It is their plain `fftn` or `rfftn`. */
  kernelSpectrum<Out extends Writable<ComplexLike> | undefined = undefined>(
    kernel: Readable<Data<K>>,
    options: Pick<OutOptions<Out>, 'out'> = {},
  ): OutOrVector<Out, Complex<FloatOf<P>>> {
    const name = 'kernelSpectrum';
    const { context, convolver, math } = this;
    this.checkAlive(name);
    checkOptions(name, options, ['out']);
    const input = this.view(name, 'kernel', kernel, 'read');
    const isGuarded = needsHeadroom(math, kernel.type);
    this.kernelNeedsHeadroom ||= isGuarded;
    const [, kernelCount, matrixSize, ...bins] = convolver.spectra.kernel;
    const { axes, kernelShape } = convolver.convolution;
    const order = Math.sqrt(matrixSize);
    const shape = [...(kernelCount > 1 ? [kernelCount] : []), ...(order > 1 ? [order, order] : []), ...bins];
    return produce(name, context.runtime, math.outer.complex, shape, options.out, (result) => {
      const output = this.view(name, 'spectrum', result, 'write', 'out');
      runCall(
        name,
        { reads: { kernel: input }, writes: { out: output }, replaces: true, on: context },
        (call) => {
          const [[from], to] = isGuarded
            ? withinRange(
                call,
                math,
                { gain: convolver.points, axes },
                [{ range: input, shape: kernelShape }],
                { range: output, shape: convolver.spectra.kernel },
              )
            : [[input], output];
          convolver.kernelTransform.run(new PlanExecution(call), from, to);
        },
      );
    }) as never;
  }

  /** Queues the convolution. With one kernel and equal shapes, the output may be the input. */
  execute(
    input: Readable<Data<K>>,
    spectrum: Readable<ComplexLike>,
    output: Writable<Data<K>>,
    options: Pick<FftExecuteOptions, 'workArea'> = {},
  ): void {
    const name = 'execute';
    this.checkAlive(name);
    checkOptions(name, options, ['workArea']);
    const { workArea } = options;
    const reads = {
      input: this.view(name, 'input', input, 'read'),
      spectrum: this.view(name, 'spectrum', spectrum, 'read'),
    };
    const to = this.view(name, 'output', output, 'write');
    const area = checkWorkArea(name, workArea, this.workBytes);
    const inPlace = this.layouts.input.hasShapeOf(this.layouts.output) ? 'exact' : undefined;
    runCall(
      name,
      {
        reads,
        writes: { output: to, workArea },
        scattered: ['spectrum', 'workArea'],
        inPlace,
        replaces: true,
        on: this.context,
      },
      (call) => {
        if (to.length === 0) return;
        const operands = [reads.input, reads.spectrum];
        const [[from, bins], result] =
          this.kernelNeedsHeadroom || needsHeadroom(this.math, input.type, spectrum.type)
            ? this.convolver.withinRange(call, reads.input, reads.spectrum, to)
            : [operands, to];
        useAsScratch(call, area, [...operands, to]);
        this.convolver.run(new PlanExecution(call, area), from, bins, result);
      },
    );
  }

  private view(
    call: string,
    operand: keyof Layouts,
    range: Range,
    access: 'read' | 'write',
    name: string = operand,
  ): Range {
    const { real, complex } = this.math.outer;
    const type = this.real && operand !== 'spectrum' ? real : complex;
    return convertedTo(
      call,
      name,
      this.layouts[operand].view(call, checkRange(call, name, range, access), name),
      type,
    );
  }
}

const CALL = 'convolutionPlan';

/**
 * Plans cyclic convolutions or correlations, with the product of the spectra fused into the transforms.
 *
 * @example
 * const plan = convolutionPlan(gpu, { kind: 'real', shape: [256, 256] });
 * const blur = plan.kernelSpectrum(gaussian);
 * plan.execute(image, blur, image);
 */
export function convolutionPlan<K extends 'real' | 'complex', P extends FftArithmetic = 'f32'>(
  gpu: Context,
  options: ConvolutionPlanOptions<K, P>,
): ConvolutionPlan<K, P> {
  const runtime = runtimeOf(CALL, 'the first argument', gpu);
  runtime.checkAlive(CALL);
  checkOptions(CALL, options, [
    'kind',
    'shape',
    'inputShape',
    'kernelShape',
    'outputShape',
    'outputStart',
    'batch',
    'kernelCount',
    'components',
    'correlate',
    'crossPower',
    'input',
    'output',
    'precision',
  ]);
  const real = checkChoice(CALL, 'kind', options.kind, ['real', 'complex']) === 'real';
  const shape = checkShape(CALL, 'shape', options.shape).map((size, axis) =>
    checkInteger(CALL, `shape[${axis}]`, size, 1),
  );
  const batch = checkInteger(CALL, 'batch', options.batch ?? 1);
  const kernelCount = checkInteger(CALL, 'kernelCount', options.kernelCount ?? 1, 1);
  const components = checkChoice<number>(CALL, 'components', options.components ?? 1, [1, 2, 3]);
  const start = checkCorner(CALL, 'outputStart', options.outputStart ?? shape.map(() => 0), shape);
  const inputShape = checkCorner(CALL, 'inputShape', options.inputShape, shape);
  const kernelShape = checkCorner(CALL, 'kernelShape', options.kernelShape, shape);
  const outputShape = checkCorner(
    CALL,
    'outputShape',
    options.outputShape,
    shape.map((size, axis) => size - start[axis]),
  );
  const convolution: Convolution = {
    real,
    axes: shape.map((_, axis) => axis + 3),
    shape: [batch, kernelCount, components, ...shape],
    inputShape: [batch, 1, components, ...inputShape],
    kernelShape: [1, kernelCount, components ** 2, ...kernelShape],
    outputShape: [batch, kernelCount, components, ...outputShape],
    outputStart: [0, 0, 0, ...start],
    matrixAxis: components > 1 ? 2 : undefined,
    correlate: checkFlag(CALL, 'correlate', options.correlate),
    crossPower: checkFlag(CALL, 'crossPower', options.crossPower),
  };
  checkInteger(CALL, 'the number of points', product(convolution.shape));
  const asked = checkPrecision(CALL, options.precision ?? 'f32');
  // Pairs of f32 have no division or square root.
  const math = new Arithmetic(
    asked === 'df64' && convolution.crossPower ? 'f64' : precisionOn(runtime, asked),
  );
  const convolver = new Convolver(plannerFor(CALL, runtime), math, convolution);
  return new ConvolutionPlan(gpu, `[${shape.join(', ')}], batch ${batch}`, convolver, math, real, {
    input: new CheckedLayout(CALL, 'input', batch * components, inputShape, options.input),
    kernel: new CheckedLayout(CALL, 'kernel', kernelCount * components ** 2, kernelShape),
    spectrum: new CheckedLayout(CALL, 'spectrum', 1, [convolver.spectrumLength]),
    output: new CheckedLayout(CALL, 'output', batch * kernelCount * components, outputShape, options.output),
  });
}
