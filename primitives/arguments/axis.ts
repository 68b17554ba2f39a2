/** Checks of the options that describe a row-major array: `shape`, `axis` and `axes`. */
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { product, times } from '../../src/core/math.js';
import type { Extent } from '../../src/ranges/range.js';
import { lineCount, type Lines, linesAlong } from '../kernels/lines.js';

/** Options of the algorithms that can work on each line of an array. */
export interface AxisOptions {
  /** The sizes of the array that the input holds in row-major order. By default, the input is one line. */
  shape?: readonly number[];
  /** The axis that the lines run along. A negative one counts from the end, and the default is the last. */
  axis?: number;
}

/** @internal */
export const AXIS_OPTIONS = ['shape', 'axis'];

/** @internal */
export function checkShape(call: string, name: string, shape: unknown, rank?: number): number[] {
  if (!Array.isArray(shape) || shape.length === 0 || shape.length !== (rank ?? shape.length)) {
    const wanted =
      rank === undefined ? 'an array of lengths, such as [1024]' : `${rank} lengths, one for each axis`;
    throw new ImpulseError('invalid-argument', call, `${name} is ${show(shape)}; pass ${wanted}.`);
  }
  return Array.from(shape, (size, axis) => checkInteger(call, `${name}[${axis}]`, size));
}

/** @internal Negative axes count from the end. The default is all. */
export function checkAxes(call: string, name: string, axes: unknown, rank: number): number[] {
  if (axes === undefined) return times(rank, (axis) => axis);
  if (!Array.isArray(axes))
    throw new ImpulseError('invalid-argument', call, `${name} is ${show(axes)}; pass an array of axes.`);
  const checked = Array.from(axes, (axis) => (checkInteger(call, name, axis, -rank, rank - 1) + rank) % rank);
  if (new Set(checked).size === checked.length) return checked;
  throw new ImpulseError('invalid-argument', call, `${name} is ${show(axes)}; name each axis at most once.`);
}

/** @internal */
export function checkKnownLength(call: string, name: string, { deviceLength }: Extent): void {
  if (!deviceLength) return;
  throw new ImpulseError(
    'unsupported',
    call,
    `the length of ${name} lives on the device; pass a range whose length is known.`,
  );
}

/** @internal The shape that `option` gives to the argument `name`. The default is one line. */
export function shapeOf(
  call: string,
  name: string,
  extent: Extent,
  option: string,
  given: unknown,
): number[] {
  checkKnownLength(call, name, extent);
  const shape = checkShape(call, option, given ?? [extent.length]);
  if (product(shape) === extent.length) return shape;
  throw new ImpulseError(
    'length-mismatch',
    call,
    `${name} has ${extent.length} elements but ${option} ${show(shape)} has ${product(shape)}; make them agree.`,
  );
}

/**
 * @internal The lines that a call's options pick out of the argument `name`. Without a shape there is one line, and only
 * then may the length live on the device.
 */
export function linesOf(
  call: string,
  name: string,
  extent: Extent,
  { shape, axis }: { shape?: unknown; axis?: unknown },
): Lines {
  if (shape === undefined && axis === undefined) return { outer: 1, length: extent.length, inner: 1 };
  const sizes =
    shape === undefined
      ? [extent.length]
      : shapeOf(call, name, extent, 'shape', checkShape(call, 'shape', shape));
  const [along] = checkAxes(call, 'axis', [axis === undefined ? -1 : axis], sizes.length);
  return linesAlong(sizes, along);
}

/** @internal Checks that the argument `name` has `each` elements for every line. */
export function checkPerLine(call: string, name: string, extent: Extent, lines: Lines, each: number): void {
  checkKnownLength(call, name, extent);
  const count = lineCount(lines);
  if (extent.length === count * each) return;
  const problem = `${name} has ${extent.length} elements but the input has ${count} lines along that axis; give each line ${each}.`;
  throw new ImpulseError('length-mismatch', call, problem);
}
