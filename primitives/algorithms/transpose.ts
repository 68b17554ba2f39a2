import type { CallOptions } from '../../src/api/context.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import { checkAxes, checkKnownLength, checkShape, shapeOf } from '../arguments/axis.js';
import { transposeInto } from '../dispatch/transpose.js';

/** Taken by `transpose`. */
export interface TransposeOptions extends CallOptions {
  /** The sizes of the array that the input holds in row-major order. */
  shape: readonly number[];
  /** Axis `k` of the output is axis `axes[k]` of the input. A negative one counts from the end. By default, the axes are reversed. */
  axes?: readonly number[];
}

/**
 * Permutes the axes of an array, as NumPy's `transpose` does, and stores the result in row-major order.
 *
 * @example
 * const y = gpu.vector(u32, 6);
 * transpose(gpu.vector(u32, [1, 2, 3, 4, 5, 6]), y, { shape: [2, 3] });
 * await y.read(); // => [1, 4, 2, 5, 3, 6]
 */
export function transpose<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: TransposeOptions,
): void {
  const args = new Arguments('transpose', options, ['shape', 'axes']);
  const { call: name } = args;
  args.output('output', output, args.input('input', input).type);
  const shape = shapeOf(name, 'input', input, 'shape', checkShape(name, 'shape', options.shape));
  checkKnownLength(name, 'output', output);
  args.extent([input], output);
  const axes = checkAxes(name, 'axes', options.axes, shape.length);
  if (axes.length < shape.length) {
    const problem = `axes is ${show(options.axes)} but shape has ${shape.length} axes; name each of them once.`;
    throw new ImpulseError('invalid-argument', name, problem);
  }
  args.run((call) => {
    transposeInto(call, input, output, shape, options.axes === undefined ? axes.toReversed() : axes);
  }, OVERWRITES);
}
