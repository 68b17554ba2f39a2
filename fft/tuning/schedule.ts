/** How a task is split into passes: as it was tuned, or else as the cost model says. Neither measures anything. */
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import type { Axis, PassShape } from '../kernels/pass.js';
import { cheapestSplit } from '../math/factors.js';
import { readSchedule } from './legal.js';
import { passCost } from './model.js';
import { passFor, type Task } from './pass-shapes.js';

/** Where tuning holds a task's passes. The stride is part of it, and the batch is not. */
export const scheduleKey = ({ kernels }: DeviceProfile, { packing, length, inner }: Task): string =>
  `${kernels} fft of ${length} ${packing}, stride ${inner}`;

/** Where tuning holds whether these axes, innermost first, share a pass: `'together'` or `'apart'`. */
export const blockKey = (axisLengths: readonly number[], inner: number): string =>
  `cooperative fft block ${axisLengths.join('x')}, stride ${inner}`;

/** Where tuning holds the solver for a length that several can take. */
export const methodKey = ({ kernels }: DeviceProfile, { length, inner }: Axis): string =>
  `${kernels} fft of ${length}, stride ${inner}: method`;

export const schedule = (device: DeviceProfile, task: Task): PassShape[] =>
  readSchedule(device, task, device.tuned?.get(scheduleKey(device, task))) ?? modelled(device, task);

/** The longest line goes first, where it needs no twiddles. */
function modelled(device: DeviceProfile, task: Task): PassShape[] {
  // Nothing beats one trip through global memory on a GPU, so noisy measurements of other sizes may not say otherwise.
  const whole = device.kernels === 'cooperative' ? passFor(device, task, task.length) : undefined;
  if (whole) return [whole];
  const lines = cheapestSplit(task.length, (line) => {
    const shape = passFor(device, task, line);
    return shape ? passCost(device, shape, line === task.length) : Infinity;
  });
  return lines.flatMap((line) => passFor(device, task, line) ?? []);
}
