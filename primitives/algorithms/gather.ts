/** Copying through indices. An index out of range touches no memory, and rejects the next read of the output. */
import { checkIndices, indexGuard, permuted } from '../../iterators/permute.js';
import type { CallOptions } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { identity } from '../../src/functors/arithmetic.js';
import type { Extent, Range, Readable, Writable } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { bool, type I32, type U32 } from '../../src/types/scalars.js';
import { moveElements } from '../dispatch/for-each.js';
import { Arguments, OVERWRITES } from '../arguments/arguments.js';
import type { Predicate } from '../arguments/condition.js';
import { type Condition, moveWhere } from '../dispatch/condition.js';
import { exampleFunctor } from '../arguments/functor-argument.js';
import { gatherInto } from '../dispatch/gather.js';

type Indices = Readable<U32> | Readable<I32>;

/** Options of `gatherIf` and `scatterIf`. */
export interface MaskOptions<S extends ElementType> extends CallOptions {
  /** Tests the stencil. It is needed unless the stencil holds `bool`. */
  predicate?: Predicate<S>;
}

/**
 * `output[i] = input[indices[i]]`. An index out of range rejects the next read of the output.
 *
 * @example
 * const picked = gpu.vector(f32, 2);
 * gather(gpu.vector(u32, [2, 0]), gpu.vector(f32, [10, 20, 30]), picked);
 * await picked.read(); // => [30, 10]
 */
export function gather<T extends ElementType>(
  indices: Indices,
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('gather', options);
  checkRanges(args, indices, input, output);
  const guard = indexGuard(input, checkIndices(args.call, indices));
  const extent = args.extent([indices], output);
  args.run((call) => {
    gatherInto(call, input.bits(), indices, output.bits(), extent, guard);
  }, OVERWRITES);
}

/** `gather` where `stencil` passes. Elsewhere the index is not looked at, and the output keeps what it had. */
export function gatherIf<T extends ElementType, S extends ElementType>(
  indices: Indices,
  stencil: Readable<S>,
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<MaskOptions<S>> = {},
): void {
  const args = new Arguments('gatherIf', options, ['predicate']);
  checkRanges(args, indices, input, output);
  const extent = args.extent([indices, args.input('stencil', stencil)], output);
  moveMasked(args, maskOf(args, stencil, options, extent), permuted(args.call, input, indices), output);
}

/**
 * `output[indices[i]] = input[i]`. The indices should be distinct: elements sent to one place race. An index out of
 * range rejects the next read of the output.
 *
 * @example
 * const placed = gpu.vector(f32, 3);
 * scatter(gpu.vector(f32, [10, 20]), gpu.vector(u32, [2, 0]), placed);
 * await placed.read(); // => [20, 0, 10]
 */
export function scatter<T extends ElementType>(
  input: Readable<T>,
  indices: Indices,
  output: Writable<NoInfer<T>>,
  options: CallOptions = {},
): void {
  const args = new Arguments('scatter', options);
  checkRanges(args, indices, input, output);
  const places = permuted(args.call, output, indices);
  const extent = args.extent([input, indices]);
  args.run((call) => {
    moveElements(call, input.bits(), places.bits(), extent);
  });
}

/** `scatter` where `stencil` passes. Elsewhere the index is not looked at. */
export function scatterIf<T extends ElementType, S extends ElementType>(
  input: Readable<T>,
  indices: Indices,
  stencil: Readable<S>,
  output: Writable<NoInfer<T>>,
  options: NoInfer<MaskOptions<S>> = {},
): void {
  const args = new Arguments('scatterIf', options, ['predicate']);
  checkRanges(args, indices, input, output);
  const extent = args.extent([input, indices, args.input('stencil', stencil)]);
  moveMasked(args, maskOf(args, stencil, options, extent), input, permuted(args.call, output, indices));
}

function checkRanges(args: Arguments, indices: Range, input: Range, output: Range): void {
  args.input('indices', indices);
  args.output('output', output, args.input('input', input).type);
}

function maskOf(
  args: Arguments,
  stencil: Range,
  { predicate }: { predicate?: unknown },
  extent: Extent,
): Condition {
  const given = predicate ?? (stencil.type === bool ? identity : undefined);
  if (given === undefined) {
    const problem = `the stencil holds ${stencil.type.name}, so it needs a predicate; pass { predicate: ${exampleFunctor([stencil.type], bool)} }, or a stencil of bool.`;
    throw new ImpulseError('invalid-argument', args.call, problem);
  }
  return { tested: stencil, test: args.functor('predicate', given, [stencil.type], bool).callee, extent };
}

function moveMasked(args: Arguments, mask: Condition, from: Range, to: Range): void {
  args.run((call) => {
    moveWhere(call, mask, from.bits(), to.bits());
  });
}
