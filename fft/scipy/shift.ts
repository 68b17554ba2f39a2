/** Views that move the zero frequency to the middle, and back. */
import { checkAxes } from '../../primitives/arguments/axis.js';
import { Reindexed } from '../../iterators/reindexed.js';
import { checkOptions } from '../../src/core/arguments.js';
import { product } from '../../src/core/math.js';
import { reorder } from '../../src/ranges/footprint.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { code, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { shapeOfRange } from '../views/shapes.js';

/** Options of `fftshift` and `ifftshift`. */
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
  const shape = shapeOfRange(call, 'x', x, 'shape', options.shape, '');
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
