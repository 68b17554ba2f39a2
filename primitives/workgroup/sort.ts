/**
 * A stable merge sort in workgroup memory. Each team of consecutive invocations sorts keys of its own, `rounds` for each
 * member. The keys stay where they were put, and only their positions move, so the work does not depend on their size.
 */
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type ElementType, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';

/** A team's slots start at `rounds` times its first lane. */
interface TeamSort {
  /** A reference to the key in a slot. */
  readonly key: (slot: Part) => Source;
  /** A reference to a word for each slot. After `sort`, it says which of the team's keys belongs there. */
  readonly source: (slot: Part) => Source;
  /** `fn(lane, team_size, count)`: sorts the first `count` keys of the team. All invocations call it; it starts and ends with a barrier. */
  readonly sort: Source;
}

/** `before` is an `fn(a: Key, b: Key) -> bool`. Every loop is bounded by counts, so an inconsistent one cannot hang it. */
export function teamSort(
  type: ElementType,
  before: Source,
  { workgroupSize, rounds }: { readonly workgroupSize: number; readonly rounds: number },
): TeamSort {
  const keys = workgroupArray('keys', type, workgroupSize * rounds);
  const order = workgroupArray('order', u32, workgroupSize * rounds);

  const insert = fn('insertion_sort')`(base: u32, first: u32, end: u32) {
    for (var next = first; next < end; next++) {
      let key = ${keys}[base + next];
      var place = next;
      for (; place > first; place--) {
        let previous = ${order}[base + place - 1u];
        if (!${before}(key, ${keys}[base + previous])) { break; }
        ${order}[base + place] = previous;
      }
      ${order}[base + place] = next;
    }
  }`;

  const keyAt = (position: string): Source => code`${keys}[base + ${order}[base + ${position}]]`;
  const merge = fn(
    'merge_from',
  )`(base: u32, first: u32, left: u32, middle: u32, end: u32) -> array<u32, ${rounds}> {
    // A search along the merge path finds how many of the outputs before the first come from the left run.
    var a = first - min(first - left, end - middle);
    var high = min(first, middle);
    while (a < high) {
      let probe = (a + high) / 2u;
      if (${before}(${keyAt('middle + first - probe - 1u')}, ${keyAt('probe')})) { high = probe; } else { a = probe + 1u; }
    }
    var b = middle + first - a;
    var head_a = ${order}[base + min(a, end - 1u)];
    var head_b = ${order}[base + min(b, end - 1u)];
    var key_a = ${keys}[base + head_a];
    var key_b = ${keys}[base + head_b];
    var merged: array<u32, ${rounds}>;
    for (var k = 0u; k < ${rounds}u; k++) {
      let takes_b = (b < end) & ((a >= middle) | ${before}(key_b, key_a));
      merged[k] = select(head_a, head_b, takes_b);
      a += u32(!takes_b);
      b += u32(takes_b);
      let head = ${order}[base + min(select(a, b, takes_b), end - 1u)];
      let key = ${keys}[base + head];
      if (takes_b) { head_b = head; key_b = key; } else { head_a = head; key_a = key; }
    }
    return merged;
  }`;

  const sort = fn('sort_teams')`(lane: u32, team_size: u32, count: u32) {
    let member = lane % team_size;
    let base = (lane - member) * ${rounds}u;
    let first = member * ${rounds}u;
    workgroupBarrier();
    ${insert}(base, first, min(first + ${rounds}u, count));
    for (var lanes = 1u; lanes < team_size; lanes *= 2u) {
      let left = (member & ~(2u * lanes - 1u)) * ${rounds}u;
      let middle = left + lanes * ${rounds}u;
      let merges = max(first, middle) < count;
      var merged: array<u32, ${rounds}>;
      workgroupBarrier();
      if (merges) { merged = ${merge}(base, first, left, middle, min(middle + lanes * ${rounds}u, count)); }
      workgroupBarrier();
      if (merges) {
        for (var k = 0u; k < ${rounds}u; k++) { ${order}[base + first + k] = merged[k]; }
      }
    }
    workgroupBarrier();
  }`;
  return { key: (slot) => code`${keys}[${slot}]`, source: (slot) => code`${order}[${slot}]`, sort };
}
