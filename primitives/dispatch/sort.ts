/** Picks a sort for the keys, and cuts it into blocks if they have too many pages. */
import { Computed } from '../../iterators/computed.js';
import { slice } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn, pieceLength } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { type DoubleBuffer, type Records, recordsOf } from '../kernels/records.js';
import { longestMergedRow } from '../tuning/tilings.js';
import { beforeOnBits, type Ordering } from './digits.js';
import { moveElements } from './for-each.js';
import { mergeSort } from './merge.js';
import { Blocks } from './paged-merge.js';
import { countsFit, radixSort } from './radix-sort.js';
import { elementsOf, oneRow, type Rows, RunSorter } from './run-sort.js';

/** @internal Each element's position within its row. */
export function positionsIn(rows: Rows): Range {
  const load = rows.count === 1 ? 'i' : code`i % ${uint('row_length', rows.length)}`;
  return new Computed('position', u32, elementsOf(rows), { load });
}

/** @internal Where records of `keys` and positions are stored to keep only the positions. */
export const onlyPositions = (keys: Range, positions: Range): Range =>
  recordsOf(new Computed('discard', keys.type, positions, { store: '' }), positions).whole;

/** @internal Stores the positions of each row's keys in sorted order. */
export function argsortRows(call: Call, keys: Range, indices: Range, rows: Rows, ordering: Ordering): void {
  const numbered = recordsOf(keys.bits(), positionsIn(rows));
  if (sortShortRows(call, keys.type, numbered, onlyPositions(numbered.keys, indices), rows, ordering)) return;
  const extent = elementsOf(rows);
  const [copied, positions] = [call.scratch(keys.type, extent.length), call.scratch(u32, extent.length)];
  moveElements(call, numbered.whole, recordsOf(copied.bits(), positions).whole, extent);
  sortRows(call, copied, positions, rows, ordering);
  moveElements(call, positions, indices, extent);
}

/** @internal Sorts `keys` in place, and moves any `values` with them. */
export function sortRecords(
  call: Call,
  keys: Range,
  values: Range | undefined,
  extent: Extent,
  ordering: Ordering,
): void {
  sortRows(call, keys, values, oneRow(extent), ordering);
}

/** @internal `sortRecords` for each row. Several rows must fit the bindings of one kernel. */
export function sortRows(
  call: Call,
  keys: Range,
  values: Range | undefined,
  rows: Rows,
  ordering: Ordering,
): void {
  const records = recordsOf(keys.bits(), values?.bits());
  if (sortShortRows(call, keys.type, records, records.whole, rows, ordering)) return;
  const spare = (length: number): Records =>
    recordsOf(call.scratch(records.keys.type, length), values && call.scratch(values.bits().type, length));
  if (rows.count === 1) {
    sortBetween(call, keys.type, [records, spare(rows.length)], rows, ordering);
  } else if (!hasDigits(keys.type, ordering) || rows.length <= longestMergedRow(call.runtime)) {
    mergeSort(call, [records, spare(elementsOf(rows).length)], rows, beforeOnBits(keys.type, ordering));
  } else {
    for (let start = 0; start < rows.count * rows.length; start += rows.length) {
      const row = (range: Range): Range => slice(range, start, start + rows.length);
      call.withOwnScratch(() => {
        sortRecords(call, row(keys), values && row(values), { length: rows.length }, ordering);
      });
    }
  }
}

/** @internal `sortRecords` in scratch of the caller's. `type` is what the keys are the bits of. */
export function sortBetween(
  call: Call,
  type: ElementType,
  buffers: DoubleBuffer,
  extent: Extent,
  ordering: Ordering,
): void {
  const { order } = type.traits;
  const sortAtOnce = (own: DoubleBuffer, ownExtent: Extent): void => {
    if (ordering.natural && order && countsFit(call, ownExtent, own[0].whole.type))
      radixSort(call, own, ownExtent, order, ordering);
    else mergeSort(call, own, oneRow(ownExtent), beforeOnBits(type, ordering));
  };

  const wholes = buffers.map(({ whole }) => whole);
  // Choosing a page at each access costs a serial kernel more than merging blocks does.
  const isWhole =
    call.runtime.kernels === 'cooperative' && fitsIn(call, [wholes, ordering.before, extent.deviceLength]);
  const size = isWhole ? undefined : pieceLength(call, extent, wholes, ordering.before);
  if (!size) {
    sortAtOnce(buffers, extent);
    return;
  }
  const blocks = new Blocks(call, buffers, extent, size);
  for (let block = 0; block < blocks.count; block++) {
    call.withOwnScratch(() => {
      sortAtOnce(blocks.buffersOf(block), blocks.extentOf(block));
    });
  }
  blocks.merge(beforeOnBits(type, ordering));
}

/** Whether a radix sort can make this order. */
export const hasDigits = (type: ElementType, { natural }: Ordering): boolean =>
  natural !== undefined && type.traits.order !== undefined;

/** Sorts in one dispatch, and returns whether that could be done. */
function sortShortRows(
  call: Call,
  type: ElementType,
  from: Records,
  to: Range,
  rows: Rows,
  ordering: Ordering,
): boolean {
  const sorter = new RunSorter(call, from.keys, beforeOnBits(type, ordering));
  if (rows.length > sorter.longest || !sorter.canBind(from, to, rows)) return false;
  sorter.sort(from, to, sorter.tilesOf(rows));
  return true;
}
