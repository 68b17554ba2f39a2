/**
 * WebGPU says neither which invocations share a subgroup nor how many do. So each subgroup counts its members, and takes
 * that many consecutive numbers from an atomic counter.
 */
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { workgroupCounters } from './counters.js';

interface SubgroupLayout {
  /** A statement that all invocations run once, before the rest is used. */
  readonly setUp: Source;
  /**
   * This invocation's subgroup: its `index`, the number of its `first` member and its `size`, and the invocation's `rank`
   * within it.
   */
  readonly own: Source;
  /** An expression for how many subgroups there are. It is right after the first barrier. */
  readonly count: Source;
}

export function subgroupLayout(): SubgroupLayout {
  const Subgroup = declare('struct', 'Subgroup')` {
    index: u32,
    first: u32,
    size: u32,
    rank: u32,
  }`;
  const own: Source = {
    parts: () => ['subgroup'],
    emit: (out) => out.declare('var<private>', 'subgroup', `: ${out.text(Subgroup)};`),
  };
  // The high half counts subgroups, and the low half invocations.
  const counter = code`&${workgroupCounters('numbered', 1)}[0]`;
  const number = fn('number_subgroup')`() {
    let size = subgroupAdd(1u);
    let rank = subgroupExclusiveAdd(1u);
    var taken = 0u;
    if (rank == 0u) { taken = atomicAdd(${counter}, 0x10000u + size); }
    let earlier = subgroupAdd(taken);
    ${own} = ${Subgroup}(earlier >> 16u, earlier & 0xffffu, size, rank);
  }`;
  return { setUp: code`${number}();`, own, count: code`(atomicLoad(${counter}) >> 16u)` };
}
