import { linesAlong } from '../../primitives/kernels/lines.js';
import { code, list } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';

/** Where element `i` of a block is, as WGSL. Its start is a parameter, so all blocks of one shape share a kernel. */
export class BlockCoordinates {
  constructor(
    readonly shape: readonly number[],
    private readonly start: readonly number[],
  ) {}

  /** The position along an axis, within the block. */
  within(axis: number): string {
    const { shape } = this;
    if (shape[axis] === 1) return '0u';
    const { outer: above, inner: below } = linesAlong(shape, axis);
    return `(i${below > 1 ? ` / ${below}u` : ''}${above > 1 ? ` % ${shape[axis]}u` : ''})`;
  }

  /** The position along an axis, within the whole. */
  along(axis: number): Source {
    return code`(${uint('block_start', this.start[axis])} + ${this.within(axis)})`;
  }

  /** The sum of a position along each axis times that axis's stride. */
  index(strides: readonly number[], position: (axis: number) => Part = (axis) => this.along(axis)): Source {
    const scaled = (axis: number): Part =>
      strides[axis] === 1 ? position(axis) : code`${position(axis)} * ${strides[axis]}u`;
    return list(
      strides.map((_, axis) => scaled(axis)),
      ' + ',
    );
  }
}
