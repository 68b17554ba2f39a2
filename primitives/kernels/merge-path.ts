/**
 * Stable merging from any point of the output on (Odeh and others, "Merge Path", 2012). The items are pairs of sorted
 * runs: each `span` items of a `row`, a `vec2u` of its first item and its end, hold a left run of `width`, then a right run. Every loop is bounded by counts alone, so an
 * inconsistent comparator cannot hang it or lead it out of range.
 */
import { declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';

interface Sequence {
  /** `fn(i) -> Item` */
  readonly load: Part;
  /** `fn(a: Item, b: Item) -> bool` */
  readonly before: Part;
}

/** `fn(number) -> Tile`: the `first` of a tile's `valid` outputs, and their `row`. */
export function tileLocator(tileLength: number, tilesPerRow: Source, rowLength: Source): Source {
  const Tile = declare('struct', 'Tile')` {
    first: u32,
    valid: u32,
    row: vec2u,
  }`;
  return fn('locate_tile')`(number: u32) -> ${Tile} {
    let length = ${rowLength};
    let start = number / ${tilesPerRow} * length;
    let position = number % ${tilesPerRow} * ${tileLength}u;
    return ${Tile}(start + position, min(length - position, ${tileLength}u), vec2u(start, start + length));
  }`;
}

/** `fn(position, row, width, span) -> RunPair`: the runs `first..middle` and `middle..end` that make output `position`. */
export function pairLocator(): Source {
  const RunPair = declare('struct', 'RunPair')` {
    first: u32,
    middle: u32,
    end: u32,
  }`;
  return fn('locate_pair')`(position: u32, row: vec2u, width: u32, span: u32) -> ${RunPair} {
    let first = row.x + (position - row.x) / span * span;
    return ${RunPair}(first, first + min(width, row.y - first), first + min(span, row.y - first));
  }`;
}

/** `fn(position, row, width, span) -> u32`: the first item of the left run that is not output before `position`. */
export function pathSearch({ load, before }: Sequence): Source {
  return fn('merge_path')`(position: u32, row: vec2u, width: u32, span: u32) -> u32 {
    let pair = ${pairLocator()}(position, row, width, span);
    var low = position - min(position - pair.first, pair.end - pair.middle);
    var high = min(position, pair.middle);
    while (low < high) {
      let probe = low + (high - low) / 2u;
      if (${before}(${load}(pair.middle + position - probe - 1u), ${load}(probe))) { high = probe; } else { low = probe + 1u; }
    }
    return low;
  }`;
}

/** `fn(first, end, row, width, span)`: makes outputs `first..end`, passing each to `store`, an `fn(position, Item)`. */
export function runMerger(sequence: Sequence, store: Part): Source {
  const { load, before } = sequence;
  return fn('merge_runs')`(first: u32, end: u32, row: vec2u, width: u32, span: u32) {
    var position = first;
    while (position < end) {
      let pair = ${pairLocator()}(position, row, width, span);
      var a = ${pathSearch(sequence)}(position, row, width, span);
      var b = pair.middle + position - a;
      var head_a = ${load}(min(a, pair.end - 1u));
      var head_b = ${load}(min(b, pair.end - 1u));
      for (; position < min(end, pair.end); position++) {
        let takes_b = b < pair.end && (a >= pair.middle || ${before}(head_b, head_a));
        var taken = head_a;
        if (takes_b) { taken = head_b; b++; } else { a++; }
        ${store}(position, taken);
        let next = ${load}(min(select(a, b, takes_b), pair.end - 1u));
        if (takes_b) { head_b = next; } else { head_a = next; }
      }
    }
  }`;
}
