import type { Call } from '../../src/call/call.js';
import { mayOverlap } from '../../src/ranges/footprint.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { moveElements } from './for-each.js';

/** @internal A copy of the elements in scratch. */
export function snapshot(call: Call, range: Range, extent: Extent): Range {
  const copy = call.scratch(range.type, extent.length);
  moveElements(call, range.bits(), copy.bits(), extent);
  return copy;
}

/** @internal `input`, or a snapshot if writing `output` would change it, for kernels that read beyond their own element. */
export function safeFrom(call: Call, input: Range, output: Range, extent: Extent): Range {
  const written = output.footprints(true).filter(({ writes }) => writes);
  const endangered = input.footprints(false).some((read) => written.some((other) => mayOverlap(read, other)));
  return endangered ? snapshot(call, input, extent) : input;
}
