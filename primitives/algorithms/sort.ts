import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn, pieceLength } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { ceilDiv } from '../../src/core/math.js';
import {
  type Extent,
  type Mutable,
  type Range,
  type Readable,
  sizeOf,
  type Writable,
} from '../../src/ranges/range.js';
import { onBits } from '../../src/types/bits.js';
import type { ElementType, Order } from '../../src/types/element-type.js';
import { bool, type U32, u32 } from '../../src/types/scalars.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { type Comparator, comparatorOf, type OrderOptions } from '../arguments/comparator.js';
import { type BitRange, digitReader, orderOfBits, planDigits } from '../dispatch/digits.js';
import { moveElements } from '../dispatch/for-each.js';
import { Blocks } from '../dispatch/paged-merge.js';
import { RadixPasses } from '../dispatch/radix-sort.js';
import { Merger } from '../kernels/merge.js';
import { type DoubleBuffer, recordsOf, spareRecords } from '../kernels/records.js';
import { RADIX, radixTiling } from '../tuning/tilings.js';

/** Taken by `sort`, `sortByKey` and `argsort`. */
export interface SortOptions<T extends ElementType> extends OrderOptions<T> {
  /**
   * Orders integer keys by bits `[start, end)` alone, so that keys which differ only elsewhere keep their order. A sign
   * bit among them counts as negative.
   */
  bits?: BitRange;
}

const SORT_OPTIONS = ['compare', 'descending', 'bits'];

/**
 * Sorts in place, stably. Floats sort with -0 equal to +0 and NaN last (first when descending), and keep their bits.
 * Structs, vectors and zips sort member by member unless given a comparator.
 *
 * @example
 * sort(depths, { descending: true });
 */
export function sort<T extends ElementType>(keys: Mutable<T>, options: NoInfer<SortOptions<T>> = {}): void {
  const args = new Arguments('sort', options, SORT_OPTIONS);
  checkedSort(args, args.mutable('keys', keys), undefined, options);
}

/**
 * Sorts `keys` as `sort` does, and moves `values` with them.
 *
 * @example
 * const [keys, values] = [gpu.vector(u32, [3, 1, 2]), gpu.vector(f32, [30, 10, 20])];
 * sortByKey(keys, values);
 * await values.read(); // => [10, 20, 30]
 */
export function sortByKey<K extends ElementType>(
  keys: Mutable<K>,
  values: Mutable,
  options: NoInfer<SortOptions<K>> = {},
): void {
  const args = new Arguments('sortByKey', options, SORT_OPTIONS);
  checkedSort(args, args.mutable('keys', keys), args.mutable('values', values), options);
}

/**
 * The order that `sort` would put `keys` in, which stay as they are: `permute(keys, indices)` is sorted.
 *
 * @example
 * argsort(map(points, distanceToCamera), drawOrder, { descending: true });
 */
export function argsort<T extends ElementType>(
  keys: Readable<T>,
  indices: Writable<U32>,
  options: NoInfer<SortOptions<T>> = {},
): void {
  const args = new Arguments('argsort', options, SORT_OPTIONS);
  const ordering = orderingOf(args, args.input('keys', keys).type, options);
  const extent = args.extent([keys], args.output('indices', indices, u32));
  args.run((call) => {
    moveElements(call, sortedIndices(call, keys, extent, ordering), indices, extent);
  }, OVERWRITES_IN_PLACE);
}

function checkedSort<T extends ElementType>(
  args: Arguments,
  keys: Range,
  values: Range | undefined,
  options: SortOptions<T>,
): void {
  const ordering = orderingOf(args, keys.type, options);
  const extent = args.extent([keys, values]);
  args.run((call) => {
    sortRecords(call, keys, values, extent, ordering);
  });
}

/** @internal A comparator, and for the type's own order the bits that count. */
interface Ordering extends Comparator {
  readonly bits?: BitRange;
}

function orderingOf<T extends ElementType>(
  args: Arguments,
  type: ElementType,
  options: SortOptions<T>,
): Ordering {
  const { call: name } = args;
  const comparator = comparatorOf(name, type, options);
  args.use(comparator.before);
  const bits: unknown = options.bits;
  if (bits === undefined) return comparator;
  const { order } = type.traits;
  if (!comparator.natural || !order || order.isNaN) {
    const problem = `bits is given for ${comparator.natural ? `keys of ${type.name}` : 'a comparator of your own'}; use it with integer keys in their own order.`;
    throw new ImpulseError('invalid-argument', name, problem);
  }
  if (!Array.isArray(bits) || bits.length !== 2)
    throw new ImpulseError('invalid-argument', name, `bits is ${show(bits)}; pass [start, end].`);
  const end = checkInteger(name, 'the end of bits', bits[1], 0, order.bits);
  return { ...comparator, bits: [checkInteger(name, 'the start of bits', bits[0], 0, end), end] };
}

/** @internal Scratch that holds the indices of `keys` in sorted order. */
export function sortedIndices(call: Call, keys: Range, extent: Extent, ordering: Ordering): Range {
  const [copied, indices] = [call.scratch(keys.type, extent.length), call.scratch(u32, extent.length)];
  const numbered = recordsOf(keys.bits(), new Computed('index', u32, extent, { load: 'i' }));
  moveElements(call, numbered.whole, recordsOf(copied.bits(), indices).whole, extent);
  sortRecords(call, copied, indices, extent, ordering);
  return indices;
}

/** @internal */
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
  places: DoubleBuffer,
  extent: Extent,
  ordering: Ordering,
): void {
  const { order } = type.traits;
  const { natural, bits } = ordering;
  const before = (): Source =>
    order && bits
      ? orderOfBits(places[0].keys.type, order, bits, natural === 'descending')
      : onBits(ordering.before, type, 2, bool);
  const sortAtOnce = (own: DoubleBuffer, ownExtent: Extent): void => {
    if (natural && order && countsFit(call, ownExtent)) radixSort(call, own, ownExtent, order, ordering);
    else mergeSort(call, own, ownExtent, before());
  };

  const wholes = places.map(({ whole }) => whole);
  // Choosing a page at each access costs a serial kernel more than merging blocks does.
  const isWhole =
    call.runtime.kernels === 'cooperative' && fitsIn(call, [wholes, ordering.before, extent.deviceLength]);
  const size = isWhole ? undefined : pieceLength(call, extent, wholes, ordering.before);
  if (!size) {
    sortAtOnce(places, extent);
    return;
  }
  const blocks = new Blocks(call, places, extent, size);
  for (let block = 0; block < blocks.count; block++) {
    call.withOwnScratch(() => {
      sortAtOnce(blocks.buffersOf(block), blocks.extentOf(block));
    });
  }
  blocks.merge(before());
}

/** Whether one binding holds a radix sort's counts, with two rows to spare for its totals and notes. Only tiny limits prevent that. */
function countsFit({ runtime }: Call, { length }: Extent): boolean {
  const runs = ceilDiv(length, radixTiling(runtime, u32, length).run);
  return u32.bytes * RADIX * (runs + 2) <= runtime.allocator.maxBytes;
}

function radixSort(
  call: Call,
  places: DoubleBuffer,
  extent: Extent,
  order: Order,
  { natural, bits }: Ordering,
): void {
  const [records, spare] = places;
  const plan = planDigits(call, records.keys, extent, order, bits ?? [0, order.bits]);
  const passes = new RadixPasses(
    call,
    extent,
    digitReader(records.keys.type, order, natural === 'descending'),
  );
  for (let p = 0; p < plan.passes; p++) passes.move(places[p % 2], places[1 - (p % 2)], plan.digitFor(p));
  const leftInSpare = code`(${plan.count} % 2u * ${sizeOf(extent)})`;
  moveElements(call, spare.whole, records.whole, { length: extent.length, deviceLength: leftInSpare });
}

function mergeSort(call: Call, [records, spare]: DoubleBuffer, extent: Extent, before: Source): void {
  const merger = new Merger(call, extent, records.keys, before, { sortsTiles: true });
  merger.sortTiles(records, spare.whole);
  let [from, to] = [spare, records];
  for (let width = merger.sortedRun; width < extent.length; width *= 2) {
    merger.mergePairs(from, to.whole, uint('width', width), uint('span', 2 * width));
    [from, to] = [to, from];
  }
  if (from === spare) moveElements(call, spare.whole, records.whole, extent);
}
