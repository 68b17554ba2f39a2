/**
 * Checks that the kernel can run a schedule. A schedule from a user's file is built afresh from checked numbers, so that
 * none of the file's text reaches a shader.
 */
import { isPlainObject } from '../../src/core/arguments.js';
import { product } from '../../src/core/math.js';
import { type DeviceProfile, maxWorkgroupSize } from '../../src/runtime/runtime.js';
import { type PassShape, TILE_LAYOUTS, TWIDDLE_SOURCES } from '../kernels/pass.js';
import { tileLength } from '../kernels/tile-layout.js';
import {
  canRoll,
  tileCapacity,
  MAX_ROLLED_SIDE,
  MAX_STRAIGHT_RADIX,
  type MixedRadixProblem,
} from './pass-shapes.js';

const isBetween = (value: unknown, low: number, high: number): value is number =>
  Number.isInteger(value) && (value as number) >= low && (value as number) <= high;

/** The schedule that `value` describes, if the device can run it for this problem. */
export function readSchedule(
  device: DeviceProfile,
  problem: MixedRadixProblem,
  value: unknown,
): PassShape[] | undefined {
  if (!Array.isArray(value) || value.length === 0) return undefined;
  const shapes = value.flatMap((item) => readShape(item) ?? []);
  const isLegal =
    shapes.length === value.length &&
    product(shapes.flatMap(({ radices }) => radices)) === problem.length &&
    shapes.every((shape, k) => canRun(device, problem, shape, k > 0 && k === shapes.length - 1));
  return isLegal ? shapes : undefined;
}

function readShape(value: unknown): PassShape | undefined {
  if (!isPlainObject(value)) return undefined;
  const { radices, linesPerGroup, workgroupSize, rows } = value;
  if (
    !Array.isArray(radices) ||
    !radices.every((radix) => isBetween(radix, 1, MAX_ROLLED_SIDE ** 2)) ||
    !isBetween(linesPerGroup, 1, Infinity) ||
    !isBetween(workgroupSize, 1, Infinity) ||
    !(rows === undefined || isBetween(rows, 2, MAX_ROLLED_SIDE))
  )
    return undefined;
  const twiddles = TWIDDLE_SOURCES.find((source) => source === value.twiddles);
  const tile = TILE_LAYOUTS.find((layout) => layout === value.tile);
  return { radices: [...radices], linesPerGroup, workgroupSize, rows, twiddles, tile };
}

function canRun(
  device: DeviceProfile,
  problem: MixedRadixProblem,
  shape: PassShape,
  endsSeveral: boolean,
): boolean {
  const { radices, linesPerGroup, workgroupSize, rows } = shape;
  const line = product(radices);
  if (workgroupSize > maxWorkgroupSize(device) || line === 1) return false;
  if (radices.length === 1) {
    const fits = rows
      ? canRoll(problem, line) && isBetween(line / rows, 2, MAX_ROLLED_SIDE)
      : line <= MAX_STRAIGHT_RADIX;
    return fits && linesPerGroup === workgroupSize;
  }
  const mayOnlyMove = (k: number): boolean =>
    line === problem.length && problem.inner === 1 && (k === 0 || k === radices.length - 1);
  return (
    (device.kernels === 'cooperative' || device.cheapBarriers === true) &&
    rows === undefined &&
    radices.every((radix, k) => radix <= MAX_STRAIGHT_RADIX && (radix > 1 || mayOnlyMove(k))) &&
    tileLength(shape) <= tileCapacity(device, problem.precision) &&
    // Its lines go in mirror-image pairs.
    !(endsSeveral && problem.packing === 'packed-real' && linesPerGroup % 2 !== 0)
  );
}
