/** Algorithms that put one value in place of some elements. */
import { Constant } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { Zipped } from '../../iterators/zip.js';
import type { CallOptions } from '../../src/api/context.js';
import type { Mutable, Range, Readable, Writable } from '../../src/ranges/range.js';
import { type Operand, operandBits } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { fn } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, IN_PLACE, OVERWRITES_IN_PLACE } from '../arguments/arguments.js';
import { equals, type Predicate, satisfies, type StencilOptions } from '../arguments/condition.js';
import { type Condition, moveWhere, outcomes } from '../dispatch/condition.js';

/** Sets the elements that equal `oldValue` to `newValue`. */
export function replace<T extends ElementType>(
  range: Mutable<T>,
  oldValue: NoInfer<Operand<T>>,
  newValue: NoInfer<Operand<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('replace', options);
  args.mutable('the range', range);
  replaceWhere(args, equals(args, range, 'oldValue', oldValue), range, newValue);
}

/**
 * Sets the elements that satisfy `predicate` to `newValue`.
 *
 * @example
 * replaceIf(x, functor({ v: f32 }, bool)`v < 0`, 0);
 */
export function replaceIf<T extends ElementType, S extends ElementType = T>(
  range: Mutable<T>,
  predicate: NoInfer<Predicate<S>>,
  newValue: NoInfer<Operand<T>>,
  options: StencilOptions<S> = {},
): void {
  const args = new Arguments('replaceIf', options, ['stencil']);
  args.mutable('the range', range);
  replaceWhere(args, satisfies(args, range, predicate, options), range, newValue);
}

/** Copies `input`, with `newValue` for the elements that equal `oldValue`. */
export function replaceCopy<T extends ElementType>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  oldValue: NoInfer<Operand<T>>,
  newValue: NoInfer<Operand<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('replaceCopy', options);
  args.output('output', output, args.input('input', input).type);
  copyReplacing(args, equals(args, input, 'oldValue', oldValue, output), input, output, newValue);
}

/** Copies `input`, with `newValue` for the elements that satisfy `predicate`. */
export function replaceCopyIf<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  predicate: NoInfer<Predicate<S>>,
  newValue: NoInfer<Operand<T>>,
  options: StencilOptions<S> = {},
): void {
  const args = new Arguments('replaceCopyIf', options, ['stencil']);
  args.output('output', output, args.input('input', input).type);
  copyReplacing(args, satisfies(args, input, predicate, options, output), input, output, newValue);
}

function replaceWhere(args: Arguments, condition: Condition, range: Range, newValue: unknown): void {
  const replacements = new Constant(args.operand('newValue', newValue, range.type), range);
  args.run((call) => {
    moveWhere(call, condition, replacements.bits(), range.bits());
  }, IN_PLACE);
}

function copyReplacing(
  args: Arguments,
  condition: Condition,
  input: Range,
  output: Range,
  newValue: unknown,
): void {
  const replacement = operandBits(args.operand('newValue', newValue, input.type));
  const pairs = new Zipped([outcomes(condition), input.bits()], condition.extent);
  const read = fn('replaced')`(pair: ${pairs.type}) -> ${replacement.type} {
    if (pair._0) { return ${replacement}; }
    return pair._1;
  }`;
  const replaced = new Mapped(pairs, replacement.type, { read, staysWide: true });
  args.run((call) => {
    moveElements(call, replaced, output.bits(), condition.extent);
  }, OVERWRITES_IN_PLACE);
}
