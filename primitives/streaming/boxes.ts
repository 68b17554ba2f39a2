/** Describes which elements of a spread vector each context holds. */
import { product } from '../../src/core/math.js';
import { evenShares } from './contexts.js';
import type { HostArray } from './host-array.js';
import { packedStrides, type StridedCopy, type StridedLayout } from './strided-copy.js';

/** A strided block of the whole vector, in the order in which one context stores it. */
export interface Box extends StridedLayout {
  readonly shape: readonly number[];
}

export const sizeOfBox = ({ shape }: Box): number => product(shape);

export const copyOfBox = (array: HostArray, box: Box): StridedCopy => ({
  array,
  shape: box.shape,
  host: box,
  slab: { offset: 0, strides: packedStrides(box.shape) },
});

/**
 * The same box with the fewest axes. Two simplified boxes are equal if they hold the same elements in the same order.
 */
export function simplified(box: Box): Box {
  if (sizeOfBox(box) === 0) return { shape: [0], strides: [1], offset: 0 };
  const [shape, strides] = [[] as number[], [] as number[]];
  box.shape.forEach((size, axis) => {
    if (size === 1) return;
    const merges = strides.at(-1) === size * box.strides[axis];
    if (merges) strides.pop();
    shape.push(size * (merges ? (shape.pop() as number) : 1));
    strides.push(box.strides[axis]);
  });
  return shape.length > 0
    ? { shape, strides, offset: box.offset }
    : { shape: [1], strides: [1], offset: box.offset };
}

export const areSameBoxes = (a: readonly Box[], b: readonly Box[]): boolean =>
  JSON.stringify(a.map(simplified)) === JSON.stringify(b.map(simplified));

/** Consecutive intervals of whole rows, shared evenly. */
export const rowBoxes = (rows: number, rowLength: number, executors: number): Box[] =>
  evenShares(rows, executors).map(({ start, size }) => ({
    shape: [size * rowLength],
    strides: [1],
    offset: start * rowLength,
  }));
