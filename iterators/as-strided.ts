import { checkInteger, checkOptions, MAX_LENGTH } from '../src/core/arguments.js';
import { ImpulseError, show } from '../src/core/errors.js';
import { gcd, product } from '../src/core/math.js';
import { type Footprint, reorder, stepThrough } from '../src/ranges/footprint.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Range } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { code, fn } from '../src/codegen/code.js';
import { uint } from '../src/codegen/parameter.js';
import type { Source } from '../src/codegen/source.js';
import { indexGuard } from './permute.js';
import { Reindexed } from './reindexed.js';

const CALL = 'asStrided';

/** Where the elements of an N-dimensional array lie in a range. */
export interface StridedLayout {
  /** The length of each axis. The last varies fastest. */
  shape: readonly number[];
  /** Elements from one step along each axis to the next. A negative stride flips its axis, and 0 repeats. */
  strides: readonly number[];
  /** Where the first element is. The default is 0. */
  offset?: number;
}

interface Axis {
  readonly size: number;
  readonly stride: number;
}

/**
 * An N-dimensional view, in row-major order: a transpose, a tile, a broadcast or overlapping windows. Writing through
 * one whose axes interleave or repeat is refused as an overlap.
 *
 * @example
 * copy(asStrided(matrix, { shape: [columns, rows], strides: [1, columns] }), transposed);
 */
export function asStrided<T extends ElementType, R extends boolean, W extends boolean>(
  range: Range<T, R, W>,
  layout: StridedLayout,
): Range<T, R, W> {
  checkRange(CALL, 'the range', range);
  checkOptions(CALL, layout, ['shape', 'strides', 'offset']);
  const axes = checkAxes(layout);
  const offset = checkInteger(CALL, 'offset', layout.offset ?? 0);
  const length = checkInteger(CALL, 'the product of shape', product(layout.shape));
  const moving = axes.filter(({ size }) => size > 1);
  const lowest = offset - spread(moving.filter(({ stride }) => stride < 0));
  const highest = lowest + spread(moving);
  if (length > 0 && (lowest < 0 || highest >= range.length)) {
    const problem = `the view reaches element ${lowest < 0 ? lowest : highest} of a range of ${range.length}; change its shape, strides or offset.`;
    throw new ImpulseError('out-of-range', CALL, problem);
  }
  const coarsestFirst = moving.toSorted((a, b) => Math.abs(b.stride) - Math.abs(a.stride));
  const walk = moving.flatMap(({ size, stride }) => [size, stride]);
  const view = new Reindexed(
    range,
    { length },
    {
      name: 'as_strided',
      index: code`${locator(axes, offset)}(i)`,
      guard: range.deviceLength && indexGuard(range),
      repeats: coarsestFirst.some(({ stride }, k) => Math.abs(stride) <= spread(coarsestFirst.slice(k + 1))),
      spans: (first, end) => [hullOf(axes, offset, first, end)],
      footprint: (base) =>
        length === 0 ? { ...base, length } : reorder(enclose(base, lowest, coarsestFirst), CALL, ...walk),
    },
  );
  return checkView(CALL, view) as never;
}

/** @internal The least interval that holds elements `first` up to `end` of a strided array, in row-major order. */
export function hullOf(axes: readonly Axis[], offset: number, first: number, end: number): [number, number] {
  if (end - first === product(axes.map(({ size }) => size))) {
    const lowest = offset - spread(axes.filter(({ stride }) => stride < 0));
    return [lowest, lowest + spread(axes) + 1];
  }
  const [{ stride }, ...inner] = axes;
  const row = product(inner.map(({ size }) => size));
  const [top, bottom] = [Math.floor(first / row), Math.floor((end - 1) / row)];
  if (top === bottom) return hullOf(inner, offset + top * stride, first - top * row, end - top * row);
  const [low, high] = hullOf(inner, offset, 0, row);
  const ends = [
    ...hullOf(inner, offset + top * stride, first - top * row, row),
    ...hullOf(inner, offset + bottom * stride, 0, end - bottom * row),
    ...(bottom - top > 1 ? [top + 1, bottom - 1].flatMap((k) => [low + k * stride, high + k * stride]) : []),
  ];
  return [Math.min(...ends), Math.max(...ends)];
}

function checkAxes({ shape, strides }: StridedLayout): Axis[] {
  if (![shape, strides].every(Array.isArray) || shape.length === 0 || shape.length !== strides.length) {
    const problem = `shape is ${show(shape)} and strides is ${show(strides)}; pass arrays with a number for each axis.`;
    throw new ImpulseError('invalid-argument', CALL, problem);
  }
  return shape.map((size, k) => ({
    size: checkInteger(CALL, `shape[${k}]`, size),
    stride: checkInteger(CALL, `strides[${k}]`, strides[k], -MAX_LENGTH),
  }));
}

/** The distance between the two elements that are furthest apart. */
const spread = (axes: readonly Axis[]): number =>
  axes.reduce((sum, { size, stride }) => sum + (size - 1) * Math.abs(stride), 0);

/** `fn(i) -> u32` */
function locator([outermost, ...inner]: readonly Axis[], offset: number): Source {
  const peel = (axis: Axis): Source => {
    const size = uint('size', axis.size);
    return code`index += rest % ${size} * ${uint('stride', axis.stride)};
      rest /= ${size};`;
  };
  return fn('strided_index')`(i: u32) -> u32 {
    var index = ${uint('offset', offset)};
    var rest = i;
    ${inner.toReversed().map(peel)}
    return index + rest * ${uint('stride', outermost.stride)};
  }`;
}

/**
 * A footprint that contains the view. Dense rows are listed row by row, so that tiles side by side do not overlap.
 * Any other view is listed at its common stride, so that interleaved channels do not.
 */
function enclose(base: Footprint, lowest: number, coarsestFirst: readonly Axis[]): Footprint {
  const step = coarsestFirst.reduce((common, { stride }) => gcd(common, Math.abs(stride)), 0) || 1;
  const hasRows =
    coarsestFirst.length > 1 && step === 1 && base.step === base.bytes && base.order.length === 0;
  if (!hasRows) return stepThrough(base, lowest, step, spread(coarsestFirst) / step + 1);
  const [{ size, stride }, ...row] = coarsestFirst;
  return { ...stepThrough(base, lowest, Math.abs(stride), size), bytes: (spread(row) + 1) * base.bytes };
}
