/** How a problem is split into passes: as it was tuned, or else as the cost model says. Neither measures anything. */
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import type { Axis, PassShape } from '../kernels/pass.js';
import { cheapestSplit } from '../math/factors.js';
import { readSchedule } from './read-schedule.js';
import { passCost } from './cost-model.js';
import { passFor, type MixedRadixProblem } from './pass-shapes.js';

/** Where tuning holds a problem's passes. The stride is part of it, and the batch is not. */
export const scheduleKey = (
  { kernels }: DeviceProfile,
  { packing, length, inner }: MixedRadixProblem,
): string => `${kernels} fft of ${length} ${packing}, stride ${inner}`;

/** Where tuning holds whether these axes, innermost first, share a pass: `'together'` or `'apart'`. */
export const blockKey = (axisLengths: readonly number[], inner: number): string =>
  `cooperative fft block ${axisLengths.join('x')}, stride ${inner}`;

/** Where tuning holds the solver for a length that several can take. */
export const methodKey = ({ kernels }: DeviceProfile, { length, inner }: Axis): string =>
  `${kernels} fft of ${length}, stride ${inner}: method`;

/** Only f32 is tuned. */
export const schedule = (device: DeviceProfile, problem: MixedRadixProblem): PassShape[] =>
  (problem.precision === 'f32'
    ? readSchedule(device, problem, device.tuned?.get(scheduleKey(device, problem)))
    : undefined) ?? modelled(device, problem);

/** The longest line goes first, where it needs no twiddles. */
function modelled(device: DeviceProfile, problem: MixedRadixProblem): PassShape[] {
  // Nothing beats one trip through global memory on a GPU, so noisy measurements of other sizes may not say otherwise.
  const whole =
    device.kernels === 'cooperative' || device.cheapBarriers
      ? passFor(device, problem, problem.length)
      : undefined;
  if (whole) return [whole];
  const lines = cheapestSplit(problem.length, (line) => {
    const shape = passFor(device, problem, line);
    return shape ? passCost(device, shape, line === problem.length) : Infinity;
  });
  return lines.flatMap((line) => passFor(device, problem, line) ?? []);
}
