import { ImpulseError } from '../../src/errors.js';
import { checkRange, type Range } from '../../src/ranges/range.js';
import type { Storage } from '../../src/runtime/storage.js';

/** Where the caller's work area is, if there is one. */
export function checkWorkArea(
  call: string,
  workArea: Range | undefined,
  bytes: number,
): { storage: Storage; offset: number } | undefined {
  if (workArea === undefined) return undefined;
  const place = checkRange(call, 'workArea', workArea, 'read write').contiguous();
  if (!place || place.offset % 16 !== 0) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      'workArea is a view; pass a vector, or a slice that starts at a multiple of 16 bytes.',
    );
  }
  const size = workArea.length * workArea.type.bytes;
  if (size >= bytes) return place;
  throw new ImpulseError(
    'length-mismatch',
    call,
    `workArea has ${size} bytes but the plan needs ${bytes}; make it as large as plan.workBytes.`,
  );
}
