/** Where a workgroup keeps its lines, so that a stage's strided accesses fall on different banks. */
import { product, roundUp } from '../../src/math.js';
import type { PassShape } from './pass.js';

/** This many elements cover the 32 banks once. A tile is made of whole such blocks. */
export const SWIZZLE_BLOCK = 16;

/** Odd strides need no help. */
const layoutOf = ({ tile, radices }: PassShape): NonNullable<PassShape['tile']> =>
  tile ?? (product(radices) % 2 === 0 ? 'swizzled' : 'plain');

export function tileLength(shape: PassShape): number {
  const length = roundUp(shape.linesPerGroup * product(shape.radices), SWIZZLE_BLOCK);
  return layoutOf(shape) === 'padded' ? length + length / SWIZZLE_BLOCK : length;
}

/** Where element `i` lies, as an expression. Folding the high bits into the low ones spreads any power-of-two stride. */
export const cellOf = (shape: PassShape): string =>
  ({
    swizzled: 'i ^ (((i >> 4u) ^ (i >> 8u) ^ (i >> 12u)) & 15u)',
    padded: 'i + (i >> 4u)',
    plain: 'i',
  })[layoutOf(shape)];
