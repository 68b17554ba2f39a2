import { Mapped } from '../../iterators/mapped.js';
import { checkChoice, checkOptions } from '../../src/core/arguments.js';
import { runCall } from '../../src/call/call.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { Conversion } from '../../src/functors/convert.js';
import { product } from '../../src/core/math.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { F64, NumberType } from '../../src/types/number-types.js';
import type { F32 } from '../../src/types/scalars.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import { Arithmetic, precisionOf } from '../math/arithmetic.js';
import { type Convolution, Convolver } from '../planning/convolver.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { plannerFor } from '../planning/planner.js';
import { type OutOptions, produce, type OutOrVector, runtimeFor } from '../plans/result.js';
import { checkAxes, shapeOf } from '../views/shapes.js';
import { convertedTo, isReal } from '../views/boundary.js';
import { CheckedLayout } from '../views/layout.js';
import { nextFastLen } from './fast-lengths.js';

/** Options of `fftconvolve`. */
export interface ConvolveOptions<Out = undefined> extends OutOptions<Out> {
  /** `'full'`, the default; `'same'`, the middle part, of the size of `x` along `axes`; or `'valid'`, where neither runs off the other. */
  mode?: 'full' | 'same' | 'valid';
  /** The shape of `x`, row-major. By default it is one line. */
  shape?: readonly number[];
  /** The shape of `kernel`, of the same rank. */
  kernelShape?: readonly number[];
  /** The default is all. Along the others the sizes must be equal, or one of them 1. */
  axes?: readonly number[];
}

type Wider<T> = F64 extends ComputedIn<T> ? F64 : F32;

/** The elements of a convolution of `T`s: complex if any is, and f64 if any has 64-bit numbers. */
type Convolved<T> = [T] extends [NumberType] ? Wider<T> : Complex<Wider<T>>;

const CALL = 'fftconvolve';

/**
 * The linear convolution of two arrays, as `scipy.signal.fftconvolve`. To use one kernel many times, make a `convolutionPlan`.
 *
 * @example
 * const smoothed = fftconvolve(signal, taps, { mode: 'same' });
 */
export function fftconvolve<
  A extends NumberType | ComplexLike,
  B extends NumberType | ComplexLike,
  Out extends Writable | undefined = undefined,
>(
  x: Readable<A>,
  kernel: Readable<B>,
  options: ConvolveOptions<Out> = {},
): OutOrVector<Out, Convolved<A | B>> {
  checkOptions(CALL, options, ['mode', 'shape', 'kernelShape', 'axes', 'out', 'on']);
  const shapes = [
    shapeOf(CALL, 'x', x, 'shape', options.shape),
    shapeOf(CALL, 'kernel', kernel, 'kernelShape', options.kernelShape),
  ] as const;
  const real = isReal(x.type) && isReal(kernel.type);
  const convolution = describeConvolution(CALL, real, ...shapes, options);
  const runtime = runtimeFor(CALL, { x, kernel }, options);
  const math = new Arithmetic(precisionOf(x.type, kernel.type, options.out?.type));
  const type = real ? math.real : math.complex;
  const widened = (name: string, range: Range): Range =>
    !real && isReal(range.type)
      ? new Mapped(range, type, { read: new Conversion(range.type, type) })
      : convertedTo(CALL, name, range, type);
  const reads = { x: widened('x', x), kernel: widened('kernel', kernel) };
  const resultShape = x.length === 0 || kernel.length === 0 ? [0] : convolution.outputShape;
  const length = product(resultShape);

  return produce(CALL, runtime, type, resultShape, options.out, (result) => {
    const out = convertedTo(
      CALL,
      'out',
      new CheckedLayout(CALL, 'out', 1, [length]).view(CALL, result),
      type,
    );
    runCall(CALL, { reads, writes: { out }, replaces: true, on: options.on }, (call) => {
      if (length === 0) return;
      const convolver = new Convolver(plannerFor(CALL, runtime), math, convolution);
      // Beside three transforms, one more look at the operands costs little in any type.
      const [[signal, taps], to] = convolver.withHeadroom(call, [reads.x, reads.kernel], out);
      const execution = new PlanExecution(call);
      execution.borrow(math.complex, convolver.spectrumLength, (spectrum) => {
        convolver.kernelTransform.run(execution, taps, spectrum);
        convolver.run(execution, signal, spectrum, to);
      });
    });
  }) as never;
}

/** @internal Checks the shapes of a linear convolution, and pads it to a cyclic one. */
export function describeConvolution(
  call: string,
  real: boolean,
  inputShape: number[],
  kernelShape: number[],
  options: ConvolveOptions<unknown>,
): Convolution {
  const mode = checkChoice(call, 'mode', options.mode ?? 'full', ['full', 'same', 'valid']);
  const axes = checkAxes(call, 'axes', options.axes, inputShape.length).sort((a, b) => a - b);
  const refuse = (remedy: string): ImpulseError =>
    new ImpulseError(
      'length-mismatch',
      call,
      `x has the shape ${show(inputShape)} and kernel ${show(kernelShape)}; ${remedy}.`,
    );
  if (axes.length === 0)
    throw new ImpulseError('invalid-argument', call, 'axes is empty; name at least one.');
  if (kernelShape.length !== inputShape.length)
    throw refuse('pass a shape and a kernelShape of the same rank');
  const gaps = axes.flatMap((axis) =>
    Math.min(inputShape[axis], kernelShape[axis]) > 1 ? inputShape[axis] - kernelShape[axis] : [],
  );
  if (mode === 'valid' && Math.min(...gaps) < 0 && Math.max(...gaps) > 0)
    throw refuse('in mode "valid", one must be at least as large on every axis');

  const spans = inputShape.map((n, axis) => {
    const m = kernelShape[axis];
    if (!axes.includes(axis)) {
      if (n !== m && n !== 1 && m !== 1) throw refuse(`along axis ${axis}, make them equal or one of them 1`);
      return { period: Math.max(n, m), size: Math.max(n, m), start: 0 };
    }
    const full = Math.max(n + m - 1, 1);
    const size = mode === 'full' ? full : mode === 'same' ? n : Math.abs(n - m) + 1;
    const start = Math.floor((full - size) / 2);
    // What wraps around may land on results that are not wanted.
    return {
      period: nextFastLen(Math.max(full - start, n, m), { real: real && axis === axes.at(-1) }),
      size,
      start,
    };
  });
  return {
    real,
    axes,
    shape: spans.map(({ period }) => period),
    inputShape,
    kernelShape,
    outputShape: spans.map(({ size }) => size),
    outputStart: spans.map(({ start }) => start),
  };
}
