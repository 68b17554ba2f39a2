/** Algorithms that keep the first of each run of equal neighbours. Each gives the number of runs. */
import { Zipped } from '../../iterators/zip.js';
import type { Mutable, Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { U32 } from '../../src/types/scalars.js';
import { copyWhere, keepWhere } from '../dispatch/compact.js';
import { Arguments } from '../arguments/arguments.js';
import { type Condition, countWhere, isSet } from '../dispatch/condition.js';
import { equalityOf, type EqualityOptions } from '../arguments/equality.js';
import { shortest } from '../dispatch/lengths.js';
import { runHeads } from '../dispatch/neighbours.js';

/**
 * Moves the first element of each run to the front, and counts them. Sort first to drop every duplicate.
 *
 * @example
 * sort(ids);
 * const distinct = take(ids, unique(ids));
 */
export function unique<T extends ElementType>(
  range: Mutable<T>,
  options: NoInfer<EqualityOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('unique', options, ['equal']);
  const heads = startsRun(args, options, args.mutable('the range', range));
  return args.run((call) => keepWhere(call, heads, [range]));
}

/** Copies the first element of each run to the front of `output`, and counts them. */
export function uniqueCopy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<EqualityOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('uniqueCopy', options, ['equal']);
  const heads = startsRun(args, options, args.input('input', input));
  args.output('output', output, input.type);
  return args.run((call) => copyWhere(call, heads, input, output));
}

/** The number of runs of equal neighbours. */
export function uniqueCount<T extends ElementType>(
  input: Readable<T>,
  options: NoInfer<EqualityOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('uniqueCount', options, ['equal']);
  const heads = startsRun(args, options, args.input('input', input));
  return args.run((call) => countWhere(call, heads));
}

/** Moves the first key and value of each run of keys to the front, and counts them. */
export function uniqueByKey<K extends ElementType>(
  keys: Mutable<K>,
  values: Mutable,
  options: NoInfer<EqualityOptions<K>> = {},
): Scalar<U32> {
  const args = new Arguments('uniqueByKey', options, ['equal']);
  const heads = startsRun(args, options, args.mutable('keys', keys), args.mutable('values', values));
  return args.run((call) => keepWhere(call, heads, [keys, values]));
}

/** Copies the first key and value of each run of keys to the front of the outputs, and counts them. */
export function uniqueByKeyCopy<K extends ElementType, V extends ElementType>(
  keys: Readable<K>,
  values: Readable<V>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<EqualityOptions<K>> = {},
): Scalar<U32> {
  const args = new Arguments('uniqueByKeyCopy', options, ['equal']);
  const heads = startsRun(args, options, args.input('keys', keys), args.input('values', values));
  const outputs = [
    args.output('keysOut', keysOut, keys.type),
    args.output('valuesOut', valuesOut, values.type),
  ];
  return args.run((call) =>
    copyWhere(
      call,
      heads,
      new Zipped([keys, values], heads.extent),
      new Zipped(outputs, shortest(keysOut, valuesOut)),
    ),
  );
}

function startsRun(args: Arguments, options: { equal?: unknown }, keys: Range, values?: Range): Condition {
  return isSet(runHeads(keys, equalityOf(args, options, keys.type)), args.extent([keys, values]));
}
