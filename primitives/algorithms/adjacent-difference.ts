import type { CallOptions } from '../../src/api/context.js';
import { minus } from '../../src/functors/arithmetic.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { fn } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { Neighbours } from '../dispatch/neighbours.js';
import { safeFrom } from '../dispatch/snapshot.js';

/** Options of `adjacentDifference`. */
export interface DifferenceOptions<T extends ElementType> extends CallOptions {
  /** Takes an element, then the one before it. The default is `minus`. */
  op?: FunctorOf<[T, T], ResultFor<T>>;
}

/**
 * `output[0] = input[0]` and `output[i] = input[i] - input[i - 1]`, which undoes an `inclusiveScan`. It may run in place.
 *
 * @example
 * const x = gpu.vector(i32, [1, 4, 9]);
 * adjacentDifference(x, x);
 * await x.read(); // => [1, 3, 5]
 */
export function adjacentDifference<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<DifferenceOptions<T>> = {},
): void {
  const args = new Arguments('adjacentDifference', options, ['op']);
  const { type } = args.input('input', input);
  args.output('output', output, type);
  const { callee } = args.functor('op', options.op ?? minus, [type, type], type);
  const extent = args.extent([input], output);
  const difference = fn('difference')`(previous: ${type}, current: ${type}) -> ${type} {
    return ${callee}(current, previous);
  }`;
  args.run((call) => {
    const source = safeFrom(call, input, output, extent);
    moveElements(call, new Neighbours(source, type, difference, 'current'), output, extent);
  }, OVERWRITES_IN_PLACE);
}
