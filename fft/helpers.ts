/** The helpers of `scipy.fft`. */
import { Computed } from '../iterators/computed.js';
import { Reindexed } from '../iterators/reindexed.js';
import { checkFlag, checkInteger, checkOptions } from '../src/arguments.js';
import { ImpulseError, show } from '../src/errors.js';
import { product } from '../src/math.js';
import { reorder } from '../src/ranges/footprint.js';
import type { Range } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { type F32, f32 } from '../src/types/scalars.js';
import { code, list } from '../src/wgsl/code.js';
import { uint } from '../src/wgsl/parameter.js';
import { smoothNumbers } from './factors.js';
import { binCount } from './problem.js';
import { checkAxes, shapeOf } from './shapes.js';

export interface ShiftOptions {
  /** The shape of `x`, row-major. By default it is one line. */
  shape?: readonly number[];
  /** The default is all. */
  axes?: readonly number[];
}

/**
 * A view with the zero frequency in the middle of each axis. It moves nothing, and can be a transform's output.
 *
 * @example
 * fft2(image, { shape, out: ifftshift(centred, { shape }) });
 */
export function fftshift<T extends ElementType, R extends boolean, W extends boolean>(
  x: Range<T, R, W>,
  options: ShiftOptions = {},
): Range<T, R, W> {
  return rolled('fftshift', x, options, Math.ceil) as never;
}

/** The inverse of `fftshift`, from which it differs for odd lengths. */
export function ifftshift<T extends ElementType, R extends boolean, W extends boolean>(
  x: Range<T, R, W>,
  options: ShiftOptions = {},
): Range<T, R, W> {
  return rolled('ifftshift', x, options, Math.floor) as never;
}

function rolled(call: string, x: Range, options: ShiftOptions, round: (half: number) => number): Range {
  checkOptions(call, options, ['shape', 'axes']);
  const shape = shapeOf(call, 'x', x, 'shape', options.shape, '');
  const axes = checkAxes(call, 'axes', options.axes, shape.length);
  const shifts = axes.map((axis) => round(shape[axis] / 2));
  const moves = axes.map((axis, k) => {
    const [size, stride] = [uint('size', shape[axis]), uint('stride', product(shape.slice(axis + 1)))];
    return code`((i / ${stride} % ${size} + ${uint('shift', shifts[k])}) % ${size} - i / ${stride} % ${size}) * ${stride}`;
  });
  const order = JSON.stringify([shape, axes, shifts]);
  return new Reindexed(x, x, {
    name: 'shifted',
    index: list(['i', ...moves], ' + '),
    spans: (first, end) =>
      rolledSpans(
        shape,
        shape.map((_, axis) => shifts[axes.indexOf(axis)] ?? 0),
        first,
        end,
      ),
    footprint: (base) => reorder(base, order),
  });
}

/** Where elements `first` up to `end` come from, when each axis is rolled by its shift. */
function rolledSpans(
  shape: readonly number[],
  shifts: readonly number[],
  first: number,
  end: number,
): [number, number][] {
  if (shape.length === 0) return [[0, 1]];
  const [size, ...inner] = shape;
  const row = product(inner);
  const [top, bottom] = [Math.floor(first / row), Math.ceil(end / row)];
  const start = ((top + shifts[0]) % size) * row;
  if (bottom - top === 1)
    return rolledSpans(inner, shifts.slice(1), first - top * row, end - top * row).map(([from, to]) => [
      start + from,
      start + to,
    ]);
  // What passes the last row wraps round to the first.
  const stop = start + (bottom - top) * row;
  return [
    [start, Math.min(stop, size * row)],
    [0, stop - size * row],
  ];
}

export interface FrequencyOptions {
  /** The time between samples. The default is 1. */
  d?: number;
}

/**
 * The frequency of each bin of an `fft` of `n` samples, as a range.
 *
 * @example
 * const hertz = gpu.vector(f32, 4);
 * await copy(fftfreq(4, { d: 1 / 8 }), hertz);
 * await hertz.read(); // => [0, 2, -4, -2]
 */
export function fftfreq(n: number, options: FrequencyOptions = {}): Range<F32, true, false> {
  return frequencies('fftfreq', n, options, n, Math.ceil(n / 2));
}

/** The frequency of each bin of an `rfft` of `n` samples, as a range. */
export function rfftfreq(n: number, options: FrequencyOptions = {}): Range<F32, true, false> {
  return frequencies('rfftfreq', n, options, binCount(n), binCount(n));
}

function frequencies(
  call: string,
  n: number,
  options: FrequencyOptions,
  length: number,
  nonNegative: number,
): Range<F32, true, false> {
  checkInteger(call, 'n', n, 1);
  checkOptions(call, options, ['d']);
  const { d = 1 } = options;
  if (!Number.isFinite(d) || d === 0)
    throw new ImpulseError('invalid-argument', call, `d is ${show(d)}; pass a finite number other than 0.`);
  const load = code`f32(i32(select(i - ${uint('n', n)}, i, i < ${uint('non_negative', nonNegative)}))) * ${f32(1 / (n * d))}`;
  return new Computed('frequency', f32, { length }, { load }) as never;
}

export interface FastLengthOptions {
  /** For a real transform, which is quickest at even lengths. */
  real?: boolean;
}

/**
 * The least length of at least `target` whose prime factors are at most 13, for which transforms are quickest.
 *
 * @example
 * nextFastLen(1021); // => 1024
 */
export function nextFastLen(target: number, options: FastLengthOptions = {}): number {
  return fastLengths('nextFastLen', target, options).find((length) => length >= target) ?? target;
}

/** The greatest such length that is at most `target`. */
export function prevFastLen(target: number, options: FastLengthOptions = {}): number {
  return fastLengths('prevFastLen', target, options).findLast((length) => length <= target) ?? target;
}

function fastLengths(call: string, target: number, options: FastLengthOptions): number[] {
  checkOptions(call, options, ['real']);
  const real = checkFlag(call, 'real', options.real);
  const lengths = smoothNumbers([2, 3, 5, 7, 11, 13], 2 * checkInteger(call, 'target', target));
  return [0, ...lengths.filter((length) => !real || length === 1 || length % 2 === 0)];
}
