import { ImpulseError } from '../core/errors.js';
import { Fault } from '../runtime/faults.js';
import { code, fn } from '../codegen/code.js';
import { type Extent, sizeOf } from './range.js';

type Named = readonly (readonly [name: string, extent: Extent])[];

/**
 * The length of ranges that are walked together. Lengths that the host knows must be equal. If some live on the
 * device, the shortest of those leads, and the others need only be long enough.
 */
export function commonExtent(call: string, ranges: Named): Extent {
  const onDevice = ranges.map(([, extent]) => extent).filter(({ deviceLength }) => deviceLength);
  if (onDevice.length === 0) {
    const [firstName, { length }] = ranges[0];
    for (const [name, other] of ranges) {
      if (other.length === length) continue;
      const problem = `${firstName} has ${length} elements but ${name} has ${other.length}; match them with slice or take.`;
      throw new ImpulseError('length-mismatch', call, problem);
    }
    return { length };
  }
  const shortest = onDevice.reduce((a, b) => ({
    length: Math.min(a.length, b.length),
    deviceLength: code`min(${a.deviceLength}, ${b.deviceLength})`,
  }));
  return ranges.reduce(
    (extent, [name, other]) => (other.deviceLength ? extent : fitInto(extent, name, other)),
    shortest,
  );
}

/** The length of a call that writes one element of `output` for each of `input`. */
export function matchOutput(call: string, input: Extent, output: Extent): Extent {
  if (input.deviceLength) return fitInto(input, 'output', output);
  return commonExtent(call, [
    ['input', input],
    ['output', output],
  ]);
}

/** Limits `extent` to `room`. If that cuts it short, the kernel reports a fault. */
function fitInto(extent: Extent, name: string, room: Extent): Extent {
  if (!room.deviceLength && room.length >= extent.length) return extent;
  const fault = new Fault(
    'out-of-range',
    (count) => `${name} is too short for the ${count} elements counted on the device; make it longer.`,
  );
  return {
    length: Math.min(extent.length, room.length),
    deviceLength: code`${fn('fitted_length')`() -> u32 {
      let count = ${sizeOf(extent)};
      let room = ${sizeOf(room)};
      if (count > room) { ${fault}(count); }
      return min(count, room);
    }`}()`,
  };
}
