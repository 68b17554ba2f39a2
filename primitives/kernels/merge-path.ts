/**
 * Stable merging from any point of the output on (Odeh and others, "Merge Path", 2012). The items are pairs of sorted
 * runs: each `span` items hold a left run of `width`, then a right run. Every loop is bounded by counts alone, so an
 * inconsistent comparator cannot hang it or lead it out of range.
 */
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';

interface Sequence {
  /** `fn(i) -> Item` */
  readonly load: Part;
  /** `fn(a: Item, b: Item) -> bool` */
  readonly before: Part;
}

/** Statements that find the pair holding output `position`: its runs are `left..middle` and `middle..limit`. */
export const locatePair = (): Source => code`
  let left = position / span * span;
  let middle = left + min(width, count - left);
  let limit = left + min(span, count - left);`;

/** `fn(position, count, width, span) -> u32`: the first item of the left run that is not output before `position`. */
export function pathSearch({ load, before }: Sequence): Source {
  return fn('merge_path')`(position: u32, count: u32, width: u32, span: u32) -> u32 {
    ${locatePair()}
    var low = position - min(position - left, limit - middle);
    var high = min(position, middle);
    while (low < high) {
      let probe = low + (high - low) / 2u;
      if (${before}(${load}(middle + position - probe - 1u), ${load}(probe))) { high = probe; } else { low = probe + 1u; }
    }
    return low;
  }`;
}

/** `fn(first, end, count, width, span)`: makes outputs `first..end`, passing each to `store`, an `fn(position, Item)`. */
export function runMerger(sequence: Sequence, store: Part): Source {
  const { load, before } = sequence;
  return fn('merge_run')`(first: u32, end: u32, count: u32, width: u32, span: u32) {
    var position = first;
    while (position < end) {
      ${locatePair()}
      var a = ${pathSearch(sequence)}(position, count, width, span);
      var b = middle + position - a;
      var head_a = ${load}(min(a, limit - 1u));
      var head_b = ${load}(min(b, limit - 1u));
      for (; position < min(end, limit); position++) {
        let takes_b = b < limit && (a >= middle || ${before}(head_b, head_a));
        var taken = head_a;
        if (takes_b) { taken = head_b; b++; } else { a++; }
        ${store}(position, taken);
        let next = ${load}(min(select(a, b, takes_b), limit - 1u));
        if (takes_b) { head_b = next; } else { head_a = next; }
      }
    }
  }`;
}
