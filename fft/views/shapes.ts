/** Checks of the options that describe an array. */
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { product } from '../../src/core/math.js';
import { checkRange, type Range } from '../../src/ranges/range.js';

export function checkShape(call: string, name: string, shape: unknown, rank?: number): number[] {
  if (!Array.isArray(shape) || shape.length === 0 || shape.length !== (rank ?? shape.length)) {
    const wanted =
      rank === undefined ? 'an array of lengths, such as [1024]' : `${rank} lengths, one for each axis`;
    throw new ImpulseError('invalid-argument', call, `${name} is ${show(shape)}; pass ${wanted}.`);
  }
  return shape.map((size, axis) => checkInteger(call, `${name}[${axis}]`, size));
}

/** A shape that fits within `whole`, which is also the default. */
export function checkCorner(call: string, name: string, shape: unknown, whole: readonly number[]): number[] {
  return checkShape(call, name, shape ?? whole, whole.length).map((size, axis) =>
    checkInteger(call, `${name}[${axis}]`, size, 0, whole[axis]),
  );
}

/** Negative axes count from the end. The default is all. */
export function checkAxes(call: string, name: string, axes: unknown, rank: number): number[] {
  if (axes === undefined) return Array.from({ length: rank }, (_, axis) => axis);
  if (!Array.isArray(axes))
    throw new ImpulseError('invalid-argument', call, `${name} is ${show(axes)}; pass an array of axes.`);
  const checked = axes.map((axis) => (checkInteger(call, name, axis, -rank, rank - 1) + rank) % rank);
  if (new Set(checked).size === checked.length) return checked;
  throw new ImpulseError('invalid-argument', call, `${name} is ${show(axes)}; name each axis at most once.`);
}

export function checkKnownLength(call: string, name: string, range: Range): void {
  if (!range.deviceLength) return;
  throw new ImpulseError(
    'unsupported',
    call,
    `the length of ${name} lives on the device; pass a range whose length is known.`,
  );
}

/** The shape of a range: by default, one line. */
export function shapeOf(
  call: string,
  name: string,
  range: Range,
  option: string,
  given: unknown,
  access: '' | 'read' = 'read',
): number[] {
  checkKnownLength(call, name, checkRange(call, name, range, access));
  const shape = checkShape(call, option, given ?? [range.length]);
  if (product(shape) === range.length) return shape;
  throw new ImpulseError(
    'length-mismatch',
    call,
    `${name} has ${range.length} elements but ${option} ${show(shape)} has ${product(shape)}; make them agree.`,
  );
}
