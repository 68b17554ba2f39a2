/** Tuning is data: pure functions from a device and an element type to the sizes that a kernel works in. */
import { ceilDiv, clamp, floorPowerOfTwo, roundUp } from '../../src/core/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../../src/runtime/runtime.js';
import type { Measured } from '../../src/runtime/knobs.js';
import { type ElementType, wordsOf, workgroupStride } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { scanSlots, TALLY_CAPACITY, tallyBytes } from './workgroup-memory.js';

/** How a kernel divides its input into tiles. A tile is one workgroup's if `cooperative`, else one invocation's. */
export interface Tiling {
  readonly cooperative: boolean;
  readonly workgroupSize: number;
  /** Elements that move together, as a chunk. */
  readonly width: 1 | 4;
  /** Chunks for each invocation. */
  readonly chunks: number;
  /** Whether sums go by subgroups. */
  readonly subgroups: boolean;
}

export const tileLength = ({ cooperative, workgroupSize, width, chunks }: Tiling): number =>
  (cooperative ? workgroupSize : 1) * chunks * width;

export const workgroupsFor = ({ cooperative, workgroupSize }: Tiling, tiles: number): number =>
  cooperative ? tiles : ceilDiv(tiles, workgroupSize);

/** Software adapters run a workgroup as a few SIMD vectors on one core, so small ones spread best. */
export const SERIAL_WORKGROUP = 16;
const COOPERATIVE_WORKGROUP = 256;

function serial(device: DeviceProfile, chunks: number, width: 1 | 4 = 4, tuned: Measured = {}): Tiling {
  return {
    cooperative: false,
    workgroupSize: tuned.workgroupSize ?? Math.min(SERIAL_WORKGROUP, maxWorkgroupSize(device)),
    width,
    chunks,
    subgroups: false,
  };
}

/** More workgroup memory than WebGPU's default would leave room for too few workgroups on each compute unit. */
const budgetOf = ({ limits }: DeviceProfile): number =>
  Math.min(limits.maxComputeWorkgroupStorageSize, 16384);

/** The largest cooperative tiling whose workgroup memory fits, if that shape is wanted and any does. */
function cooperative(
  device: DeviceProfile,
  width: 1 | 4,
  chunkCounts: readonly number[],
  bytes: (tiling: Tiling) => number,
  tuned: Measured = {},
): Tiling | undefined {
  if (device.kernels !== 'cooperative') return undefined;
  for (
    let workgroupSize = floorPowerOfTwo(
      tuned.workgroupSize ?? Math.min(COOPERATIVE_WORKGROUP, maxWorkgroupSize(device)),
    );
    workgroupSize >= 2;
    workgroupSize /= 2
  ) {
    for (const chunks of tuned.chunks ? [tuned.chunks, ...chunkCounts] : chunkCounts) {
      const tiling = { cooperative: true, workgroupSize, width, chunks, subgroups: false };
      if (bytes(tiling) <= budgetOf(device)) return tiling;
    }
  }
  return undefined;
}

/** Workgroup variables are each rounded up to this many bytes. */
const SLACK = 16;

/** For a scan of a tile's chunks, with room for looking back. Subgroups need only a total each. */
const scanBytes = (type: ElementType, workgroupSize: number, chunks: number, subgroups?: boolean): number =>
  (scanSlots(workgroupSize * (subgroups ? 1 : chunks)) + 1) * workgroupStride(type) + 5 * SLACK;

/** Serial runs are a cache line past a power of two, so that the lanes of a SIMD vector use different cache sets. */
const SKEW = 4;

/**
 * Unrolling by four pays where elements are single words, even scattered ones. Larger elements are wide accesses
 * already, and their arithmetic can take a driver minutes to compile four times over.
 */
const serialWidth = (type: ElementType, quads: boolean): 1 | 4 => (quads || type.bytes <= 4 ? 4 : 1);

/** Short inputs get short runs, which keeps every core busy when the functor is heavy. */
export function forEachTiling(
  device: DeviceProfile,
  type: ElementType,
  length: number,
  quads: boolean,
): Tiling {
  const width = serialWidth(type, quads);
  const tuned = device.measured?.('for-each', type) ?? {};
  return (
    cooperative(device, quads ? 4 : 1, [quads ? 1 : 4], () => 0, tuned) ??
    serial(device, clamp(ceilDiv(length, 256 * width), 1, (tuned.run ?? 1024) / width + SKEW), width, tuned)
  );
}

/** Each invocation takes `chunks` indices. */
export function eachIndexTiling(device: DeviceProfile, length: number): Tiling {
  return cooperative(device, 1, [1], () => 0) ?? serial(device, clamp(ceilDiv(length, 1024), 1, 256), 1);
}

/** What tuning needs to know of a reduction. */
interface FoldFacts {
  readonly type: ElementType;
  readonly commutative?: boolean;
  readonly addsWords?: boolean;
}

/** For a scan, and for the reduce that finds its carries. */
export function foldTiling(
  device: DeviceProfile,
  { type, addsWords = false }: FoldFacts,
  quads: boolean,
): Tiling {
  const tuned = device.measured?.('fold', type) ?? {};
  const subgroups = device.subgroups === true && addsWords;
  const tiling = cooperative(
    device,
    quads ? 4 : 1,
    quads ? [4, 2, 1] : [8, 4, 2, 1],
    ({ workgroupSize, chunks }) => scanBytes(type, workgroupSize, chunks, subgroups),
    tuned,
  );
  const width = serialWidth(type, quads);
  return tiling
    ? { ...tiling, subgroups }
    : serial(device, ((tuned.run ?? 2048) + 4 * SKEW) / width, width, tuned);
}

/** Once there are enough workgroups to fill a GPU, a commutative fold gives each more to do between its barriers. */
export function reduceTiling(device: DeviceProfile, fold: FoldFacts, quads: boolean, length: number): Tiling {
  const tiling = foldTiling(device, fold, quads);
  if (!tiling.cooperative || !fold.commutative) return tiling;
  return { ...tiling, chunks: tiling.chunks * clamp(Math.floor(length / 256 / tileLength(tiling)), 1, 8) };
}

/** Larger elements than these fill most of a sector wherever they are stored. */
const MAX_COMPACTED_WORDS = 6;

/** A chunk is one element, so that lanes pack theirs side by side, in different banks. */
export function compactionTiling(device: DeviceProfile, type: ElementType): Tiling | undefined {
  const { subgroups = false } = device;
  const words = wordsOf(type);
  const bytes = ({ workgroupSize, chunks }: Tiling): number =>
    scanBytes(u32, workgroupSize, chunks, subgroups) + words * roundUp(4 * workgroupSize * chunks, SLACK);
  const tiling = words <= MAX_COMPACTED_WORDS ? cooperative(device, 1, [12, 7, 4, 3, 2], bytes) : undefined;
  return tiling && { ...tiling, subgroups };
}

/** Copies of the bins for a workgroup to count in, where there is room for them. */
export const tallyCopies = (workgroupSize: number): number => Math.min(16, workgroupSize);

export const RADIX_BITS = 8;
export const RADIX = 2 ** RADIX_BITS;

/** Elements for each invocation that keeps 256 counters of its own. */
const serialCountingRun = (length: number, longest = 16384): number =>
  4 * (clamp(ceilDiv(length, 256), 256, longest / 4) + SKEW);

/** The records that the host orders in cache before it writes them out. */
export const STAGED_RUN = 2 ** 16;

/** Staging pays once the records outgrow the cache, and while a run of them does not. */
export const stagesRuns = (device: DeviceProfile, length: number, record: ElementType): boolean =>
  device.onHost && length > 4 * STAGED_RUN && record.bytes <= 8;

/** `run` is how many keys share one row of digit counts. Long runs keep that table small beside the data. */
export function radixTiling(
  device: DeviceProfile,
  word: ElementType,
  length: number,
): Tiling & { readonly run: number } {
  // The host has one thread, so it gains nothing from short runs or from several in a workgroup.
  if (device.onHost) return { ...serial(device, 1), workgroupSize: 1, run: STAGED_RUN };
  const tuned = device.measured?.('radix', word) ?? {};
  const tiling = cooperative(
    device,
    1,
    [8],
    ({ workgroupSize, chunks }) =>
      Math.max(
        tallyBytes(RADIX, tallyCopies(workgroupSize)),
        4 * (workgroupSize * chunks + RADIX) + scanBytes(word, workgroupSize, 1),
      ),
    tuned,
  );
  if (!tiling) return { ...serial(device, 1, 4, tuned), run: serialCountingRun(length, tuned.run) };
  const tile = tileLength(tiling);
  const tiles = Math.max(ceilDiv(length, 1024 * tile), clamp(ceilDiv(length, 256 * tile), 1, 4));
  const run = Math.min(tiles * tile, TALLY_CAPACITY * tallyCopies(tiling.workgroupSize));
  return { ...tiling, subgroups: device.subgroups === true, run };
}

/**
 * An odd number of elements each keeps invocations on different banks of workgroup memory. Beside each key, a merge keeps
 * one index there and the sort of a tile two.
 */
export function mergeTiling(device: DeviceProfile, key: ElementType, sortsTiles: boolean): Tiling {
  const bytes = (tiling: Tiling): number =>
    tileLength(tiling) * (workgroupStride(key) + (sortsTiles ? 8 : 4)) + 2 * SLACK;
  return cooperative(device, 1, [7, 5, 3], bytes) ?? serial(device, 256 + SKEW, 1);
}

/**
 * `localBins` is how many counters are kept near the invocations, in `copies` copies, or 0 if the bins are too many for that.
 * `run` is how many samples share one set of those counters: enough to repay clearing and merging them.
 */
export function histogramTiling(
  device: DeviceProfile,
  bins: number,
  length: number,
): Tiling & { readonly localBins: number; readonly copies: number; readonly run: number } {
  const fitting = (sizes: number[]): number => sizes.find((size) => bins <= size) ?? 0;
  const tiling = cooperative(device, 4, [4], () => 0);
  // A longer private array takes SwiftShader seconds to compile.
  if (!tiling)
    return { ...serial(device, 1), localBins: fitting([256]), copies: 1, run: serialCountingRun(length) };
  const localBins = fitting([256, 1024, 4096].filter((size) => tallyBytes(size, 1) <= budgetOf(device)));
  const copies = Math.min(
    tallyCopies(tiling.workgroupSize),
    floorPowerOfTwo(budgetOf(device) / tallyBytes(localBins || 1, 1)),
  );
  const run = roundUp(
    Math.max(ceilDiv(length, 1024), localBins * Math.max(copies, 4), 1),
    tileLength(tiling),
  );
  return { ...tiling, localBins, copies, run: Math.min(run, TALLY_CAPACITY * copies) };
}

/** The longest segment that one invocation sorts by insertion: 8 moves for each element on average. */
export const SHORT_SEGMENT = 32;
