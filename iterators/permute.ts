import { ImpulseError } from '../src/core/errors.js';
import { boundsCheck } from '../src/functors/capture.js';
import { reorder } from '../src/ranges/footprint.js';
import { checkView } from '../src/functors/nesting.js';
import { checkRange, type Range, type Readable } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { type I32, i32, type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/codegen/code.js';
import type { Source } from '../src/codegen/source.js';
import { Reindexed } from './reindexed.js';

/**
 * `values[indices[i]]`: a gather when read, a scatter when written. An index out of range touches no memory, and
 * rejects the next read of the result.
 *
 * @example
 * await reduce(permute(gpu.vector(f32, [10, 20, 30]), gpu.vector(u32, [2, 0]))); // => 40
 */
export function permute<T extends ElementType, R extends boolean, W extends boolean>(
  values: Range<T, R, W>,
  indices: Readable<U32> | Readable<I32>,
): Range<T, R, W> {
  return checkView('permute', permuted('permute', values, indices)) as never;
}

/** @internal Checks a range of indices, and returns whether they are signed. */
export function checkIndices(call: string, indices: Range, name = 'indices'): boolean {
  const { type } = checkRange(call, name, indices, 'read');
  if (type === u32 || type === i32) return type === i32;
  throw new ImpulseError('type-mismatch', call, `${name} holds ${type.name}; pass a range of u32 or i32.`);
}

/** @internal */
export function permuted(call: string, values: Range, indices: Range): Range {
  checkRange(call, 'values', values);
  const signed = checkIndices(call, indices);
  return new Reindexed(values, indices, {
    name: 'permuted',
    index: code`u32(${indices}(i))`,
    guard: indexGuard(values, signed),
    indices,
    footprint: (base) => reorder(base, indices),
  });
}

/** @internal `fn(index: u32) -> bool`: whether `index` is within `range`. It reports one that is not. */
export function indexGuard(range: Range, signed = false): Source {
  const { length } = range;
  const describe = (index: number): string =>
    `the index ${signed ? index | 0 : index} is outside a range of ${length} elements; keep indices below its length.`;
  return fn('is_in_range')`(index: u32) -> bool {
    ${boundsCheck(range, 'index', 'return false;', describe)}
    return true;
  }`;
}
