import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { AXIS_OPTIONS, linesOf } from '../arguments/axis.js';
import { scanLines } from '../dispatch/line-fold.js';
import type { AxisFoldOptions } from './reduce-axis.js';
import { scanInto } from '../dispatch/scan.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { REDUCTION_OPTIONS, reductionArgument } from '../arguments/reduction.js';

/**
 * `output[i]` is the fold of `input[0]` through `input[i]`. Given a `shape`, it scans each line along `axis`. It may run in place.
 *
 * @example
 * const x = gpu.vector(u32, [1, 2, 3]);
 * inclusiveScan(x, x);
 * await x.read(); // => [1, 3, 6]
 */
export function inclusiveScan<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<AxisFoldOptions<T>> = {},
): void {
  scan('inclusive', input, output, options);
}

/**
 * `output[i]` is the fold of the elements before `input[i]`. Given a `shape`, it scans each line along `axis`. It may run in place.
 *
 * @example
 * exclusiveScan(sizes, offsets);
 */
export function exclusiveScan<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<AxisFoldOptions<T>> = {},
): void {
  scan('exclusive', input, output, options);
}

function scan<T extends ElementType>(
  kind: 'inclusive' | 'exclusive',
  input: Range,
  output: Range,
  options: AxisFoldOptions<T>,
): void {
  const args = new Arguments(`${kind}Scan`, options, [...REDUCTION_OPTIONS, ...AXIS_OPTIONS]);
  args.output('output', output, args.input('input', input).type);
  const reduction = reductionArgument(args, options, input.type);
  const extent = args.extent([input], output);
  const lines = linesOf(args.call, 'input', extent, options);
  args.run((call) => {
    if (extent.deviceLength) scanInto(call, input, extent, reduction, output, kind);
    else scanLines(call, input, lines, reduction, output, kind);
  }, OVERWRITES_IN_PLACE);
}
