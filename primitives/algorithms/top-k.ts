/** The greatest few elements, without sorting the rest. */
import { checkFlag } from '../../src/core/arguments.js';
import { type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { Arguments } from '../arguments/arguments.js';
import { comparatorOf, type CompareOptions } from '../arguments/comparator.js';
import { evaluate, shortest } from '../dispatch/lengths.js';
import { gatherInto } from '../dispatch/gather.js';
import { recordsOf } from '../kernels/records.js';
import { topIndices } from '../dispatch/top-k.js';

/** Taken by `topK` and `topKByKey`. */
export interface TopKOptions<T extends ElementType> extends CompareOptions<T> {
  /** Takes the least elements instead, least first. */
  smallest?: boolean;
}

const TOP_K_OPTIONS = ['compare', 'smallest'];

/**
 * Fills `output` with the greatest elements, greatest first: exactly the start of a descending `sort`. It returns how
 * many it wrote, which is the shorter of the two lengths.
 *
 * @example
 * topK(scores, take(best, 10));
 */
export function topK<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<TopKOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('topK', options, TOP_K_OPTIONS);
  return checkedTopK(
    args,
    [args.input('input', input)],
    [args.output('output', output, input.type)],
    options,
  );
}

/**
 * `topK` of `keys`, with their values. Of keys that tie, the earliest are taken.
 *
 * @example
 * topKByKey(logits, counting(u32, logits.length), bestLogits, bestTokens);
 */
export function topKByKey<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<TopKOptions<K>> = {},
): Scalar<U32> {
  const args = new Arguments('topKByKey', options, TOP_K_OPTIONS);
  return checkedTopK(
    args,
    [args.input('keys', keys), args.input('values', values)],
    [args.output('keysOut', keysOut, keys.type), args.output('valuesOut', valuesOut, values.type)],
    options,
  );
}

function checkedTopK<T extends ElementType>(
  args: Arguments,
  [keys, values]: readonly [Range, Range?],
  [keysOut, valuesOut]: readonly [Range, Range?],
  { compare, smallest }: TopKOptions<T>,
): Scalar<U32> {
  const descending = !checkFlag(args.call, 'smallest', smallest);
  const comparator = comparatorOf(args.call, keys.type, { compare, descending });
  args.use(comparator.before);
  const extent = args.extent([keys, values]);
  const fitting = shortest(extent, args.extent([keysOut, valuesOut]));
  return args.run((call) => {
    const count = evaluate(call, u32, sizeOf(fitting));
    const kept = { length: fitting.length, deviceLength: count };
    const indices = topIndices(call, keys, extent, kept, comparator);
    const { whole } = recordsOf(keys.bits(), values?.bits());
    gatherInto(call, whole, indices, recordsOf(keysOut.bits(), valuesOut?.bits()).whole, kept);
    return count;
  });
}
