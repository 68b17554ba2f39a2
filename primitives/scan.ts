import { checkOptions } from '../src/arguments.js';
import { runCall } from '../src/call.js';
import { matchOutput } from '../src/ranges/extent.js';
import { checkElements, checkRange, type Range, type Readable, type Writable } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { scanInto } from './kernels/scan.js';
import { type FoldOptions, reductionOf } from './reduction.js';

/** `output[i]` is the fold of `input[0]` through `input[i]`. It may run in place. */
export function inclusiveScan<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<FoldOptions<T>> = {},
): void {
  scan('inclusive', input, output, options);
}

/**
 * `output[i]` is the fold of the elements before `input[i]`. It may run in place.
 *
 * @example
 * exclusiveScan(sizes, offsets);
 */
export function exclusiveScan<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<FoldOptions<T>> = {},
): void {
  scan('exclusive', input, output, options);
}

function scan<T extends ElementType>(
  kind: 'inclusive' | 'exclusive',
  input: Range,
  output: Range,
  options: FoldOptions<T>,
): void {
  const name = `${kind}Scan`;
  checkOptions(name, options, ['op', 'init', 'on']);
  checkRange(name, 'input', input, 'read');
  checkElements(name, 'output', checkRange(name, 'output', output, 'write'), input.type);
  const reduction = reductionOf(name, input.type, options);
  const extent = matchOutput(name, input, output);
  const others = [reduction.op, reduction.start];
  runCall(
    name,
    { reads: { input }, writes: { output }, others, inPlace: 'exact', replaces: true, on: options.on },
    (call) => {
      scanInto(call, input, extent, reduction, output, kind);
    },
  );
}
