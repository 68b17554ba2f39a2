import type { Mutable, Range, Readable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { I32, U32 } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { comparatorOf, ORDER_OPTIONS, type OrderOptions } from '../arguments/comparator.js';
import { segmentsOf } from '../dispatch/segments.js';
import { sortSegments } from '../dispatch/segmented-sort.js';

/**
 * Sorts each segment, from `offsets[s]` up to `offsets[s + 1]`, as `sort` would. Keys in no segment stay as they are.
 *
 * @example
 * segmentedSort(neighbours, firstEdgeOfVertex);
 */
export function segmentedSort<T extends ElementType>(
  keys: Mutable<T>,
  offsets: Readable<U32 | I32>,
  options: NoInfer<OrderOptions<T>> = {},
): void {
  const args = new Arguments('segmentedSort', options, ORDER_OPTIONS);
  checkedSort(args, args.mutable('keys', keys), undefined, offsets, options);
}

/** Sorts `keys` as `segmentedSort` does, and moves `values` with them. */
export function segmentedSortByKey<K extends ElementType>(
  keys: Mutable<K>,
  values: Mutable,
  offsets: Readable<U32 | I32>,
  options: NoInfer<OrderOptions<K>> = {},
): void {
  const args = new Arguments('segmentedSortByKey', options, ORDER_OPTIONS);
  checkedSort(args, args.mutable('keys', keys), args.mutable('values', values), offsets, options);
}

function checkedSort(
  args: Arguments,
  keys: Range,
  values: Range | undefined,
  offsets: Range,
  options: { compare?: unknown; descending?: unknown },
): void {
  const extent = args.extent([keys, values]);
  const segments = segmentsOf(args.indices('offsets', offsets), extent);
  const comparator = comparatorOf(args.call, keys.type, options);
  args.use(comparator.before);
  args.run((call) => {
    sortSegments(call, keys, values, extent, segments, comparator);
  });
}
