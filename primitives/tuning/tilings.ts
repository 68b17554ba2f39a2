/** Tuning is data: pure functions from a device and an element type to the sizes that a kernel works in. */
import { ceilDiv, clamp, floorPowerOfTwo, roundUp } from '../../src/core/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../../src/runtime/runtime.js';
import type { Measured } from '../../src/runtime/knobs.js';
import { type ElementType, wordsOf, workgroupStride } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { scanSlots, HISTOGRAM_CAPACITY, histogramBytes } from './workgroup-memory.js';

/** How a kernel divides its input: into a tile for each workgroup if `cooperative`, and else a chunk for each invocation. */
export interface Tiling {
  readonly cooperative: boolean;
  readonly workgroupSize: number;
  /** The elements in a packet, which one load or store moves. */
  readonly width: 1 | 4;
  /** How many packets each invocation takes. */
  readonly rounds: number;
  /** Whether sums go by subgroups. */
  readonly subgroups: boolean;
}

/** The elements in a tile or, in the serial shape, a chunk. */
export const tileLength = ({ cooperative, workgroupSize, width, rounds }: Tiling): number =>
  (cooperative ? workgroupSize : 1) * rounds * width;

export const workgroupsFor = ({ cooperative, workgroupSize }: Tiling, tiles: number): number =>
  cooperative ? tiles : ceilDiv(tiles, workgroupSize);

/** Software adapters run a workgroup as a few SIMD vectors on one core, so small ones spread best. */
export const SERIAL_WORKGROUP = 16;
const COOPERATIVE_WORKGROUP = 256;

function serial(device: DeviceProfile, rounds: number, width: 1 | 4 = 4, tuned: Measured = {}): Tiling {
  return {
    cooperative: false,
    workgroupSize: tuned.workgroupSize ?? Math.min(SERIAL_WORKGROUP, maxWorkgroupSize(device)),
    width,
    rounds,
    subgroups: false,
  };
}

/** More workgroup memory than WebGPU's default would leave room for too few workgroups on each compute unit. */
const BUDGET = 16384;

/** Sorts gain more from a long tile than from more workgroups. */
const SORT_BUDGET = 32768;

const budgetOf = ({ limits }: DeviceProfile, most = BUDGET): number =>
  Math.min(limits.maxComputeWorkgroupStorageSize, most);

/** The largest cooperative tiling whose workgroup memory fits, if that shape is wanted and any does. */
export function cooperative(
  device: DeviceProfile,
  width: 1 | 4,
  roundCounts: readonly number[],
  bytes: (tiling: Tiling) => number,
  tuned: Measured = {},
  budget = BUDGET,
): Tiling | undefined {
  if (device.kernels !== 'cooperative') return undefined;
  for (
    let workgroupSize = floorPowerOfTwo(
      tuned.workgroupSize ?? Math.min(COOPERATIVE_WORKGROUP, maxWorkgroupSize(device)),
    );
    workgroupSize >= 2;
    workgroupSize /= 2
  ) {
    for (const rounds of tuned.chunks ? [tuned.chunks, ...roundCounts] : roundCounts) {
      const tiling = { cooperative: true, workgroupSize, width, rounds, subgroups: false };
      if (bytes(tiling) <= budgetOf(device, budget)) return tiling;
    }
  }
  return undefined;
}

/** Workgroup variables are each rounded up to this many bytes. */
const SLACK = 16;

/** For a scan of a tile's packets, with room for looking back. Subgroups need only a total each. */
const scanBytes = (type: ElementType, workgroupSize: number, rounds: number, subgroups?: boolean): number =>
  (scanSlots(workgroupSize * (subgroups ? 1 : rounds)) + 1) * workgroupStride(type) + 5 * SLACK;

/** Serial chunks are a cache line past a power of two, so that the lanes of a SIMD vector use different cache sets. */
const SKEW = 4;

/**
 * Unrolling by four pays where elements are single words, even scattered ones. Larger elements are wide accesses
 * already, and their arithmetic can take a driver minutes to compile four times over. The host's words have 64 bits.
 */
const serialWidth = ({ onHost }: DeviceProfile, type: ElementType, quads: boolean): 1 | 4 =>
  quads || type.bytes <= (onHost ? 8 : 4) ? 4 : 1;

/** Short inputs get short chunks, which keeps every core busy when the functor is heavy. */
export function forEachTiling(
  device: DeviceProfile,
  type: ElementType,
  length: number,
  quads: boolean,
): Tiling {
  const width = serialWidth(device, type, quads);
  const tuned = device.measured?.('for-each', type) ?? {};
  return (
    cooperative(device, quads ? 4 : 1, [quads ? 1 : 4], () => 0, tuned) ??
    serial(device, clamp(ceilDiv(length, 256 * width), 1, (tuned.run ?? 1024) / width + SKEW), width, tuned)
  );
}

/** Each invocation takes `rounds` indices. */
export function eachIndexTiling(device: DeviceProfile, length: number): Tiling {
  return cooperative(device, 1, [1], () => 0) ?? serial(device, clamp(ceilDiv(length, 1024), 1, 256), 1);
}

/** What tuning needs to know of a reduction. */
interface ReductionFacts {
  readonly type: ElementType;
  readonly commutative?: boolean;
  readonly addsWords?: boolean;
}

const LONG_SCAN = 2 ** 20;

/** For a scan, and for the reduce that finds its carries. */
export function scanTiling(
  device: DeviceProfile,
  { type, addsWords = false }: ReductionFacts,
  quads: boolean,
  length = 0,
): Tiling {
  const tuned = device.measured?.('fold', type) ?? {};
  const subgroups = device.subgroups === true && addsWords;
  // Once there are enough tiles to fill a GPU, fewer invocations that each hold more spend less time at barriers.
  const isLong = subgroups && quads && length >= LONG_SCAN && maxWorkgroupSize(device) >= 128;
  const tiling = cooperative(
    device,
    quads ? 4 : 1,
    isLong ? [16] : quads ? [4, 2, 1] : [8, 4, 2, 1],
    ({ workgroupSize, rounds }) => scanBytes(type, workgroupSize, rounds, subgroups),
    isLong ? { ...tuned, workgroupSize: tuned.workgroupSize ?? 128 } : tuned,
  );
  const width = serialWidth(device, type, quads);
  return tiling
    ? { ...tiling, subgroups }
    : serial(device, ((tuned.run ?? 2048) + 4 * SKEW) / width, width, tuned);
}

/** Once there are enough workgroups to fill a GPU, a commutative reduction gives each more to do between its barriers. */
export function reduceTiling(
  device: DeviceProfile,
  reduction: ReductionFacts,
  quads: boolean,
  length: number,
): Tiling {
  const tiling = scanTiling(device, reduction, quads);
  if (!tiling.cooperative || !reduction.commutative) return tiling;
  return { ...tiling, rounds: tiling.rounds * clamp(Math.floor(length / 256 / tileLength(tiling)), 1, 8) };
}

/** Larger elements than these fill most of a sector wherever they are stored. */
const MAX_COMPACTED_WORDS = 6;

/** A packet is one element, so that lanes pack theirs side by side, in different banks. */
export function compactionTiling(device: DeviceProfile, type: ElementType): Tiling | undefined {
  const { subgroups = false } = device;
  const words = wordsOf(type);
  const bytes = ({ workgroupSize, rounds }: Tiling): number =>
    scanBytes(u32, workgroupSize, rounds, subgroups) + words * roundUp(4 * workgroupSize * rounds, SLACK);
  const tiling = words <= MAX_COMPACTED_WORDS ? cooperative(device, 1, [12, 7, 4, 3, 2], bytes) : undefined;
  return tiling && { ...tiling, subgroups };
}

/** Copies of the bins for a workgroup to count in, where there is room for them. */
export const histogramCopies = (workgroupSize: number): number => Math.min(16, workgroupSize);

export const RADIX_BITS = 8;
export const RADIX = 2 ** RADIX_BITS;

/** The strip of an invocation that keeps 256 counters of its own. */
const serialStripLength = (length: number, longest = 16384): number =>
  4 * (clamp(ceilDiv(length, 256), 256, longest / 4) + SKEW);

/** The records that the host orders in cache before it writes them out. */
export const STAGED_STRIP = 2 ** 16;

/** Staging pays once the records outgrow the cache, and while a strip of them does not. */
export const stagesStrips = (device: DeviceProfile, length: number, record: ElementType): boolean =>
  device.onHost && length > 4 * STAGED_STRIP && record.bytes <= 8;

/** The longer a tile, the more records each digit has side by side to store. An invocation holds its own in registers. */
const radixRounds = (record: ElementType): number[] =>
  [25, 23, 15, 9].filter((rounds) => rounds === 9 || rounds * (wordsOf(record) + 1) <= 75);

/** The keys of a strip share one row of digit counts. Long strips keep that table small beside the data. */
export function radixTiling(
  device: DeviceProfile,
  record: ElementType,
  length: number,
): { readonly tiling: Tiling; readonly stripLength: number } {
  // The host has one thread, so it gains nothing from short strips or from several in a workgroup.
  if (device.onHost) return { tiling: { ...serial(device, 1), workgroupSize: 1 }, stripLength: STAGED_STRIP };
  const tuned = device.measured?.('radix', u32) ?? {};
  const bytes = ({ workgroupSize, rounds }: Tiling): number =>
    Math.max(
      histogramBytes(RADIX, histogramCopies(workgroupSize)),
      4 * (workgroupSize * rounds + 6 * RADIX) + scanBytes(u32, workgroupSize, 1, device.subgroups),
    );
  const tiling = cooperative(device, 1, radixRounds(record), bytes, tuned, SORT_BUDGET);
  if (!tiling)
    return { tiling: serial(device, 1, 4, tuned), stripLength: serialStripLength(length, tuned.run) };
  const tile = tileLength(tiling);
  const tiles = Math.max(ceilDiv(length, 1024 * tile), clamp(ceilDiv(length, 256 * tile), 1, 2));
  const stripLength = Math.min(tiles * tile, HISTOGRAM_CAPACITY * histogramCopies(tiling.workgroupSize));
  return { tiling: { ...tiling, subgroups: device.subgroups === true }, stripLength };
}

/** For counting all of the keys' digits at once, in `copies` of the counters. */
export function digitCountTiling(
  device: DeviceProfile,
  { workgroupSize }: Tiling,
  digits: number,
  length: number,
): { readonly workgroupSize: number; readonly copies: number; readonly stripLength: number } {
  const fitting = floorPowerOfTwo(budgetOf(device) / histogramBytes(digits * RADIX, 1));
  const copies = Math.min(histogramCopies(workgroupSize), fitting);
  const strip = roundUp(Math.max(ceilDiv(length, 256), 4096), workgroupSize);
  return { workgroupSize, copies, stripLength: Math.min(strip, HISTOGRAM_CAPACITY * copies) };
}

/** For merges and the sort of short runs. An odd number of elements each keeps invocations on different banks. */
export function mergeTiling(device: DeviceProfile, key: ElementType): Tiling {
  const bytes = (tiling: Tiling): number => tileLength(tiling) * (workgroupStride(key) + 4) + 2 * SLACK;
  const tiling = cooperative(device, 1, [9, 7, 5, 3], bytes, {}, SORT_BUDGET);
  return tiling ?? serial(device, 256, 1);
}

/** The most records that one workgroup sorts, or one invocation in the serial shape. It is a whole number of merge tiles. */
export const longestRun = (tiling: Tiling): number => tileLength(tiling) * (tiling.cooperative ? 1 : 16);

/** Rows of numbers that are longer than this are sorted one by one, by radix, and not all together by merging. */
export const longestMergedRow = ({ kernels }: DeviceProfile): number =>
  kernels === 'serial' ? 2 ** 16 : 2 ** 19;

/** Whether a top-k first narrows its rows down to the chunks with the best keys, which takes a few more dispatches. */
export function filtersChunks(
  { kernels }: DeviceProfile,
  { count, length }: { count: number; length: number },
  k: number,
  fitsRun: boolean,
): boolean {
  if (length < 32 * k) return false;
  return kernels === 'serial' ? count * length > 2 ** 11 : !fitsRun && count * length > 2 ** 16;
}

/** A top-k that keeps much of a shorter input than this just sorts it. */
export const SHORTEST_SELECTED = 2 ** 18;

/**
 * `localBins` is how many counters are kept near the invocations, in `copies` copies, or 0 if the bins are too many for that.
 * The samples of a strip share one set of those counters, and are enough to repay clearing and merging them.
 */
export function histogramTiling(
  device: DeviceProfile,
  bins: number,
  length: number,
): Tiling & { readonly localBins: number; readonly copies: number; readonly stripLength: number } {
  const fitting = (sizes: number[]): number => sizes.find((size) => bins <= size) ?? 0;
  const tiling = cooperative(device, 4, [4], () => 0);
  // A longer private array takes SwiftShader seconds to compile.
  if (!tiling)
    return {
      ...serial(device, 1),
      // The host copies a workgroup's samples at once, and one strip stays in its cache.
      ...(device.onHost && { workgroupSize: 1 }),
      localBins: fitting([256]),
      copies: 1,
      stripLength: serialStripLength(length),
    };
  const localBins = fitting([256, 1024, 4096].filter((size) => histogramBytes(size, 1) <= budgetOf(device)));
  const copies = Math.min(
    histogramCopies(tiling.workgroupSize),
    floorPowerOfTwo(budgetOf(device) / histogramBytes(localBins || 1, 1)),
  );
  const strip = roundUp(
    Math.max(ceilDiv(length, 1024), localBins * Math.max(copies, 4), 1),
    tileLength(tiling),
  );
  return { ...tiling, localBins, copies, stripLength: Math.min(strip, HISTOGRAM_CAPACITY * copies) };
}
