/** Checks of the options that describe an array. */
import { checkShape, shapeOf } from '../../primitives/arguments/axis.js';
import { checkInteger } from '../../src/core/arguments.js';
import { checkRange, type Range } from '../../src/ranges/range.js';

/** A shape that fits within `whole`, which is also the default. */
export function checkCorner(call: string, name: string, shape: unknown, whole: readonly number[]): number[] {
  return checkShape(call, name, shape ?? whole, whole.length).map((size, axis) =>
    checkInteger(call, `${name}[${axis}]`, size, 0, whole[axis]),
  );
}

/** Checks a range, and returns its shape: by default, one line. */
export function shapeOfRange(
  call: string,
  name: string,
  range: Range,
  option: string,
  given: unknown,
  access: '' | 'read' = 'read',
): number[] {
  return shapeOf(call, name, checkRange(call, name, range, access), option, given);
}
