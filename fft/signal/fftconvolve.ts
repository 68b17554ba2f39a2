import { checkAxes } from '../../primitives/arguments/axis.js';
import { checkChoice, checkOptions } from '../../src/core/arguments.js';
import type { Call } from '../../src/call/call.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { floorPowerOfTwo } from '../../src/core/math.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import { Arithmetic, precisionOn } from '../math/arithmetic.js';
import type { FftArithmetic } from '../math/kinds.js';
import { type Convolution, convolutionWithinRange, Convolver } from '../planning/convolver.js';
import { plannerFor } from '../planning/planner.js';
import type { OutOptions, OutOrVector, PrecisionOptions } from '../plans/result.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { isReal } from '../views/boundary.js';
import { shapeOfRange } from '../views/shapes.js';
import { type FloatOrComplex, type Sample, SignalCall } from './signal-call.js';

/** Options of `fftconvolve`. */
export interface ConvolveOptions<Out = undefined, P = undefined>
  extends OutOptions<Out>, PrecisionOptions<P> {
  /** `'full'`, the default; `'same'`, the middle part, of the size of `x` along `axes`; or `'valid'`, where neither runs off the other. */
  mode?: 'full' | 'same' | 'valid';
  /** The shape of `x`, row-major. By default it is one line. */
  shape?: readonly number[];
  /** The shape of `kernel`, of the same rank. */
  kernelShape?: readonly number[];
  /** The default is all. Along the others the sizes must be equal, or one of them 1. */
  axes?: readonly number[];
}

const CALL = 'fftconvolve';

/**
 * The linear convolution of two arrays, as `scipy.signal.fftconvolve`. To use one kernel many times, make a `convolutionPlan`.
 *
 * @example
 * const smoothed = fftconvolve(signal, taps, { mode: 'same' });
 */
export function fftconvolve<
  A extends Sample,
  B extends Sample,
  Out extends Writable | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<A>,
  kernel: Readable<B>,
  options: ConvolveOptions<Out, P> = {},
): OutOrVector<Out, FloatOrComplex<A | B, P>> {
  checkOptions(CALL, options, ['mode', 'shape', 'kernelShape', 'axes', 'precision', 'out', 'on']);
  const shapes = [
    shapeOfRange(CALL, 'x', x, 'shape', options.shape),
    shapeOfRange(CALL, 'kernel', kernel, 'kernelShape', options.kernelShape),
  ] as const;
  const real = isReal(x.type) && isReal(kernel.type);
  const convolution = describeConvolution(CALL, real, ...shapes, options);
  const signalCall = new SignalCall(CALL, { x, kernel }, options);
  const { precision, type } = signalCall;
  const operands = [signalCall.input('x'), signalCall.input('kernel')];
  const shape = x.length === 0 || kernel.length === 0 ? [0] : convolution.outputShape;

  return signalCall.produce(type, shape, (call, out) => {
    const math = new Arithmetic(precisionOn(call.runtime, precision));
    // Beside three transforms, one more look at the operands costs little in any type.
    const [[signal, taps], result] = convolutionWithinRange(call, math, convolution, operands, out);
    convolveByFft(call, math, convolution, signal, taps, result);
  }) as never;
}

/** @internal */
export function convolveByFft(
  call: Call,
  math: Arithmetic,
  task: Convolution,
  input: Range,
  kernel: Range,
  output: Range,
): void {
  const convolver = new Convolver(plannerFor(call.name, call.runtime), math, task);
  const execution = new PlanExecution(call);
  execution.borrow(math.complex, convolver.spectrumLength, (spectrum) => {
    convolver.kernelTransform.run(execution, kernel, spectrum);
    convolver.run(execution, input, spectrum, output);
  });
}

/**
 * The least 4, 5 or 6 times a power of two that holds `length`, and is even or 1. Each period has kernels of its own, so
 * this takes few of them, and pads by a third at most.
 */
function periodFor(length: number): number {
  const power = floorPowerOfTwo(length);
  const periods = [1, 1.25, 1.5].map((factor) => factor * power);
  return periods.find((period) => period >= length && (period % 2 === 0 || period === 1)) ?? 2 * power;
}

/** @internal Checks the shapes of a linear convolution, and pads it to a cyclic one. */
export function describeConvolution(
  call: string,
  real: boolean,
  inputShape: number[],
  kernelShape: number[],
  options: ConvolveOptions<unknown, unknown>,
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
      period: periodFor(Math.max(full - start, n, m)),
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
