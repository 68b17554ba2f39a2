import { checkInteger } from '../src/core/arguments.js';
import { ceilDiv } from '../src/core/math.js';
import { reorder, stepThrough } from '../src/ranges/footprint.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Range, sizeOf } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { ceilDivide, code } from '../src/codegen/code.js';
import { uint } from '../src/codegen/parameter.js';
import { Reindexed } from './reindexed.js';

/**
 * Elements 0, `step`, 2 × `step`, … To start elsewhere, stride a `slice`.
 *
 * @example
 * await reduce(strided(gpu.vector(u32, [1, 20, 3, 40]), 2)); // => 4
 */
export function strided<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
  step: number,
): Range<T, R, W> {
  const { deviceLength } = checkRange('strided', 'the range', range);
  const stride = uint('stride', checkInteger('strided', 'step', step, 1));
  const length = ceilDiv(range.length, step);
  const view = new Reindexed(
    range,
    { length, deviceLength: deviceLength && ceilDivide(deviceLength, stride) },
    {
      name: 'strided',
      index: code`${stride} * i`,
      spans: (first, end) => [[step * first, step * (end - 1) + 1]],
      footprint: (base) => stepThrough(base, 0, step, length),
    },
  );
  return checkView('strided', view) as never;
}

/**
 * The elements from last to first.
 *
 * @example
 * const x = gpu.vector(u32, [1, 2, 3]);
 * inclusiveScan(reversed(x), reversed(x));
 * await x.read(); // => [6, 5, 3]
 */
export function reversed<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
): Range<T, R, W> {
  const { length, deviceLength } = checkRange('reversed', 'the range', range);
  const view = new Reindexed(range, range, {
    name: 'reversed',
    index: code`${sizeOf(range)} - 1u - i`,
    spans: (first, end) => [[deviceLength ? 0 : length - end, length - first]],
    footprint: (base) =>
      deviceLength ? reorder(base, deviceLength) : stepThrough(base, length - 1, -1, length),
  });
  return checkView('reversed', view) as never;
}
