/** Picks a sort for the keys, and cuts it into blocks if they have too many pages. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn, pieceLength } from '../../src/call/pieces.js';
import type { Source } from '../../src/codegen/source.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { onBits } from '../../src/types/bits.js';
import type { ElementType } from '../../src/types/element-type.js';
import { bool, u32 } from '../../src/types/scalars.js';
import { type Ordering, orderOfBits } from './digits.js';
import { moveElements } from './for-each.js';
import { Blocks } from './paged-merge.js';
import { type DoubleBuffer, type Records, recordsOf } from '../kernels/records.js';
import { mergeSort } from './merge.js';
import { countsFit, radixSort } from './radix-sort.js';

/** @internal Scratch that holds the indices of `keys` in sorted order. */
export function sortedIndices(call: Call, keys: Range, extent: Extent, ordering: Ordering): Range {
  const [copied, indices] = [call.scratch(keys.type, extent.length), call.scratch(u32, extent.length)];
  const numbered = recordsOf(keys.bits(), new Computed('index', u32, extent, { load: 'i' }));
  moveElements(call, numbered.whole, recordsOf(copied.bits(), indices).whole, extent);
  sortRecords(call, copied, indices, extent, ordering);
  return indices;
}

/** @internal Sorts `keys` in place, and moves any `values` with them. */
export function sortRecords(
  call: Call,
  keys: Range,
  values: Range | undefined,
  extent: Extent,
  ordering: Ordering,
): void {
  const [keyBits, valueBits] = [keys.bits(), values?.bits()];
  const spare = spareRecords(call, extent.length, keyBits, valueBits);
  sortBetween(call, keys.type, [recordsOf(keyBits, valueBits), spare], extent, ordering);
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
  const { natural, bits } = ordering;
  const before = (): Source =>
    order && bits
      ? orderOfBits(buffers[0].keys.type, order, bits, natural === 'descending')
      : onBits(ordering.before, type, 2, bool);
  const sortAtOnce = (own: DoubleBuffer, ownExtent: Extent): void => {
    if (natural && order && countsFit(call, ownExtent)) radixSort(call, own, ownExtent, order, ordering);
    else mergeSort(call, own, ownExtent, before());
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
  blocks.merge(before());
}

/** Scratch with room for the same records. */
function spareRecords(call: Call, length: number, keys: Range, values?: Range): Records {
  return recordsOf(call.scratch(keys.type, length), values && call.scratch(values.type, length));
}
