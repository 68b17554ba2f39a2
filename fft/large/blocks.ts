/** The part of a phase that one slab holds: whole lines, and a range along each other axis. */
import type { Box } from '../../primitives/streaming/boxes.js';
import { ceilDiv, product } from '../../src/core/math.js';
import { type PhaseLayout, type Phase, swapped } from './phases.js';

export interface Block {
  readonly start: readonly number[];
  /** For a real transform, this is the shape of the real data. */
  readonly shape: readonly number[];
}

/** A phase cut into blocks, of which the first is the largest. */
export interface Blocking {
  readonly count: number;
  block(index: number): Block;
}

/** How many independent transforms a phase has. */
export const linesOf = ({ shape, axes }: Phase): number =>
  product(shape.filter((_, axis) => !axes.includes(axis)));

/** Blocks of at most `lines` lines. The innermost axes are kept whole, so that runs in host memory are long. */
export function blockingOf(phase: Phase, lines: number): Blocking {
  const { shape, axes } = phase;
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

/**
 * A block width of at most `most`. It prefers a divisor of `size`, since a narrower last block needs its own kernels.
 */
function widthWithin(size: number, most: number): number {
  if (size <= most) return size;
  for (let width = most; 2 * width > most; width--) if (size % width === 0) return width;
  return ceilDiv(size, ceilDiv(size, most));
}

/** The block's shape in the source or the target of its phase, where a real axis may be halved. */
export const shapeOn = (layout: PhaseLayout, { axes }: Phase, { shape }: Block): number[] =>
  shape.map((size, axis) => (axes.includes(axis) ? layout.shape[axis] : size));

/** Where the block's elements lie in the source or target array, in the order in which the device holds them. */
export function boxOn(layout: PhaseLayout, phase: Phase, block: Block): Box {
  const { strides, twiddle } = layout;
  const stored = (items: readonly number[]): readonly number[] =>
    twiddle ? swapped(items, twiddle.axis) : items;
  return {
    shape: stored(shapeOn(layout, phase, block)),
    strides: stored(strides),
    offset: block.start.reduce((sum, start, axis) => sum + start * strides[axis], 0),
  };
}
