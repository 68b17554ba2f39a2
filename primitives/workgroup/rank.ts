import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { TileScan } from './tile-scan.js';

/** Words of 24 bits in workgroup memory, `rounds` for each invocation, that can be sorted four bits at a time. */
export interface WorkgroupRank {
  readonly word: (index: Part) => Source;
  /** `fn(lane, shift)`: a stable sort by bits `shift` to `shift + 3`. Call it after a barrier; it ends with one. */
  readonly sortByNibble: Source;
}

const EACH_COUNTER = 'for (var k = 0u; k < 8u; k++)';

/**
 * While the words are in registers, their memory holds each invocation's sixteen counts, two to a word: nibbles 0 to 7
 * in the low halves and 8 to 15 in the high. Scanning those, nibble by nibble, gives every word's rank. `sums` adds up
 * one `u32` for each invocation. `rounds` is odd, which keeps the lanes on different banks, and at least 9.
 */
export function workgroupRank(workgroupSize: number, rounds: number, sums: TileScan): WorkgroupRank {
  const words = workgroupArray('words', u32, rounds * workgroupSize);
  const word = (index: Part): Source => code`${words}[${index}]`;
  // This keeps lanes on different banks whether they take one counter each or eight in a row.
  const swizzled = fn('swizzled')`(index: u32) -> u32 { return index ^ ((index >> 5u) & 7u); }`;
  const counter = (index: Part): Source => word(code`${swizzled}(${index})`);
  const pick = fn('pick')`(four: vec4u, nibble: u32) -> u32 {
    let pair = select(four.xy, four.zw, (nibble & 2u) != 0u);
    return select(pair.x, pair.y, (nibble & 1u) != 0u);
  }`;
  const sortByNibble = fn('sort_by_nibble')`(lane: u32, shift: u32) {
    let own = ${sums.entry('0u')};
    // The top byte of a held word counts this invocation's earlier words with the same nibble.
    var held: array<u32, ${rounds}>;
    // A byte for each nibble.
    var counts = vec4u();
    for (var k = 0u; k < ${rounds}u; k++) {
      let word = ${word(`${rounds}u * own + k`)};
      let nibble = word >> shift;
      let field = 2u * (nibble & 12u);
      held[k] = word | ((${pick}(counts, nibble) >> field) << 24u);
      counts += select(vec4u(), vec4u(1u << field), vec4u(nibble & 3u) == vec4u(0u, 1u, 2u, 3u));
    }
    workgroupBarrier();
    ${EACH_COUNTER} { ${counter(`k * ${workgroupSize}u + own`)} = (counts[k % 4u] >> (k / 4u * 8u)) & 0xff00ffu; }
    workgroupBarrier();
    var before: array<u32, 8>;
    var sum = 0u;
    ${EACH_COUNTER} {
      before[k] = sum;
      sum += ${counter('8u * own + k')};
    }
    let scanned = ${sums.scan}(lane, array(sum), ${workgroupSize}u);
    // The high nibbles come after all of the low ones.
    ${EACH_COUNTER} { ${counter('8u * own + k')} = (scanned.total << 16u) + scanned.before[0] + before[k]; }
    workgroupBarrier();
    var starts: array<vec4u, 2>;
    ${EACH_COUNTER} { starts[k / 4u][k % 4u] = ${counter(`k * ${workgroupSize}u + own`)}; }
    workgroupBarrier();
    for (var k = 0u; k < ${rounds}u; k++) {
      let nibble = held[k] >> shift;
      let start = ${pick}(select(starts[0], starts[1], (nibble & 4u) != 0u), nibble) >> (2u * (nibble & 8u));
      ${word('(start & 0xffffu) + (held[k] >> 24u)')} = held[k] & 0xffffffu;
    }
    workgroupBarrier();
  }`;
  return { word, sortByNibble };
}
