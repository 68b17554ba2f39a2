import { Constant } from '../../iterators/computed.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { reduceRuns } from './by-key.js';
import { Arguments } from '../arguments/arguments.js';
import { equalityOf, type EqualityOptions } from '../arguments/equality.js';
import { runHeads } from '../dispatch/neighbours.js';
import { reductionOf } from '../arguments/reduction.js';

/**
 * Writes the first element and the length of each run of equal neighbours, and counts the runs. If they do not fit,
 * the next read of an output or the count rejects.
 *
 * @example
 * const runs = runLengthEncode(pixels, colours, lengths);
 */
export function runLengthEncode<T extends ElementType>(
  input: Readable<T>,
  values: Writable<NoInfer<T>>,
  lengths: Writable<U32>,
  options: NoInfer<EqualityOptions<T>> = {},
): Scalar<U32> {
  const args = new Arguments('runLengthEncode', options, ['equal']);
  const { type } = args.input('input', input);
  const outputs = [args.output('values', values, type), args.output('lengths', lengths, u32)] as const;
  const heads = runHeads(input, equalityOf(args, options, type));
  const sum = reductionOf(args.call, u32, {});
  return args.run((call) =>
    reduceRuns(call, heads, [input, new Constant(u32(1), input)], input, sum, outputs),
  );
}
