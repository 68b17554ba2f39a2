/** What a pass costs for each element, in bytes moved: an estimate from its shape, corrected by the passes that were measured. */
import { clamp } from '../../src/core/math.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import { type PassShape, powerStepOf } from '../kernels/pass.js';
import { primeFactors } from '../math/factors.js';

/** The bytes of loading an element from global memory and storing it there. */
export const LOAD_AND_STORE = 16;

/** A trip through workgroup memory. */
const EXCHANGE = 2;

/** A load from a table, which stays in cache. */
const LOOKUP = 4;

/** Starting an invocation, which the elements of its largest butterfly share. */
const START = 48;

/** GPUs and software adapters alike do about this many operations in the time that they move a byte. */
const FLOPS_PER_BYTE = 8;

/** A measurement that is further than this from the estimate says more about the machine's load than about the pass. */
const MAX_CORRECTION = 4;

/** For each element. An odd prime's codelet is quadratic. */
const flopsOf = (radix: number): number =>
  primeFactors(radix).reduce((sum, prime) => sum + (prime === 2 ? 4 : 2 * prime + 2), 6);

/** The cost of the butterflies, which is paid twice when a pass runs forward and then transposed. */
export const arithmeticCost = ({ radices }: PassShape): number =>
  radices.reduce((sum, radix) => sum + (radix > 1 ? flopsOf(radix) / FLOPS_PER_BYTE : 0), 0);

function estimate(shape: PassShape, isFirst: boolean): number {
  const { radices } = shape;
  const lookups = radices.slice(Number(isFirst)).reduce((sum, radix) => {
    const step = powerStepOf(radix, shape);
    return sum + (step + Math.ceil(radix / step) - 2) / radix;
  }, 0);
  const starts = 1 / Math.max(...radices);
  return (
    LOAD_AND_STORE +
    EXCHANGE * (radices.length - 1) +
    LOOKUP * lookups +
    START * starts +
    arithmeticCost(shape)
  );
}

/** Where tuning holds a pass's measured cost over its estimate. */
const correctionKey = ({ kernels }: DeviceProfile, { radices }: PassShape): string =>
  `${kernels} fft pass ${radices.join('x')}: correction`;

function correction(device: DeviceProfile, shape: PassShape): number {
  const value = device.tuned?.get(correctionKey(device, shape));
  return typeof value === 'number' && value > 0 ? clamp(value, 1 / MAX_CORRECTION, MAX_CORRECTION) : 1;
}

export const passCost = (device: DeviceProfile, shape: PassShape, isFirst: boolean): number =>
  estimate(shape, isFirst) * correction(device, shape);

export const scheduleCost = (device: DeviceProfile, shapes: readonly PassShape[]): number =>
  shapes.reduce((sum, shape, k) => sum + passCost(device, shape, k === 0), 0);

/**
 * Entries of tuning that bring the model towards a measurement: a plan of about `planCost` took `ratio` times as long
 * with the challenger's passes as with the holder's. The passes that only the challenger has take the blame, and only
 * half of it, since one measurement is noisy.
 */
export function corrections(
  device: DeviceProfile,
  holder: readonly PassShape[],
  challenger: readonly PassShape[],
  ratio: number,
  planCost: number,
): [string, number][] {
  const known = new Set(holder.map((shape) => correctionKey(device, shape)));
  const novel = challenger.filter((shape) => !known.has(correctionKey(device, shape)));
  const cost = novel.reduce((sum, shape) => sum + passCost(device, shape, shape === challenger[0]), 0);
  const surprise = (ratio - 1) * planCost - (scheduleCost(device, challenger) - scheduleCost(device, holder));
  const factor = Math.sqrt(clamp(1 + surprise / cost, 1 / MAX_CORRECTION, MAX_CORRECTION));
  return novel.map((shape) => [
    correctionKey(device, shape),
    Number((correction(device, shape) * factor).toFixed(3)),
  ]);
}
