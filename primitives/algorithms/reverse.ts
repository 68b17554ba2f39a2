/** Algorithms that exchange elements. */
import { Computed } from '../../iterators/computed.js';
import { reversed } from '../../iterators/strided.js';
import { Zipped } from '../../iterators/zip.js';
import type { CallOptions } from '../../src/api/context.js';
import { type Mutable, type Readable, sizeOf, type Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { code } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';

/**
 * Reverses in place, with no scratch.
 *
 * @example
 * const x = gpu.vector(u32, [1, 2, 3]);
 * reverse(x);
 * await x.read(); // => [3, 2, 1]
 */
export function reverse(range: Mutable, options: CallOptions = {}): void {
  const args = new Arguments('reverse', options);
  const { length, deviceLength } = args.mutable('the range', range);
  const half = { length: Math.floor(length / 2), deviceLength: deviceLength && code`(${deviceLength} / 2u)` };
  const elements = range.bits();
  const exchange = new Computed('mirrored', elements.type, half, {
    store: code`let opposite = ${sizeOf(range)} - 1u - i;
      ${elements.store}(i, ${elements.load}(opposite));
      ${elements.store}(opposite, value);`,
    reach: (first, end) => [
      [elements, first, end],
      [elements, deviceLength ? 0 : length - end, length - first],
    ],
  });
  args.run((call) => {
    moveElements(call, elements, exchange, half);
  });
}

/** Copies `input` from last to first. */
export function reverseCopy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('reverseCopy', options);
  args.output('output', output, args.input('input', input).type);
  const extent = args.extent([input], output);
  args.run((call) => {
    moveElements(call, reversed(input).bits(), output.bits(), extent);
  }, OVERWRITES);
}

/** Exchanges the elements of two ranges of equal length. */
export function swapRanges<T extends ElementType>(
  a: Mutable<T>,
  b: Mutable<NoInfer<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('swapRanges', options);
  args.mutable('b', b, args.mutable('a', a).type);
  const extent = args.extent([a, b]);
  args.run((call) => {
    moveElements(call, new Zipped([a, b], extent).bits(), new Zipped([b, a], extent).bits(), extent);
  });
}
