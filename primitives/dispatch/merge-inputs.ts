/** Merges two sorted inputs, with any values, for `merge` and the set operations. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { type Extent, type Range, type Reach, sizeOf } from '../../src/ranges/range.js';
import { onBits } from '../../src/types/bits.js';
import { bool } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { moveElements } from './for-each.js';
import { Merger } from './merge.js';
import { oneRow } from './run-sort.js';
import { sortRecords } from './sort.js';
import { recordsOf } from '../kernels/records.js';

/** @internal The keys, or the values, of both inputs, and where they go. */
export interface MergeRanges {
  readonly a: Range;
  readonly b: Range;
  readonly output: Range;
}

/** @internal */
export interface MergeInputs {
  readonly keys: MergeRanges;
  readonly values?: MergeRanges;
  readonly lengthA: Extent;
  readonly lengthB: Extent;
  readonly before: Source;
}

/** @internal */
export function sumOf(a: Extent, b: Extent): Extent {
  return {
    length: a.length + b.length,
    deviceLength: (a.deviceLength ?? b.deviceLength) && code`(${sizeOf(a)} + ${sizeOf(b)})`,
  };
}

/** @internal `fn(i: u32) -> T`: the elements of `a` up to `split`, then those of `b`. */
export function eitherSide(a: Range, b: Range, split: Source): Source {
  return fn('load_either')`(i: u32) -> ${a.type} {
    if (i < ${split}) { return ${a.load}(i); }
    return ${b.load}(i - ${split});
  }`;
}

/** @internal Merges the first `lengthA` elements of each `a` with those of `b` that make up `total`. */
export function mergeInputs(call: Call, { keys, values, lengthA, before }: MergeInputs, total: Extent): void {
  const split = sizeOf(lengthA);
  const joined = ({ a, b }: MergeRanges): Range => {
    const first = a.bits();
    return new Computed('joined', first.type, total, {
      load: code`${eitherSide(first, b.bits(), split)}(i)`,
    });
  };
  const from = recordsOf(joined(keys), values && joined(values));
  const to = recordsOf(keys.output.bits(), values?.output.bits());
  if (fitsIn(call, [from.whole, to.whole, before])) {
    const merger = new Merger(call, oneRow(total), from.keys, onBits(before, keys.a.type, 2, bool));
    merger.mergePairs(from, to.whole, split, sizeOf(total));
    return;
  }
  // A merge loads from anywhere in its inputs, and a stable sort of one after the other takes any number of pages.
  const [sortedKeys, sortedValues] = [keys, values].map(
    (ranges) => ranges && concatenated(call, ranges, lengthA, total),
  ) as [Range, Range?];
  sortRecords(call, sortedKeys, sortedValues, total, { before });
  moveElements(call, recordsOf(sortedKeys.bits(), sortedValues?.bits()).whole, to.whole, total);
}

/** Scratch with the first `lengthA` elements of `a`, and then those of `b` that make up `total`. */
function concatenated(call: Call, { a, b }: MergeRanges, lengthA: Extent, total: Extent): Range {
  const whole = call.scratch(a.type, total.length);
  const bits = whole.bits();
  const append = (part: Range, extent: Extent, start: Extent): void => {
    const store = code`let place = ${sizeOf(start)} + i;
      if (place < ${sizeOf(total)}) { ${bits.store}(place, value); }`;
    const reach = (first: number, end: number): Reach[] => [
      [bits, first + (start.deviceLength ? 0 : start.length), end + start.length],
    ];
    moveElements(call, part.bits(), new Computed('appended', bits.type, extent, { store, reach }), extent);
  };
  append(a, lengthA, { length: 0 });
  append(b, b, lengthA);
  return whole;
}
