/** How a kernel's input is divided among workgroups and invocations. */
import { ceilDivide } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv } from '../../src/core/math.js';
import type { Extent } from '../../src/ranges/range.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';

/** An expression for a kernel's entry point: the number of its workgroup's tile, or of its invocation's chunk. */
export const tileIndex = ({
  cooperative,
  workgroupSize,
}: Pick<Tiling, 'cooperative' | 'workgroupSize'>): string =>
  cooperative ? 'group' : `(group * ${workgroupSize}u + lane)`;

/** How many tiles of `size` elements cover `extent`. If its length lives on the device, so does this. */
export function tilesOf({ length, deviceLength }: Extent, size: number): Extent {
  return {
    length: ceilDiv(length, size),
    deviceLength: deviceLength && ceilDivide(deviceLength, uint('tile_length', size)),
  };
}

/** The workgroups that cover `extent`, where a cooperative one, or each invocation of a serial one, takes `size` elements. */
export function workgroupsOver(extent: Extent, tiling: Tiling, size = tileLength(tiling)): Extent {
  return tilesOf(extent, tiling.cooperative ? size : size * tiling.workgroupSize);
}
