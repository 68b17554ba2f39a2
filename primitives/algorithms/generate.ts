/** Algorithms that compute elements from nothing but their position. */
import { Computed, type CountingOptions, countingRange } from '../../iterators/computed.js';
import type { CallOptions } from '../../src/api/context.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { ResultFor } from '../../src/functors/bind.js';
import { type Functor, type FunctorOf, Generic } from '../../src/functors/callable.js';
import type { Range, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { NumberType } from '../../src/types/number-types.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { code } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';

/** `output[i] = f()`, with one call for each element, in no particular order. */
export function generate<T extends ElementType>(
  output: Writable<T>,
  f: NoInfer<Functor<[], ResultFor<T>>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('generate', options);
  const { type } = args.output('output', output);
  if (f instanceof Generic) {
    throw new ImpulseError(
      'type-mismatch',
      'generate',
      `${show(f)} takes arguments; pass a functor of none.`,
    );
  }
  const { callee } = args.functor('the functor', f, [], type);
  overwrite(args, output, new Computed('generated', type, output, { load: code`${callee}()` }));
}

/**
 * `output[i] = f(i)`.
 *
 * @example
 * tabulate(ramp, functor({ i: u32 }, f32)`f32(i) / 255`);
 */
export function tabulate<T extends ElementType>(
  output: Writable<T>,
  f: NoInfer<FunctorOf<[U32], ResultFor<T>>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('tabulate', options);
  const { type } = args.output('output', output);
  const { callee } = args.functor('the functor', f, [u32], type);
  overwrite(args, output, new Computed('tabulated', type, output, { load: code`${callee}(i)` }));
}

/** `output[i] = start + i * step`: by default 0, 1, 2, … */
export function sequence<T extends NumberType>(
  output: Writable<T>,
  options: NoInfer<CountingOptions<T>> & CallOptions = {},
): void {
  const args = new Arguments('sequence', options, ['start', 'step']);
  const { type } = args.output('output', output);
  overwrite(args, output, args.use(countingRange('sequence', type, output, options)));
}

function overwrite(args: Arguments, output: Range, values: Range): void {
  args.run((call) => {
    moveElements(call, values, output, output);
  }, OVERWRITES);
}
