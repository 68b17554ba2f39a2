/** Segments by offsets: segment `s` is elements `offsets[s]` up to, but not including, `offsets[s + 1]`. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { Fault } from '../../src/runtime/faults.js';
import { u32 } from '../../src/types/scalars.js';
import { vec2 } from '../../src/types/vectors.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import { gapsOf } from './bins/between.js';
import { eachIndex } from '../kernels/each-index.js';

/**
 * The first element and the end of each segment, as a `vec2u`. One that runs backwards or leaves `elements` is reported
 * and given as empty, so no user of this range can stray.
 */
export function segmentsOf(offsets: Range, elements: Extent): Range {
  const fault = new Fault(
    'out-of-range',
    (s) =>
      `segment ${s} ends before it starts or after the input does, or has a negative offset; pass offsets that never decrease, from 0 up to its length.`,
  );
  const bounds = fn('segment_bounds')`(s: u32) -> vec2u {
    let bounds = vec2u(u32(${offsets.load}(s)), u32(${offsets.load}(s + 1u)));
    if (bounds.x <= bounds.y && bounds.y <= ${sizeOf(elements)}${offsets.type !== u32 && ' && bounds.y < 0x80000000u'}) { return bounds; }
    ${fault}(s);
    return vec2u();
  }`;
  return new Computed('segment', vec2(u32), gapsOf(offsets), { load: code`${bounds}(i)` });
}

/** Runs `visit` once for each segment, with the names of its number, its first element and its end. */
export function eachSegment(
  call: Call,
  segments: Range,
  visit: (segment: string, first: string, end: string) => Part,
  extent: Extent = segments,
): void {
  eachIndex(
    call,
    extent,
    code`let bounds = ${segments.load}(i);
    ${visit('i', 'bounds.x', 'bounds.y')}`,
  );
}
