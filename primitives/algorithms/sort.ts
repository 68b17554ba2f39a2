import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Mutable, Range, Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { AXIS_OPTIONS, type AxisOptions, linesOf } from '../arguments/axis.js';
import { comparatorOf, type OrderOptions } from '../arguments/comparator.js';
import type { BitRange, Ordering } from '../dispatch/digits.js';
import { alongRows } from '../dispatch/rows.js';
import { argsortRows, sortRows } from '../dispatch/sort.js';

/** Taken by `sort`, `sortByKey` and `argsort`. */
export interface SortOptions<T extends ElementType> extends OrderOptions<T>, AxisOptions {
  /**
   * Orders integer keys by bits `[start, end)` alone, so that keys which differ only elsewhere keep their order. A sign
   * bit among them counts as negative.
   */
  bits?: BitRange;
}

const SORT_OPTIONS = ['compare', 'descending', 'bits', ...AXIS_OPTIONS];

/**
 * Sorts in place, stably. Floats sort with -0 equal to +0 and NaN last (first when descending), and keep their bits.
 * Structs, vectors and zips sort member by member unless given a comparator. Given a `shape`, it sorts each line along `axis`.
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
 * The order that `sort` would put `keys` in, which stay as they are: `permute(keys, indices)` is sorted. Given a `shape`, the indices count along `axis`.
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
  const lines = linesOf(args.call, 'keys', extent, options);
  args.run((call) => {
    alongRows(call, extent, lines, [keys], [indices], (rows, [rowKeys], [rowIndices]) => {
      argsortRows(call, rowKeys, rowIndices, rows, ordering);
    });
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
  const lines = linesOf(args.call, 'keys', extent, options);
  const columns = [keys, values] as const;
  args.run((call) => {
    alongRows(call, extent, lines, columns, columns, (rows, [rowKeys, rowValues]) => {
      sortRows(call, rowKeys, rowValues, rows, ordering);
    });
  });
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
