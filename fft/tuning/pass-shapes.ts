/** The lines that one pass can take on a device, and how it runs each unless tuning says otherwise. */
import { SERIAL_WORKGROUP } from '../../primitives/tuning/tilings.js';
import { clamp, floorPowerOfTwo, product, roundUp } from '../../src/core/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../../src/runtime/runtime.js';
import type { Axis, SamplePacking, PassShape } from '../kernels/pass.js';
import { ELEMENTS_PER_BANK_ROW } from '../kernels/tile-layout.js';
import { complexBytes } from '../math/arithmetic.js';
import type { FftArithmetic, Problem } from '../math/kinds.js';
import { divisors, primeFactors, splitEvenly } from '../math/factors.js';

/** All that a schedule depends on, besides the device. */
export interface MixedRadixProblem extends Axis {
  readonly outer: number;
  readonly packing: SamplePacking;
  readonly precision: FftArithmetic;
  /** Set if the input is not loaded in aligned runs, as the bins of a real transform are not, or if it is to be permuted. */
  readonly loads?: 'unaligned' | 'permuted';
}

/** The largest butterfly in straight-line code. Past it, compiling takes many seconds. */
export const MAX_STRAIGHT_RADIX = 32;

/** Butterflies larger than this are rolled into loops where they can be. */
const MAX_UNROLLED_RADIX = 12;

/** The longest row or column of a rolled butterfly. */
export const MAX_ROLLED_SIDE = 16;

/** A larger one is hardly slower, but compiles more slowly than the pass that it would save. */
const MAX_ROLLED_RADIX = 128;

const SMALL_PROBLEM = 2 ** 13;
const MAX_SMALL_RADIX = 8;

/**
 * On a small problem, the host and lavapipe spend far longer compiling a large butterfly than they could save with it.
 * lavapipe also pays for each dispatch, so there the line must fit one pass.
 */
function wantsSmallRadices(device: DeviceProfile, problem: MixedRadixProblem): boolean {
  const { outer, length, inner, precision } = problem;
  if (device.kernels !== 'serial' || outer * length * inner > SMALL_PROBLEM) return false;
  return device.onHost || (device.cheapBarriers === true && length <= tileCapacity(device, precision));
}

/** One SIMD vector. The host cuts a batch only between workgroups, into slices that should stay in its cache. */
const HOST_WORKGROUP = 4;

/** A processor has few registers, and f64 takes twice as many. */
const MAX_HOST_RADIX = { f32: MAX_STRAIGHT_RADIX, df64: 16, f64: 16 };

/** Larger butterflies run GPUs out of registers. */
const maxCooperativeRadix = (precision: FftArithmetic): number => (precision === 'f32' ? 16 : 8);

/** This many neighbouring elements fill a 32-byte memory sector. */
const SECTOR = 4;

/** Two requests of 32 invocations. */
const LONG_RUN = 64;

/** Short lines are grouped up to this many bytes, which leaves room for several workgroups to overlap. */
const TILE_BYTES = 16384;

/** With more elements for each invocation, workgroup memory leaves a GPU too few invocations to run. */
const MAX_ELEMENTS_EACH = 16;

/** A GPU holds only a few tiles of more elements, with their padding, at a time, so each needs more invocations to keep it busy. */
const LARGE_TILE = 3584;

/**
 * A problem that would leave much of a GPU idle takes tiles of this many elements. Long columns then use only half of
 * each sector, but so little data stays in cache for the workgroup that uses the other half.
 */
const SMALL_TILE = 512;
const MIN_WORKGROUPS = 128;

/** How many elements fit in workgroup memory. */
export const tileCapacity = ({ limits }: DeviceProfile, precision: FftArithmetic): number =>
  Math.floor(limits.maxComputeWorkgroupStorageSize / complexBytes({ precision }) / ELEMENTS_PER_BANK_ROW) *
  ELEMENTS_PER_BANK_ROW;

/** The pass that takes lines of `line` elements of a problem, if one can. One always can if `line` is a prime. */
export function passFor(
  device: DeviceProfile,
  problem: MixedRadixProblem,
  line: number,
): PassShape | undefined {
  const isPrime = primeFactors(line).length <= 1;
  if (device.kernels === 'serial') {
    const serial = serialPass(device, problem, line, isPrime);
    if (serial ?? (!device.cheapBarriers || line < problem.length)) return serial;
  }
  const capacity = tileCapacity(device, problem.precision);
  const maxRadix = wantsSmallRadices(device, problem)
    ? MAX_SMALL_RADIX
    : maxCooperativeRadix(problem.precision);
  const fits = line <= (line === problem.length ? capacity : capacity / SECTOR);
  if (!fits && !isPrime && line > maxRadix) return undefined;
  return cooperativePass(device, problem, splitEvenly(line, maxRadix));
}

/** A pass that drops half of its results, or that is its own mirror image, has no rolled form. */
export const canRoll = ({ packing, length }: MixedRadixProblem, line: number): boolean =>
  packing === 'complex' || (packing === 'packed-real' && line < length);

function serialPass(
  device: DeviceProfile,
  problem: MixedRadixProblem,
  radix: number,
  isPrime: boolean,
): PassShape | undefined {
  const shape = inRegisters(device, problem, radix, device.onHost ? HOST_WORKGROUP : SERIAL_WORKGROUP);
  if (wantsSmallRadices(device, problem) && !isPrime && radix > MAX_SMALL_RADIX) return undefined;
  // The host finds its SIMD in straight-line code.
  if (device.onHost) return isPrime || radix <= MAX_HOST_RADIX[problem.precision] ? shape : undefined;
  if (radix > MAX_ROLLED_RADIX) return undefined;
  const rows = divisors(radix).find((divisor) => divisor ** 2 >= radix) ?? radix;
  if (radix > MAX_UNROLLED_RADIX && !isPrime && rows <= MAX_ROLLED_SIDE && canRoll(problem, radix))
    return { ...shape, rows };
  return radix <= MAX_STRAIGHT_RADIX ? shape : undefined;
}

/** A pass of these stages, with a stage that only moves data at either end where that keeps it coalesced. */
export function cooperativePass(
  device: DeviceProfile,
  problem: MixedRadixProblem,
  stages: readonly number[],
): PassShape {
  const capacity = tileCapacity(device, problem.precision);
  const line = product(stages);
  const strided = line < problem.length || problem.inner > 1;
  if (stages.length === 1 && (strided || line === 1 || line > capacity))
    return inRegisters(device, problem, line, 64);
  const radices = [...stages];
  if (!strided && device.kernels === 'cooperative') {
    // A stage's global accesses come in runs as long as the other radices multiply to, which should be whole sectors.
    // A line of bins starts anywhere in a sector, and is stored from both ends, so its runs must be long instead.
    const [first, last] = [line / stages[0], line / stages[stages.length - 1]];
    if (problem.loads === 'permuted' || (problem.loads ? first < LONG_RUN : first % SECTOR !== 0))
      radices.unshift(1);
    if (problem.packing === 'packed-real' ? last < LONG_RUN : last % SECTOR !== 0) radices.push(1);
  }
  return grouped(device, problem, radices, strided);
}

/** One pass over several neighbouring axes, given innermost first, if their block fits workgroup memory with room to coalesce. */
export function blockPass(
  device: DeviceProfile,
  axisLengths: readonly number[],
  problem: Problem,
): PassShape | undefined {
  const { inner, precision } = problem;
  const length = product(axisLengths);
  if (device.kernels === 'serial' || length * Math.min(inner, SECTOR) > tileCapacity(device, precision))
    return undefined;
  const radices = axisLengths.flatMap((axisLength) =>
    splitEvenly(axisLength, maxCooperativeRadix(precision)),
  );
  // The first stage's loads come in runs as long as the rest of its axis.
  if (inner === 1 && (axisLengths[0] / radices[0]) % SECTOR !== 0) radices.unshift(1);
  return { ...grouped(device, problem, radices, inner > 1), axisLengths };
}

/** On a device, a polynomial costs less than a load, and compiles sooner. */
const twiddlesFor = ({ onHost }: DeviceProfile, precision: FftArithmetic): PassShape['twiddles'] =>
  precision === 'f32' && !onHost ? 'polynomial' : undefined;

function inRegisters(
  device: DeviceProfile,
  { precision }: MixedRadixProblem,
  radix: number,
  wanted: number,
): PassShape {
  const workgroupSize = Math.min(wanted, maxWorkgroupSize(device));
  return {
    radices: [radix],
    linesPerGroup: workgroupSize,
    workgroupSize,
    twiddles: twiddlesFor(device, precision),
  };
}

function grouped(
  device: DeviceProfile,
  { outer, length, inner, precision }: Omit<Problem, 'kind'>,
  radices: readonly number[],
  strided: boolean,
): PassShape {
  const line = product(radices);
  const fit = Math.floor(tileCapacity(device, precision) / line);
  const wanted = Math.floor(TILE_BYTES / complexBytes({ precision }) / line);
  const usual = strided
    ? floorPowerOfTwo(Math.min(fit, Math.max(wanted, 2 * SECTOR)))
    : clamp(wanted, 1, fit);
  const elements = outer * inner * length;
  const isSmall = elements < 2 * MIN_WORKGROUPS * SMALL_TILE;
  const lines = isSmall
    ? Math.min(usual, Math.max(floorPowerOfTwo(SMALL_TILE / line), strided ? 2 : 1))
    : usual;
  const shape = { radices, linesPerGroup: lines, workgroupSize: 1, twiddles: twiddlesFor(device, precision) };
  if (device.kernels === 'cooperative' || radices.length < 3) return withLines(device, shape, lines);
  // A software adapter has no latency to hide, and pays for each invocation at each barrier.
  const linesPerGroup = isSmall || strided ? lines : Math.max(lines, fit);
  const forOneLine = Math.max(64, withLines(device, shape, 1).workgroupSize);
  return { ...shape, linesPerGroup, workgroupSize: Math.min(forOneLine, maxWorkgroupSize(device)) };
}

/** The same pass, with enough invocations for `linesPerGroup` lines. */
export function withLines(device: DeviceProfile, shape: PassShape, linesPerGroup: number): PassShape {
  const { radices } = shape;
  if (radices.length === 1) return { ...shape, linesPerGroup, workgroupSize: linesPerGroup };
  const elements = linesPerGroup * product(radices);
  const butterflies = elements / Math.min(Math.max(...radices), MAX_ELEMENTS_EACH);
  const most = elements > LARGE_TILE ? 512 : 256;
  return {
    ...shape,
    linesPerGroup,
    workgroupSize: Math.min(roundUp(butterflies, 32), most, maxWorkgroupSize(device)),
  };
}
