/** How a length is split into passes and radices: a pure function of the device and the axis. */
import { SERIAL_WORKGROUP } from '../primitives/tuning.js';
import { clamp, floorPowerOfTwo, roundUp } from '../src/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../src/runtime/runtime.js';
import { splitEvenly } from './factors.js';
import type { Axis, Packing, PassShape } from './kernels/pass.js';
import { SWIZZLE_BLOCK } from './kernels/pass-kernel.js';

const ELEMENT_BYTES = 8;

/** Each serial pass is a trip through memory, so larger is faster, until compiling takes seconds. */
const MAX_SERIAL_RADIX = 32;

/** Larger butterflies run GPUs out of registers. */
const MAX_COOPERATIVE_RADIX = 16;

/** This many neighbouring elements fill a 32-byte memory sector. */
const SECTOR = 4;

/** Short lines are grouped up to this many elements, 16 KiB, which leaves room for several workgroups to overlap. */
const TILE = 2048;

export function schedule(device: DeviceProfile, axis: Axis, packing: Packing): PassShape[] {
  const { length } = axis;
  if (device.kernels === 'serial') {
    return splitEvenly(length, MAX_SERIAL_RADIX).map((radix) =>
      alone(radix, Math.min(SERIAL_WORKGROUP, maxWorkgroupSize(device))),
    );
  }
  const capacity =
    Math.floor(device.limits.maxComputeWorkgroupStorageSize / ELEMENT_BYTES / SWIZZLE_BLOCK) * SWIZZLE_BLOCK;
  const lineLengths =
    length <= capacity ? [length] : splitEvenly(length, Math.max(capacity / SECTOR, MAX_COOPERATIVE_RADIX));
  const strided = lineLengths.length > 1 || axis.inner > 1;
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
  const most = Math.min(256, maxWorkgroupSize(device));
  const radices = splitEvenly(lineLength, MAX_COOPERATIVE_RADIX);
  const [largest] = radices;
  if (radices.length === 1 && (strided || lineLength === 1 || lineLength > capacity))
    return alone(lineLength, Math.min(64, most));
  if (!strided) {
    // A stage's global accesses come in runs as long as the other radices multiply to.
    if (lineLength / largest < SECTOR) radices.unshift(1);
    if (lineLength / (radices.at(-1) ?? 1) < (packing === 'packed-real' ? 2 * SECTOR : SECTOR))
      radices.push(1);
  }
  const fit = Math.floor(capacity / lineLength);
  const wanted = Math.floor(TILE / lineLength);
  const linesPerGroup = strided
    ? floorPowerOfTwo(Math.min(fit, Math.max(wanted, 2 * SECTOR)))
    : clamp(wanted, 1, fit);
  return {
    radices,
    linesPerGroup,
    workgroupSize: Math.min(roundUp((linesPerGroup * lineLength) / largest, 32), most),
  };
}
