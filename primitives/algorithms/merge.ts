import { commonExtent, matchOutput } from '../../src/ranges/extent.js';
import { type Extent, type Range, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { type Arguments, OVERWRITES } from '../arguments/arguments.js';
import type { OrderOptions } from '../arguments/comparator.js';
import { evaluate, inOneBinding } from '../dispatch/lengths.js';
import { mergeInputs, sumOf } from '../dispatch/merge-inputs.js';
import { checkSortedPair, type SortedPair } from '../arguments/sorted-pair.js';

/**
 * Merges two sorted ranges, stably: of elements that tie, those of `a` come first. It gives the merged length.
 *
 * @example
 * const both = gpu.vector(u32, 4);
 * merge(gpu.vector(u32, [1, 4]), gpu.vector(u32, [2, 3]), both);
 * await both.read(); // => [1, 2, 3, 4]
 */
export function merge<T extends ElementType>(
  a: Readable<T>,
  b: Readable<NoInfer<T>>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<OrderOptions<T>> = {},
): Scalar<U32> {
  return mergePair(checkSortedPair('merge', options, { a, b, output }));
}

/** Merges keys as `merge` does, and moves the values with them. */
export function mergeByKey<K extends ElementType, V extends ElementType>(
  keysA: Readable<K>,
  keysB: Readable<NoInfer<K>>,
  valuesA: Readable<V>,
  valuesB: Readable<NoInfer<V>>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<OrderOptions<K>> = {},
): Scalar<U32> {
  const keys = { a: keysA, b: keysB, output: keysOut };
  return mergePair(
    checkSortedPair('mergeByKey', options, keys, { a: valuesA, b: valuesB, output: valuesOut }),
  );
}

function mergePair(pair: SortedPair): Scalar<U32> {
  const { args, keys, values } = pair;
  const sum = sumOf(pair.lengthA, pair.lengthB);
  const outputs = values ? [keys.output, values.output] : [keys.output];
  const fitted = outputs.reduce((extent, output) => fit(args, extent, output), sum);
  return args.run((call) => {
    const [lengthA, total] = inOneBinding(call, [pair.lengthA, fitted]);
    mergeInputs(call, { ...pair, lengthA }, total);
    return evaluate(call, u32, sizeOf(total));
  }, OVERWRITES);
}

/** A merge of shortened inputs is not the start of the whole merge, so an output's own length never leads. */
function fit(args: Arguments, extent: Extent, output: Range): Extent {
  if (extent.deviceLength ?? output.deviceLength) {
    return matchOutput(args.call, { length: extent.length, deviceLength: sizeOf(extent) }, output);
  }
  return commonExtent(args.call, [
    ['the merged input', extent],
    [args.nameOf(output), output],
  ]);
}
