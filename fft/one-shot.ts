/** The transforms of `scipy.fft`, on cached plans. */
import { Mapped } from '../iterators/mapped.js';
import { Reindexed } from '../iterators/reindexed.js';
import { checkInteger, checkOptions } from '../src/arguments.js';
import { type CallOptions, locate } from '../src/call.js';
import { ImpulseError, show } from '../src/errors.js';
import { product } from '../src/math.js';
import { reorder } from '../src/ranges/footprint.js';
import { checkRange, type Range, type Readable, type Writable } from '../src/ranges/range.js';
import { type Complex, complex } from '../src/types/complex.js';
import { type F32, f32, type I32, type U32 } from '../src/types/scalars.js';
import { createStorage, Vector } from '../src/vector.js';
import { code, fn } from '../src/wgsl/code.js';
import { uint } from '../src/wgsl/parameter.js';
import { binCount } from './problem.js';
import {
  checkAxis,
  checkShape,
  type FftDirection,
  type FftKind,
  type FftNorm,
  Transform,
} from './transform.js';

export interface FftOptions<Out = undefined> extends CallOptions {
  /** The shape of `x`, row-major. By default it is one line. */
  shape?: readonly number[];
  /** The default is the last. */
  axis?: number;
  /** The length of the transform, to which the axis is cut or padded with zeros. For `irfft`, that of the result. */
  n?: number;
  /** The default is `'backward'`. */
  norm?: FftNorm;
  /** Where to put the result, in place of a new vector. */
  out?: Out;
}

type Real = F32 | I32 | U32;

/** `out` if it was given, or else a new vector. */
type Result<Out, T extends F32 | Complex<F32>> = Out extends undefined ? Vector<T> : Out;

/**
 * The discrete Fourier transform along one axis.
 *
 * @example
 * const spectra = fft(frames, { shape: [64, 1024] });
 */
export function fft<Out extends Writable<Complex<F32>> | undefined = undefined>(
  x: Readable<Complex<F32> | Real>,
  options: FftOptions<Out> = {},
): Result<Out, Complex<F32>> {
  return transformOnce('fft', 'c2c', 'forward', x, options) as never;
}

/** The inverse of `fft`. */
export function ifft<Out extends Writable<Complex<F32>> | undefined = undefined>(
  x: Readable<Complex<F32> | Real>,
  options: FftOptions<Out> = {},
): Result<Out, Complex<F32>> {
  return transformOnce('ifft', 'c2c', 'inverse', x, options) as never;
}

/** The `n / 2 + 1` bins of non-negative frequency of a real signal. */
export function rfft<Out extends Writable<Complex<F32>> | undefined = undefined>(
  x: Readable<Real>,
  options: FftOptions<Out> = {},
): Result<Out, Complex<F32>> {
  return transformOnce('rfft', 'r2c', 'forward', x, options) as never;
}

/** The inverse of `rfft`. `n` defaults to `2 * (bins - 1)`, so an odd length must be given. */
export function irfft<Out extends Writable<F32> | undefined = undefined>(
  x: Readable<Complex<F32> | Real>,
  options: FftOptions<Out> = {},
): Result<Out, F32> {
  return transformOnce('irfft', 'c2r', 'inverse', x, options) as never;
}

function transformOnce(
  call: string,
  kind: FftKind,
  direction: FftDirection,
  x: Range,
  options: FftOptions<Range | undefined>,
): Range {
  checkOptions(call, options, ['shape', 'axis', 'n', 'norm', 'out', 'on']);
  const { norm, out, on } = options;
  if (checkRange(call, 'x', x, 'read').deviceLength) {
    throw new ImpulseError(
      'unsupported',
      call,
      'the length of x lives on the device; pass a range whose length is known.',
    );
  }
  const shape = checkShape(call, options.shape ?? [x.length]);
  if (product(shape) !== x.length) {
    throw new ImpulseError(
      'length-mismatch',
      call,
      `x has ${x.length} elements but shape ${show(shape)} has ${product(shape)}; make them agree.`,
    );
  }
  const axis = checkAxis(call, 'axis', options.axis ?? -1, shape.length);
  const n = checkInteger(
    call,
    'the length n',
    options.n ?? (kind === 'c2r' ? 2 * (shape[axis] - 1) : shape[axis]),
    1,
  );
  const runtime = locate(call, {
    reads: { x },
    writes: { out: out === undefined ? out : checkRange(call, 'out', out, 'write') },
    on,
  });
  const transform = new Transform(call, runtime, { kind, shape: shape.with(axis, n), axes: [axis], norm });
  const input = resized(widened(x, kind), shape, axis, kind === 'c2r' ? binCount(n) : n);
  const { outputType } = transform;
  const result =
    out ?? new Vector(outputType, ...createStorage(call, runtime, outputType, transform.output.length));
  try {
    transform.execute(call, on, input, result, direction);
  } catch (error) {
    if (result !== out && result instanceof Vector) result.destroy();
    throw error;
  }
  return result;
}

/** Numbers of any kind as the transform's own type. Anything else is left for it to refuse. */
function widened(x: Range, kind: FftKind): Range {
  const type = kind === 'r2c' ? f32 : complex(f32);
  if (x.type === type || !x.type.traits.fromIndex) return x;
  const value = type === f32 ? 'f32(value)' : 'vec2f(f32(value), 0.0)';
  return new Mapped(x, type, { read: fn('widen')`(value: ${x.type}) -> ${type} { return ${value}; }` });
}

/** `x` with an axis cut, or padded with zeros that are never loaded, to `length`. */
function resized(x: Range, shape: readonly number[], axis: number, length: number): Range {
  if (shape[axis] === length) return x;
  const inner = product(shape.slice(axis + 1));
  const [block, baseBlock] = [uint('block', length * inner), uint('base_block', shape[axis] * inner)];
  return new Reindexed(
    x,
    { length: product(shape.with(axis, length)) },
    {
      name: 'resized',
      index: code`select(0xffffffffu, i / ${block} * ${baseBlock} + i % ${block}, i % ${block} < ${baseBlock})`,
      guard: fn('is_not_padding')`(index: u32) -> bool { return index != 0xffffffffu; }`,
      footprint: (base) => reorder(base, block),
    },
  );
}
