import type { Call } from '../../src/call/call.js';
import { ImpulseError } from '../../src/core/errors.js';
import { checkRange, type Range } from '../../src/ranges/range.js';
import type { Storage } from '../../src/runtime/storage.js';
import { sourcesIn } from '../../src/codegen/source.js';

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

/**
 * Treats the work area as scratch, so that a failure of this call is not recorded on it and does not spread to the other
 * plans that share it. That is not done if its vector also holds one of the call's `ranges`, or data that may have failed.
 */
export function useAsScratch(
  call: Call,
  area: { storage: Storage } | undefined,
  ranges: readonly Range[],
): void {
  // A recording would keep the vector alive, as it does real scratch.
  if (!area || call.runtime.interceptor || sourcesIn(ranges).includes(area.storage)) return;
  if (area.storage.checks.every(({ pending, error }) => !pending && !error)) call.included.push(area.storage);
}
