import { slice } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { ceilDiv, times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { pageBytesOf } from '../../src/runtime/limits.js';

/** Cuts `range` into consecutive slices, each small enough for one kernel to read in any order. */
export function bindableSlices<R extends Range>(call: Call, range: R): { start: number; part: R }[] {
  const size = call.isLarge ? pageBytesOf(call.runtime.limits) / range.type.bytes : range.length;
  return times(ceilDiv(range.length, size), (k) => ({
    start: k * size,
    part: slice(range, k * size, Math.min((k + 1) * size, range.length)) as R,
  }));
}
