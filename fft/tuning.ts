/** How a length is split into passes and radices: a pure function of the device and the axis. */
import { SERIAL_WORKGROUP } from '../primitives/tuning.js';
import { clamp, floorPowerOfTwo, product, roundUp } from '../src/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../src/runtime/runtime.js';
import { primeFactors, splitEvenly } from './factors.js';
import type { Axis, Packing, PassShape } from './kernels/pass.js';
import { SWIZZLE_BLOCK } from './kernels/stage-sides.js';

const ELEMENT_BYTES = 8;

/** Each serial pass is a trip through memory, so larger is faster, until compiling takes seconds. */
const MAX_SERIAL_RADIX = 32;

/** Up to this many elements, the host spends far longer compiling a large butterfly than it could save with it. */
const SMALL_ON_HOST = 2 ** 13;
const MAX_SMALL_RADIX = 8;

/** Larger butterflies run GPUs out of registers. */
const MAX_COOPERATIVE_RADIX = 16;

/** This many neighbouring elements fill a 32-byte memory sector. */
const SECTOR = 4;

/** Short lines are grouped up to this many elements, 16 KiB, which leaves room for several workgroups to overlap. */
const TILE = 2048;

const capacityOf = ({ limits }: DeviceProfile): number =>
  Math.floor(limits.maxComputeWorkgroupStorageSize / ELEMENT_BYTES / SWIZZLE_BLOCK) * SWIZZLE_BLOCK;

/** One pass over several neighbouring axes, given innermost first, if their block fits workgroup memory with room to coalesce. */
export function scheduleBlock(
  device: DeviceProfile,
  axisLengths: readonly number[],
  inner: number,
): PassShape | undefined {
  const capacity = capacityOf(device);
  const length = product(axisLengths);
  if (device.kernels === 'serial' || length * Math.min(inner, SECTOR) > capacity) return undefined;
  const radices = axisLengths.flatMap((axisLength) => splitEvenly(axisLength, MAX_COOPERATIVE_RADIX));
  // The first stage's loads come in runs as long as the rest of its axis.
  if (inner === 1 && axisLengths[0] / radices[0] < SECTOR) radices.unshift(1);
  return { ...grouped(device, radices, capacity, inner > 1), axisLengths };
}

export function schedule(
  device: DeviceProfile,
  axis: Axis & { readonly outer: number },
  packing: Packing,
): PassShape[] {
  const { length, inner, outer } = axis;
  if (device.kernels === 'serial') {
    const isSmall = device.onHost && length * inner * outer <= SMALL_ON_HOST;
    return splitEvenly(
      length,
      isSmall ? Math.max(MAX_SMALL_RADIX, ...primeFactors(length)) : MAX_SERIAL_RADIX,
    ).map((radix) => alone(radix, Math.min(SERIAL_WORKGROUP, maxWorkgroupSize(device))));
  }
  const capacity = capacityOf(device);
  const lineLengths =
    length <= capacity ? [length] : splitEvenly(length, Math.max(capacity / SECTOR, MAX_COOPERATIVE_RADIX));
  const strided = lineLengths.length > 1 || inner > 1;
  return lineLengths.map((lineLength) => together(device, lineLength, capacity, strided, packing));
}

const alone = (radix: number, workgroupSize: number): PassShape => ({
  radices: [radix],
  linesPerGroup: workgroupSize,
  workgroupSize,
});

function together(
  device: DeviceProfile,
  lineLength: number,
  capacity: number,
  strided: boolean,
  packing: Packing,
): PassShape {
  const radices = splitEvenly(lineLength, MAX_COOPERATIVE_RADIX);
  const [largest] = radices;
  if (radices.length === 1 && (strided || lineLength === 1 || lineLength > capacity))
    return alone(lineLength, Math.min(64, maxWorkgroupSize(device)));
  if (!strided) {
    // A stage's global accesses come in runs as long as the other radices multiply to.
    if (lineLength / largest < SECTOR) radices.unshift(1);
    if (lineLength / (radices.at(-1) ?? 1) < (packing === 'packed-real' ? 2 * SECTOR : SECTOR))
      radices.push(1);
  }
  return grouped(device, radices, capacity, strided);
}

function grouped(
  device: DeviceProfile,
  radices: readonly number[],
  capacity: number,
  strided: boolean,
): PassShape {
  const lineLength = product(radices);
  const fit = Math.floor(capacity / lineLength);
  const wanted = Math.floor(TILE / lineLength);
  const linesPerGroup = strided
    ? floorPowerOfTwo(Math.min(fit, Math.max(wanted, 2 * SECTOR)))
    : clamp(wanted, 1, fit);
  const butterflies = (linesPerGroup * lineLength) / Math.max(...radices);
  return {
    radices,
    linesPerGroup,
    workgroupSize: Math.min(roundUp(butterflies, 32), 256, maxWorkgroupSize(device)),
  };
}
