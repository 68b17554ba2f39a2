import type { Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import {
  AXIS_OPTIONS,
  type AxisOptions,
  checkKnownLength,
  checkPerLine,
  linesOf,
} from '../arguments/axis.js';
import { type FoldOptions, REDUCTION_OPTIONS, reductionArgument } from '../arguments/reduction.js';
import { reduceLines } from '../dispatch/line-fold.js';

/** Taken by `reduceAxis` and the scans. */
export interface AxisFoldOptions<T extends ElementType> extends FoldOptions<T>, AxisOptions {}

/**
 * Folds each line along one axis, by the rules of `reduce`. `output` has the input's shape without that axis.
 *
 * @example
 * const sums = gpu.vector(u32, 3);
 * reduceAxis(gpu.vector(u32, [1, 2, 3, 4, 5, 6]), sums, { shape: [2, 3], axis: 0 });
 * await sums.read(); // => [5, 7, 9]
 */
export function reduceAxis<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<AxisFoldOptions<T>> = {},
): void {
  const args = new Arguments('reduceAxis', options, [...REDUCTION_OPTIONS, ...AXIS_OPTIONS]);
  const { type } = args.input('input', input);
  args.output('output', output, type);
  checkKnownLength(args.call, 'input', input);
  const lines = linesOf(args.call, 'input', input, options);
  checkPerLine(args.call, 'output', output, lines, 1);
  const reduction = reductionArgument(args, options, type);
  args.run((call) => {
    reduceLines(call, input, lines, reduction, output);
  }, OVERWRITES);
}
