/** What a pass costs for each element, in bytes moved: an estimate from its shape, corrected by the passes that were measured. */
import { clamp } from '../../src/math.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import { primeFactors } from '../factors.js';
import { type PassShape, powerStepOf } from '../kernels/pass.js';

/** A load and a store. */
export const TRIP = 16;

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

/** The part of the cost that is paid again when a pass runs there and back. */
export const arithmeticOf = ({ radices }: PassShape): number =>
  radices.reduce((sum, radix) => sum + (radix > 1 ? flopsOf(radix) / FLOPS_PER_BYTE : 0), 0);

export function estimate(shape: PassShape, isFirst: boolean): number {
  const { radices } = shape;
  const lookups = radices.slice(Number(isFirst)).reduce((sum, radix) => {
    const step = powerStepOf(radix, shape);
    return sum + (step + Math.ceil(radix / step) - 2) / radix;
  }, 0);
  const starts = 1 / Math.max(...radices);
  return TRIP + EXCHANGE * (radices.length - 1) + LOOKUP * lookups + START * starts + arithmeticOf(shape);
}

const samplePrefix = ({ kernels }: DeviceProfile): string => `${kernels} fft pass `;

/** Where tuning holds a pass's measured cost over its estimate. */
export const sampleKey = (device: DeviceProfile, { radices }: PassShape): string =>
  samplePrefix(device) + radices.join('x');

const isRatio = (value: unknown): value is number =>
  typeof value === 'number' && value > 0 && value < Infinity;

const means = /* @__PURE__ */ new WeakMap<object, number>();

/** How much slower than estimated a pass was, beside the others that were measured. It is 1 for one that was not. */
export function correction(device: DeviceProfile, shape: PassShape): number {
  const { tuned } = device;
  const ratio = tuned?.get(sampleKey(device, shape));
  if (!tuned || !isRatio(ratio)) return 1;
  let mean = means.get(tuned);
  if (mean === undefined) {
    const prefix = samplePrefix(device);
    const logs = [...tuned].flatMap(([key, value]) =>
      key.startsWith(prefix) && isRatio(value) ? Math.log(value) : [],
    );
    means.set(tuned, (mean = Math.exp(logs.reduce((a, b) => a + b) / logs.length)));
  }
  return clamp(ratio / mean, 1 / MAX_CORRECTION, MAX_CORRECTION);
}

export const passCost = (device: DeviceProfile, shape: PassShape, isFirst: boolean): number =>
  estimate(shape, isFirst) * correction(device, shape);
