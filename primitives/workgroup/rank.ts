import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { TileScan } from './tile-scan.js';

/** Eight words for each invocation, in workgroup memory, that can be sorted four bits at a time. */
export interface WorkgroupRank {
  readonly word: (index: Part) => Source;
  /** `fn(lane, shift)`: a stable sort by bits `shift` to `shift + 3`. Call it after a barrier; it ends with one. */
  readonly sortByNibble: Source;
}

const EACH = 'for (var k = 0u; k < 8u; k++)';

/**
 * While the words are in registers, their memory holds each invocation's sixteen counts, two to a word: nibbles 0 to 7
 * in the low halves and 8 to 15 in the high. Scanning those, nibble by nibble, gives every word's rank. `sums` adds up
 * one `u32` for each invocation.
 */
export function workgroupRank(workgroupSize: number, sums: TileScan): WorkgroupRank {
  const words = workgroupArray('words', u32, 8 * workgroupSize);
  // This keeps lanes on different banks whether they take one word each or eight in a row.
  const swizzled = fn('swizzled')`(index: u32) -> u32 { return index ^ ((index >> 5u) & 7u); }`;
  const word = (index: Part): Source => code`${words}[${swizzled}(${index})]`;
  const sortByNibble = fn('sort_by_nibble')`(lane: u32, shift: u32) {
    let own = ${sums.entry('0u')};
    var held: array<u32, 8>;
    var ranks: array<u32, 8>;
    // Four bits for each nibble.
    var counts = vec2u();
    ${EACH} {
      held[k] = ${word('8u * own + k')};
      let high = ((held[k] >> shift) & 8u) != 0u;
      let field = 4u * ((held[k] >> shift) & 7u);
      ranks[k] = (select(counts.x, counts.y, high) >> field) & 15u;
      counts += vec2u(u32(!high), u32(high)) << vec2u(field);
    }
    workgroupBarrier();
    ${EACH} {
      let pair = (counts >> vec2u(4u * k)) & vec2u(15u);
      ${word(`k * ${workgroupSize}u + own`)} = pair.x | (pair.y << 16u);
    }
    workgroupBarrier();
    var before: array<u32, 8>;
    var sum = 0u;
    ${EACH} {
      before[k] = sum;
      sum += ${word('8u * own + k')};
    }
    let scanned = ${sums.scan}(lane, array(sum), ${workgroupSize}u);
    // The high nibbles come after all of the low ones.
    ${EACH} { ${word('8u * own + k')} = (scanned.total << 16u) + scanned.before[0] + before[k]; }
    workgroupBarrier();
    ${EACH} {
      let nibble = held[k] >> shift;
      ranks[k] += (${word(`(nibble & 7u) * ${workgroupSize}u + own`)} >> (2u * (nibble & 8u))) & 0xffffu;
    }
    workgroupBarrier();
    ${EACH} { ${word('ranks[k]')} = held[k]; }
    workgroupBarrier();
  }`;
  return { word, sortByNibble };
}
