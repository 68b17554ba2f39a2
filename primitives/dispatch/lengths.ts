/** Lengths and positions that may live on the device. */
import { Computed } from '../../iterators/computed.js';
import { type Call, zeroedScalar } from '../../src/call/call.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { Storage } from '../../src/runtime/storage.js';
import { Fault } from '../../src/runtime/faults.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import type { ElementType } from '../../src/types/element-type.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import { code, list } from '../../src/codegen/code.js';
import { type Part, sourcesIn } from '../../src/codegen/source.js';
import { moveElements } from './for-each.js';

/** Two positions or counts. Take them apart to use them on the device, or `await` the pair to read both. */
export type ScalarPair = readonly [Scalar<U32>, Scalar<U32>] & PromiseLike<[number, number]>;

/** @internal */
export function scalarPair(first: Scalar<U32>, second: Scalar<U32>): ScalarPair {
  const then: ScalarPair['then'] = (...handlers) => Promise.all([first, second]).then(...handlers);
  return Object.assign([first, second] as const, { then });
}

function assign(call: Call, output: Range, expression: Part): void {
  moveElements(call, new Computed('result', output.type, output, { load: expression }), output, output);
}

/** @internal The value of a WGSL expression. */
export function evaluate<T extends ElementType>(call: Call, type: T, expression: Part): Scalar<T> {
  const result = zeroedScalar(call, type);
  assign(call, result.cell, expression);
  return result;
}

/** @internal */
export function shortest(a: Extent, b: Extent = a): Extent {
  if (a === b) return a;
  return {
    length: Math.min(a.length, b.length),
    deviceLength: (a.deviceLength ?? b.deviceLength) && code`min(${sizeOf(a)}, ${sizeOf(b)})`,
  };
}

/**
 * @internal The same lengths for the price of at most one binding. If they depend on several buffers, a small kernel
 * works them out first, which keeps a kernel with many ranges within the device's limit.
 */
export function inOneBinding(call: Call, extents: readonly Extent[]): readonly Extent[] {
  const sources = sourcesIn(extents.map(({ deviceLength }) => deviceLength));
  if (sources.filter((source) => source instanceof Storage || source instanceof Fault).length <= 1)
    return extents;
  const lengths = call.scratch(u32, extents.length);
  assign(call, lengths, code`array<u32, ${extents.length}>(${list(extents.map(sizeOf))})[i]`);
  return extents.map(({ length, deviceLength }, k) => ({
    length,
    deviceLength: deviceLength && code`${lengths.load}(${k}u)`,
  }));
}

/** @internal A statement that reports a `count` beyond `room`. It takes a binding, so it is left out if none can be. */
export function overflowCheck(
  count: Part,
  most: number,
  room: Extent,
  describe: (count: number) => string,
): Part {
  if (!room.deviceLength && room.length >= most) return undefined;
  return code`if (${count} > ${sizeOf(room)}) { ${new Fault('out-of-range', describe)}(${count}); }`;
}
