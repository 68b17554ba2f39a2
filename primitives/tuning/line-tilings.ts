/** The sizes in which the lines of an array are folded and transposed. Lengths count packets. */
import { ceilDiv, clamp, floorPowerOfTwo } from '../../src/core/math.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import { type ElementType, wordsOf, workgroupStride } from '../../src/types/element-type.js';
import { cooperative, tileLength, type Tiling } from './tilings.js';

/** So many columns are side by side that their invocations load whole sectors without forming teams. */
const WIDE = 32;

/** About how many invocations keep a GPU busy, and a software adapter. */
const BUSY = { cooperative: 2 ** 16, serial: 2 ** 8 };

/** The packets for each member of a team. Members that must take consecutive ones stay within a cache line. */
const packetsEach = (commutative: boolean): number => (commutative ? 16 : 4);

const teamWorkgroup = (device: DeviceProfile, inner: number, type: ElementType): number | undefined => {
  const size = cooperative(
    device,
    1,
    [1],
    (tiling) => tiling.workgroupSize * workgroupStride(type),
  )?.workgroupSize;
  return size && inner < Math.min(WIDE, size / 2 + 1) ? size : undefined;
};

/** How much of a line one team folds, or one invocation where there are no teams. */
export function chunkLength(
  device: DeviceProfile,
  { outer, length, inner }: { outer: number; length: number; inner: number },
  type: ElementType,
  commutative: boolean,
): number {
  const workgroupSize = teamWorkgroup(device, inner, type);
  if (workgroupSize) return Math.floor(workgroupSize / inner) * packetsEach(commutative);
  // Each step down a wide column opens another page of memory.
  const longest = inner < WIDE ? 512 : 64;
  const chunk = clamp(ceilDiv(outer * length * inner, BUSY[device.kernels]), 32, longest);
  return length <= 2 * chunk ? length : chunk;
}

interface TeamTiling {
  readonly workgroupSize: number;
  readonly teamSize: number;
  readonly chunksPerGroup: number;
}

/** The teams for chunks of this length, unless one invocation is enough for each. */
export function teamTiling(
  device: DeviceProfile,
  length: number,
  inner: number,
  type: ElementType,
  commutative: boolean,
): TeamTiling | undefined {
  const workgroupSize = teamWorkgroup(device, inner, type);
  if (!workgroupSize) return undefined;
  const fillingSector = ceilDiv(8, inner);
  const wanted = Math.max(ceilDiv(length, packetsEach(commutative)), Math.min(fillingSector, length));
  const bands = Math.max(1, Math.floor(workgroupSize / (wanted * inner)));
  const teamSize = Math.min(Math.floor(workgroupSize / (bands * inner)), length);
  if (teamSize < 2) return undefined;
  return { workgroupSize, teamSize, chunksPerGroup: Math.floor(workgroupSize / (teamSize * inner)) * inner };
}

const covering = (size: number): number => floorPowerOfTwo(2 * size - 1);

/** The rows and columns of the tile that a workgroup transposes. It is square unless the matrix is too narrow. */
export function transposeTiling(
  device: DeviceProfile,
  type: ElementType,
  rows: number,
  columns: number,
): { readonly tiling: Tiling; readonly sides: readonly number[] } | undefined {
  // Padding its rows can make a tile half as large again.
  const tiling = cooperative(device, 1, [4, 2, 1], (each) => 6 * wordsOf(type) * tileLength(each));
  // A workgroup is not worth starting for a matrix that fills little of its tile.
  if (!tiling || tileLength(tiling) < 4 || 8 * rows * columns < tileLength(tiling)) return undefined;
  const area = tileLength(tiling);
  const short = Math.min(covering(Math.min(rows, columns, area)), floorPowerOfTwo(Math.sqrt(area)));
  return { tiling, sides: rows < columns ? [short, area / short] : [area / short, short] };
}

/** The rows and columns that one invocation transposes. Its stores fill a cache line, next to those of its neighbours. */
export const SERIAL_TRANSPOSE_SIDES = [16, 256];

/** Whether columns that are not a whole number of quads wide are enough work to repay a dispatch that lets them go by quads. */
export const isWorthQuads = ({ length, inner }: { length: number; inner: number }): boolean =>
  length >= 64 && length * inner >= 2 ** 16;
