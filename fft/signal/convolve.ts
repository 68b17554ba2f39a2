import { checkAxes } from '../../primitives/arguments/axis.js';
import { asStrided } from '../../iterators/as-strided.js';
import type { Call } from '../../src/call/call.js';
import { checkChoice, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError } from '../../src/core/errors.js';
import { product } from '../../src/core/math.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { FloatType, I64, NumberType, U64 } from '../../src/types/number-types.js';
import type { I8, I16 } from '../../src/types/packed-integers.js';
import { type I32, i32, type U32, u32 } from '../../src/types/scalars.js';
import { i64, u64 } from '../../src/types/wide/types.js';
import { Arithmetic, precisionOf, precisionOn } from '../math/arithmetic.js';
import type { FftArithmetic } from '../math/kinds.js';
import { type Convolution, convolutionWithinRange } from '../planning/convolver.js';
import { plannerFor } from '../planning/planner.js';
import type { OutOrVector } from '../plans/result.js';
import { type ConvolveOptions, convolveByFft, describeConvolution } from './fftconvolve.js';
import { conjugated } from '../views/along-axis.js';
import { convertedTo, isReal } from '../views/boundary.js';
import { isInteger } from '../views/rounding.js';
import { shapeOfRange } from '../views/shapes.js';
import { convolveInBlocks } from './block-convolution.js';
import { chooseMethod, type ConvolutionMethod } from './convolution-method.js';
import { convolveDirectly } from './direct-convolution.js';
import { type FloatOrComplex, type Sample, SignalCall } from './signal-call.js';

/** Options of `oaconvolve`. */
export interface OverlapAddOptions<Out = undefined, P = undefined> extends ConvolveOptions<Out, P> {
  /** The shape of `kernel`, of the same rank as `shape`. By default it is one line, which filters every signal along `axis`. */
  kernelShape?: readonly number[];
  /** The one axis to convolve, in place of `axes`. Without a `kernelShape`, the default is the last. */
  axis?: number;
}

/** Options of `convolve` and `correlate`. */
export interface FilterOptions<Out = undefined, P = undefined> extends OverlapAddOptions<Out, P> {
  /** The default, `'auto'`, is `'direct'` for integers, and otherwise the method that is estimated to be quickest. */
  method?: 'auto' | ConvolutionMethod;
}

type Has<T, Members> = [Extract<T, Members>] extends [never] ? false : true;

/** Integers give the narrowest integers of at least 32 bits that hold them all. Anything else gives floats. */
type Filtered<T, P> = [T] extends [Exclude<NumberType, FloatType>]
  ? Has<T, I8 | I16 | I32 | I64> extends true
    ? Has<T, I64 | U64 | U32> extends true
      ? I64
      : I32
    : Has<T, U64> extends true
      ? U64
      : U32
  : FloatOrComplex<T, P>;

const OPTIONS = ['mode', 'shape', 'kernelShape', 'axis', 'axes', 'precision', 'out', 'on'];

/**
 * The linear convolution of two arrays, as `scipy.signal.convolve`, by the quickest method. Integers give integers.
 *
 * @example
 * const smoothed = convolve(signal, taps, { mode: 'same' });
 */
export function convolve<
  A extends Sample,
  B extends Sample,
  Out extends Writable<Sample> | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<A>,
  kernel: Readable<B>,
  options: FilterOptions<Out, P> = {},
): OutOrVector<Out, Filtered<A | B, P>> {
  checkOptions('convolve', options, ['method', ...OPTIONS]);
  return filter('convolve', x, kernel, options) as never;
}

/**
 * The cross-correlation of two arrays, as `scipy.signal.correlate`: the convolution with `kernel` reversed and
 * conjugated. In mode `'full'`, element `k` is at the lag `k - (kernel.length - 1)`.
 *
 * @example
 * const match = maxElement(correlate(signal, taps, { mode: 'valid' }));
 */
export function correlate<
  A extends Sample,
  B extends Sample,
  Out extends Writable<Sample> | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<A>,
  kernel: Readable<B>,
  options: FilterOptions<Out, P> = {},
): OutOrVector<Out, Filtered<A | B, P>> {
  checkOptions('correlate', options, ['method', ...OPTIONS]);
  return filter('correlate', x, kernel, options) as never;
}

/**
 * The linear convolution of a long array with a much shorter one, by FFTs of blocks, as `scipy.signal.oaconvolve`.
 *
 * @example
 * const filtered = oaconvolve(signal, taps);
 */
export function oaconvolve<
  A extends Sample,
  B extends Sample,
  Out extends Writable<Sample> | undefined = undefined,
  P extends FftArithmetic | undefined = undefined,
>(
  x: Readable<A>,
  kernel: Readable<B>,
  options: OverlapAddOptions<Out, P> = {},
): OutOrVector<Out, FloatOrComplex<A | B, P>> {
  checkOptions('oaconvolve', options, OPTIONS);
  return filter('oaconvolve', x, kernel, { ...options, method: 'overlap-add' }) as never;
}

function checkTask(
  call: string,
  x: Range,
  kernel: Range,
  options: FilterOptions<unknown, unknown>,
): Convolution {
  const shape = shapeOfRange(call, 'x', x, 'shape', options.shape);
  let kernelShape = shapeOfRange(call, 'kernel', kernel, 'kernelShape', options.kernelShape);
  let { axes } = options;
  if (options.axis !== undefined && axes !== undefined)
    throw new ImpulseError('invalid-argument', call, 'both axis and axes are given; pass one of them.');
  if (options.axis !== undefined || (axes ?? options.kernelShape) === undefined)
    axes = checkAxes(call, 'axis', [options.axis ?? -1], shape.length);
  if (options.kernelShape === undefined && axes?.length === 1) {
    const [along] = checkAxes(call, 'axes', axes, shape.length);
    kernelShape = shape.map((_, axis) => (axis === along ? kernel.length : 1));
  }
  const real = isReal(x.type) && isReal(kernel.type);
  return describeConvolution(call, real, shape, kernelShape, { mode: options.mode, axes });
}

/** The type in which to add products of integers, unless one of `types` is something else. */
function integerTypeFor(types: readonly ElementType[]): ElementType | undefined {
  if (!types.every(isInteger)) return undefined;
  const isSigned = types.some(({ name }) => name.startsWith('i'));
  const isWide = precisionOf(...types) === 'f64';
  if (isSigned) return isWide || types.includes(u32) ? i64 : i32;
  return isWide ? u64 : u32;
}

/** `kernel` back to front along the convolved axes. */
function flipped(kernel: Range, { axes, kernelShape: shape }: Convolution): Range {
  const steps = shape.map((_, axis) => product(shape.slice(axis + 1)));
  return asStrided(kernel, {
    shape,
    strides: steps.map((step, axis) => (axes.includes(axis) ? -step : step)),
    offset: axes.reduce((sum, axis) => sum + (shape[axis] - 1) * steps[axis], 0),
  });
}

function filter(
  name: 'convolve' | 'correlate' | 'oaconvolve',
  x: Range,
  kernel: Range,
  options: FilterOptions<Range | undefined, unknown>,
): Range {
  const task = checkTask(name, x, kernel, options);
  const asked = checkChoice<ConvolutionMethod | 'auto'>(name, 'method', options.method ?? 'auto', [
    'auto',
    'direct',
    'overlap-add',
    'fft',
  ]);
  const signalCall = new SignalCall(name, { x, kernel }, options);
  const integer = name === 'oaconvolve' ? undefined : integerTypeFor(signalCall.types);
  const method = integer && asked === 'auto' ? 'direct' : asked;
  // Only f64 has the digits for the FFT of integers to round to the right ones.
  const math = integer ? new Arithmetic('f64') : signalCall.math;
  const type = integer ? (method === 'direct' ? integer : math.real) : signalCall.type;
  const shape = x.length === 0 || kernel.length === 0 ? [0] : task.outputShape;

  return signalCall.produce(integer ?? type, shape, (call, out) => {
    let taps = signalCall.input('kernel', type);
    if (name === 'correlate') taps = flipped(task.real ? taps : conjugated(taps, math), task);
    const operands = [signalCall.input('x', type), taps];
    run(
      call,
      integer ? 'f64' : signalCall.precision,
      task,
      method,
      operands,
      convertedTo(name, 'out', out, type),
    );
  });
}

/** Works along the axis where one operand is longest. Convolution commutes, so the longer one there serves as the input. */
function run(
  call: Call,
  precision: FftArithmetic,
  given: Convolution,
  asked: ConvolutionMethod | 'auto',
  operands: readonly Range[],
  output: Range,
): void {
  const { axes, inputShape, kernelShape } = given;
  const longest = (axis: number): number => Math.max(inputShape[axis], kernelShape[axis]);
  const along = axes.reduce((best, axis) => (longest(axis) >= longest(best) ? axis : best));
  const swaps = kernelShape[along] > inputShape[along];
  const task = swaps ? { ...given, inputShape: kernelShape, kernelShape: inputShape } : given;
  const ordered = swaps ? operands.toReversed() : operands;
  const math = new Arithmetic(precisionOn(call.runtime, precision));
  const planner = plannerFor(call.name, call.runtime);
  const { method, blockSize } = chooseMethod(planner, math.precision, task, along, asked);
  if (method === 'direct') {
    convolveDirectly(call, task, along, ordered[0], ordered[1], output);
    return;
  }
  const [[input, kernel], result] = convolutionWithinRange(call, math, task, ordered, output);
  if (blockSize) convolveInBlocks(call, math, task, along, blockSize, input, kernel, result);
  else convolveByFft(call, math, task, input, kernel, result);
}
