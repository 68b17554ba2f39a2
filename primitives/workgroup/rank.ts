import { u32 } from '../../src/types/scalars.js';
import { fn } from '../../src/wgsl/code.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { workgroupScan } from './scan.js';

/** Eight words for each invocation, in workgroup memory, that can be sorted four bits at a time. */
export interface WorkgroupRank {
  entry(index: Part): Source;
  /** `fn(lane, shift)`: a stable sort by bits `shift` to `shift + 3`. Call it after a barrier; it ends with one. */
  readonly sortByNibble: Source;
}

/**
 * While the words are in registers, their memory holds each invocation's sixteen counters, two to a word: nibbles 0 to
 * 7 in the low halves and 8 to 15 in the high. Scanning those, nibble by nibble, gives every word's rank.
 */
export function workgroupRank(workgroupSize: number): WorkgroupRank {
  const entries = 8 * workgroupSize;
  const shared = workgroupScan(
    u32,
    fn('add')`(a: u32, b: u32) -> u32 { return a + b; }`,
    entries,
    workgroupSize,
  );
  const counterOf = fn(
    'counter_of',
  )`(lane: u32, nibble: u32) -> u32 { return (nibble & 7u) * ${workgroupSize}u + lane; }`;
  const sortByNibble = fn('sort_by_nibble')`(lane: u32, shift: u32) {
    var words: array<u32, 8>;
    var ranks: array<u32, 8>;
    for (var k = 0u; k < 8u; k++) { words[k] = ${shared.entry('8u * lane + k')}; }
    workgroupBarrier();
    for (var k = 0u; k < 8u; k++) { ${shared.entry(`k * ${workgroupSize}u + lane`)} = 0u; }
    for (var k = 0u; k < 8u; k++) {
      let nibble = words[k] >> shift;
      let counter = ${counterOf}(lane, nibble);
      ranks[k] = ${shared.entry('counter')};
      ${shared.entry('counter')} = ranks[k] + (1u << (2u * (nibble & 8u)));
    }
    ${shared.scan}(lane, ${entries}u);
    let low_total = ${shared.through}(${entries - 1}u) << 16u;
    for (var k = 0u; k < 8u; k++) {
      let nibble = words[k] >> shift;
      let counter = ${counterOf}(lane, nibble);
      var before = low_total + ranks[k];
      if (counter > 0u) { before += ${shared.through}(counter - 1u); }
      ranks[k] = (before >> (2u * (nibble & 8u))) & 0xffffu;
    }
    workgroupBarrier();
    for (var k = 0u; k < 8u; k++) { ${shared.entry('ranks[k]')} = words[k]; }
    workgroupBarrier();
  }`;
  return { entry: (index) => shared.entry(index), sortByNibble };
}
