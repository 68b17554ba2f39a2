/** The part of a stage that one slab holds: whole lines, and a range along each other axis. */
import type { Box } from '../../primitives/streaming/boxes.js';
import { ceilDiv, product } from '../../src/core/math.js';
import { type Side, type Stage, swapped } from './stages.js';

export interface Block {
  readonly start: readonly number[];
  /** The real side's. */
  readonly shape: readonly number[];
}

/** A stage cut into blocks, of which the first is the largest. */
export interface Cut {
  readonly count: number;
  block(index: number): Block;
}

/** How many independent transforms a stage has. */
export const linesOf = ({ shape, axes }: Stage): number =>
  product(shape.filter((_, axis) => !axes.includes(axis)));

/** Blocks of at most `lines` lines. The innermost axes are kept whole, so that runs in host memory are long. */
export function cutInto(stage: Stage, lines: number): Cut {
  const { shape, axes } = stage;
  const sizes = [...shape];
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    if (axes.includes(axis)) continue;
    sizes[axis] = widthWithin(shape[axis], lines);
    lines = sizes[axis] === shape[axis] ? Math.floor(lines / shape[axis]) : 1;
  }
  const counts = shape.map((size, axis) => ceilDiv(size, sizes[axis]));
  return {
    count: product(counts),
    block(index) {
      const start = sizes.map(
        (size, axis) => (Math.floor(index / product(counts.slice(axis + 1))) % counts[axis]) * size,
      );
      return { start, shape: sizes.map((size, axis) => Math.min(size, shape[axis] - start[axis])) };
    },
  };
}

/** A narrower last block needs kernels of its own, so a width that divides the size is worth being somewhat small. */
function widthWithin(size: number, most: number): number {
  if (size <= most) return size;
  for (let width = most; 2 * width > most; width--) if (size % width === 0) return width;
  return ceilDiv(size, ceilDiv(size, most));
}

/** The block's shape on one side of its stage, where a real axis may be halved. */
export const shapeOn = (side: Side, { axes }: Stage, { shape }: Block): number[] =>
  shape.map((size, axis) => (axes.includes(axis) ? side.shape[axis] : size));

/** Where the block's elements lie in the side's array, in the order in which the device holds them. */
export function boxOn(side: Side, stage: Stage, block: Block): Box {
  const { strides, twiddle } = side;
  const stored = (items: readonly number[]): readonly number[] =>
    twiddle ? swapped(items, twiddle.axis) : items;
  return {
    shape: stored(shapeOn(side, stage, block)),
    strides: stored(strides),
    offset: block.start.reduce((sum, start, axis) => sum + start * strides[axis], 0),
  };
}
