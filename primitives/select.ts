/** Algorithms that keep some elements, in order. */
import { Computed } from '../iterators/computed.js';
import { checkOptions } from '../src/arguments.js';
import { type Call, type CallOptions, runCall } from '../src/call.js';
import { bind } from '../src/functors/bind.js';
import type { FunctorOf } from '../src/functors/callable.js';
import { commonExtent } from '../src/ranges/extent.js';
import {
  checkElements,
  checkRange,
  type Extent,
  type Range,
  type Readable,
  sizeOf,
  type Writable,
} from '../src/ranges/range.js';
import type { Scalar } from '../src/scalar.js';
import { onBits } from '../src/types/bits.js';
import type { ElementType } from '../src/types/element-type.js';
import { type Bool, bool, type U32, u32 } from '../src/types/scalars.js';
import { tuple } from '../src/types/tuple.js';
import { code, fn } from '../src/wgsl/code.js';
import { Fault } from '../src/wgsl/parameter.js';
import type { Source } from '../src/wgsl/source.js';
import { scanInto } from './kernels/scan.js';
import { reductionOf } from './reduction.js';

export interface StencilOptions<S extends ElementType> extends CallOptions {
  /** A range of the same length, whose elements the predicate tests in place of the input's. */
  stencil?: Readable<S>;
}

/**
 * Copies the elements that satisfy `predicate` to the front of `output`, in order, and counts them. If they do not
 * fit, the next read of the output or the count rejects.
 *
 * @example
 * const count = copyIf(x, positives, functor({ v: f32 }, bool)`v > 0`);
 */
export function copyIf<T extends ElementType, S extends ElementType = T>(
  input: Readable<T>,
  output: Writable<NoInfer<T>>,
  predicate: NoInfer<FunctorOf<[S], Bool>>,
  options: StencilOptions<S> = {},
): Scalar<U32> {
  checkOptions('copyIf', options, ['stencil', 'on']);
  checkRange('copyIf', 'input', input, 'read');
  checkElements('copyIf', 'output', checkRange('copyIf', 'output', output, 'write'), input.type);
  const stencil =
    options.stencil === undefined ? undefined : checkRange('copyIf', 'stencil', options.stencil, 'read');
  const tested = stencil ?? input;
  const { callee } = bind('copyIf', 'the predicate', predicate, [tested.type], bool);
  const extent = stencil
    ? commonExtent('copyIf', [
        ['input', input],
        ['stencil', stencil],
      ])
    : input;
  return runCall(
    'copyIf',
    { reads: { input, stencil }, writes: { output }, others: callee, on: options.on },
    (call) =>
      stencil
        ? compact(call, stencil, callee, extent, output.bits(), input.bits())
        : compact(call, input.bits(), onBits(callee, input.type, 1, bool), extent, output.bits()),
  );
}

/**
 * @internal A scan of the tests, whose output range puts each kept element in its place. What is kept is the tested
 * element itself or, if there is a `source`, the element of that, which is then loaded only where the test passes.
 */
export function compact(
  call: Call,
  tested: Range,
  test: Source,
  extent: Extent,
  output: Range,
  source?: Range,
): Scalar<U32> {
  const count = call.scalar(u32);
  const Step = tuple(tested.type, u32, u32);
  const room = sizeOf(output);
  // Watching for overflow takes a binding, so it is left out where there cannot be any.
  const overflow =
    (output.deviceLength !== undefined || output.length < extent.length) &&
    new Fault(
      'out-of-range',
      (kept) => `output is too short for the ${kept} elements that were kept; make it longer.`,
    );
  const place = new Computed('kept', Step, extent, {
    store: code`let before = value._1;
      let through = value._2;
      if (through != before && before < ${room}) {
        ${output.store}(before, ${source ? code`${source.load}(i)` : 'value._0'});
      }
      if (i + 1u == ${sizeOf(extent)}) {
        ${count.cell.store}(0u, through);
        ${overflow && code`if (through > ${room}) { ${overflow}(through); }`}
      }`,
  });
  const lift = fn('count_kept')`(item: ${tested.type}) -> u32 { return u32(${test}(item)); }`;
  scanInto(call, tested, extent, { ...reductionOf(call.name, u32, {}), lift }, place, Step);
  return count;
}
