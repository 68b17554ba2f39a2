/** Element-wise algorithms. */
import { Computed, Constant } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { checkOptions } from '../../src/core/arguments.js';
import { runCall } from '../../src/call/call.js';
import type { CallOptions } from '../../src/api/context.js';
import type { ResultFor } from '../../src/functors/bind.js';
import type { FunctorOf } from '../../src/functors/callable.js';
import { checkRange, type Readable, type Writable } from '../../src/ranges/range.js';
import { type Operand, toOperand } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { code } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, IN_PLACE, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { moveWhere } from '../dispatch/condition.js';
import { functorArgument } from '../arguments/functor-argument.js';

/**
 * `output[i] = f(input[i])`. The output may be the input, or a member of its zip.
 *
 * @example
 * transform(zip(x, y), y, functor({ x: f32, y: f32 }, f32)`2 * x + y`);
 */
export function transform<I extends ElementType, O extends ElementType>(
  input: Readable<I>,
  output: Writable<O>,
  f: NoInfer<FunctorOf<[I], ResultFor<O>>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('transform', options);
  args.input('input', input);
  args.output('output', output);
  const { callee } = args.functor('the functor', f, [input.type], output.type);
  const extent = args.extent([input], output);
  args.run((call) => {
    moveElements(call, new Mapped(input, output.type, { read: callee, staysWide: true }), output, extent);
  }, OVERWRITES_IN_PLACE);
}

/**
 * `output[i] = f(input[i])` where `predicate` holds. Elsewhere `f` is not called, and the output keeps what it had.
 * It may run in place.
 */
export function transformIf<I extends ElementType, O extends ElementType, S extends ElementType = I>(
  input: Readable<I>,
  output: Writable<O>,
  f: NoInfer<FunctorOf<[I], ResultFor<O>>>,
  predicate: NoInfer<Predicate<S>>,
  options: StencilOptions<S> = {},
): void {
  const args = new Arguments('transformIf', options, ['stencil']);
  args.input('input', input);
  args.output('output', output);
  const { callee } = args.functor('the functor', f, [input.type], output.type);
  const condition = satisfies(args, input, predicate, options, output);
  args.run((call) => {
    moveWhere(call, condition, new Mapped(input, output.type, { read: callee, staysWide: true }), output);
  }, IN_PLACE);
}

/**
 * Calls `f` once for each element, in no particular order, for what it does through `writer` and `atomics`.
 *
 * @example
 * forEach(digits, functor({ digit: u32 })`${atomics(counts).add}(digit, 1u)`);
 */
export function forEach<T extends ElementType>(
  input: Readable<T>,
  f: NoInfer<FunctorOf<[T], ElementType | undefined>>,
  options: CallOptions = {},
): void {
  checkOptions('forEach', options, ['on']);
  checkRange('forEach', 'input', input, 'read');
  const { callee } = functorArgument('forEach', 'the functor', f, [input.type]);
  // Writing to the input from the functor is how elements are changed in place, so it is not refused as an overlap.
  runCall('forEach', { reads: { input }, others: callee, inPlace: 'any', on: options.on }, (call) => {
    moveElements(
      call,
      input,
      new Computed('visit', input.type, input, { store: code`${callee}(value);` }),
      input,
    );
  });
}

/** Sets every element to `value`. */
export function fill<T extends ElementType>(
  output: Writable<T>,
  value: NoInfer<Operand<T>>,
  options: CallOptions = {},
): void {
  checkOptions('fill', options, ['on']);
  checkRange('fill', 'output', output, 'write');
  const operand = toOperand('fill', 'value', output.type, value);
  runCall('fill', { writes: { output }, others: operand, replaces: true, on: options.on }, (call) => {
    moveElements(call, new Constant(operand, output).bits(), output.bits(), output);
  });
}
