import { checkOptions } from '../src/arguments.js';
import { type Call, runCall } from '../src/call.js';
import { commonExtent } from '../src/ranges/extent.js';
import { checkRange, type Extent, type Mutable, type Range } from '../src/ranges/range.js';
import { bitsOf, onBits } from '../src/types/bits.js';
import type { ElementType, Order } from '../src/types/element-type.js';
import { bool } from '../src/types/scalars.js';
import { fn, list } from '../src/wgsl/code.js';
import { uint } from '../src/wgsl/parameter.js';
import type { Source } from '../src/wgsl/source.js';
import { type Comparator, comparatorOf, type OrderOptions } from './comparator.js';
import { moveElements } from './kernels/for-each.js';
import { Merger } from './kernels/merge.js';
import { radixPasses } from './kernels/radix.js';
import { type Records, recordsOf, spareRecords } from './records.js';
import { RADIX, RADIX_BITS } from './tuning.js';

/**
 * Sorts in place, stably. Floats sort with -0 equal to +0 and NaN last (first when descending), and keep their bits.
 * Structs, vectors and zips sort member by member unless given a comparator.
 *
 * @example
 * sort(depths, { descending: true });
 */
export function sort<T extends ElementType>(keys: Mutable<T>, options: NoInfer<OrderOptions<T>> = {}): void {
  checkedSort('sort', keys, undefined, options);
}

/** Sorts `keys` as `sort` does, and moves `values` with them. */
export function sortByKey<K extends ElementType>(
  keys: Mutable<K>,
  values: Mutable,
  options: NoInfer<OrderOptions<K>> = {},
): void {
  checkedSort('sortByKey', keys, checkRange('sortByKey', 'values', values, 'read write'), options);
}

function checkedSort<T extends ElementType>(
  name: string,
  keys: Range,
  values: Range | undefined,
  options: OrderOptions<T>,
): void {
  checkOptions(name, options, ['compare', 'descending', 'on']);
  checkRange(name, 'keys', keys, 'read write');
  const comparator = comparatorOf(name, keys.type, options);
  const extent = values
    ? commonExtent(name, [
        ['keys', keys],
        ['values', values],
      ])
    : keys;
  runCall(name, { writes: { keys, values }, others: comparator.before, on: options.on }, (call) => {
    sortRecords(call, keys, values, extent, comparator);
  });
}

/** Moves all records from one place to the other. */
type Pass = (from: Records, to: Records) => void;

/** @internal */
export function sortRecords(
  call: Call,
  keys: Range,
  values: Range | undefined,
  extent: Extent,
  { before, natural }: Comparator,
): void {
  const { order } = keys.type.traits;
  const [keyBits, valueBits] = [keys.bits(), values?.bits()];
  const passes =
    natural && order
      ? radixSort(call, extent, bitsOf(keys.type), order, natural === 'descending')
      : mergeSort(call, extent, keyBits, onBits(before, keys.type, 2, bool));
  let [from, to] = [recordsOf(keyBits, valueBits), spareRecords(call, extent.length, keyBits, valueBits)];
  for (const pass of passes) {
    pass(from, to);
    [from, to] = [to, from];
  }
  if (passes.length % 2 === 1) moveElements(call, from.whole, to.whole, extent);
}

function radixSort(call: Call, extent: Extent, bits: ElementType, order: Order, descending: boolean): Pass[] {
  const pass = radixPasses(call, extent);
  const words = order.key(bits.traits.encode('key')).reverse();
  const digitAt = (shift: Source): Source => fn('digit')`(key: ${bits}) -> u32 {
    let word = ${words.length === 1 ? words[0] : list([`array<u32, ${words.length}>(`, list(words), ')[', shift, ' / 32u]'], '')};
    return ((word >> (${shift} % 32u)) ^ ${uint('flip', descending ? RADIX - 1 : 0)}) & ${RADIX - 1}u;
  }`;
  const passes: Pass[] = [];
  for (let shift = 0; shift < order.bits; shift += RADIX_BITS) {
    passes.push((from, to) => {
      pass(from, to, digitAt(uint('shift', shift)));
    });
  }
  return passes;
}

function mergeSort(call: Call, extent: Extent, keys: Range, before: Source): Pass[] {
  const merger = new Merger(call, extent, keys, before);
  const passes: Pass[] = [
    (from, to) => {
      merger.sortTiles(from, to.whole);
    },
  ];
  for (let width = merger.sortedRun; width < extent.length; width *= 2) {
    passes.push((from, to) => {
      merger.mergePairs(from, to.whole, uint('width', width), uint('span', 2 * width));
    });
  }
  return passes;
}
