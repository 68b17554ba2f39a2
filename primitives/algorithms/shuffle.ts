import type { SeedOptions } from '../../iterators/seed.js';
import { shuffledRange } from '../../iterators/shuffled.js';
import type { CallOptions } from '../../src/api/context.js';
import type { Mutable, Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import { gatherInto } from '../dispatch/gather.js';
import { snapshot } from '../dispatch/snapshot.js';

/** Options of `shuffle` and `shuffleCopy`. */
export interface ShuffleOptions extends SeedOptions, CallOptions {}

/**
 * Puts the elements in the pseudo-random order that `shuffled` gives for the same length and seed.
 *
 * @example
 * const deck = gpu.vector(u32, 52);
 * sequence(deck);
 * shuffle(deck, { seed: 7 });
 * await equal(deck, shuffled(52, { seed: 7 })); // => true
 */
export function shuffle(range: Mutable, options: ShuffleOptions = {}): void {
  const args = new Arguments('shuffle', options, ['seed']);
  const order = args.use(shuffledRange(args.call, args.mutable('the range', range), options.seed));
  args.run((call) => {
    gatherInto(call, snapshot(call, range, range).bits(), order, range.bits(), range);
  });
}

/** Copies `input` in the order that `shuffle` would leave it in. */
export function shuffleCopy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: ShuffleOptions = {},
): void {
  const args = new Arguments('shuffleCopy', options, ['seed']);
  args.output('output', output, args.input('input', input).type);
  const order = args.use(shuffledRange(args.call, input, options.seed));
  const extent = args.extent([input], output);
  args.run((call) => {
    gatherInto(call, input.bits(), order, output.bits(), extent);
  }, OVERWRITES);
}
