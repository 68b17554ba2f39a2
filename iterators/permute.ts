import { ImpulseError } from '../src/errors.js';
import { boundsCheck } from '../src/functors/capture.js';
import { reorder } from '../src/ranges/footprint.js';
import { checkRange, type Range, type Readable } from '../src/ranges/range.js';
import type { ElementType } from '../src/types/element-type.js';
import { type I32, i32, type U32, u32 } from '../src/types/scalars.js';
import { code, fn } from '../src/wgsl/code.js';
import { Reindexed } from './reindexed.js';

/**
 * `values[indices[i]]`: a gather when read, a scatter when written. An index out of range touches no memory, and
 * rejects the next read of the result.
 */
export function permute<T extends ElementType, R extends boolean, W extends boolean>(
  values: Range<T, R, W>,
  indices: Readable<U32> | Readable<I32>,
): Range<T, R, W> {
  return permuted('permute', values, indices) as never;
}

/** @internal */
export function permuted(call: string, values: Range, indices: Range): Range {
  const { length } = checkRange(call, 'values', values);
  const { type } = checkRange(call, 'indices', indices, 'read');
  if (type !== u32 && type !== i32) {
    throw new ImpulseError('type-mismatch', call, `indices holds ${type.name}; pass a range of u32 or i32.`);
  }
  const describe = (index: number): string =>
    `the index ${type === i32 ? index | 0 : index} is outside a range of ${length} elements; keep indices below its length.`;
  return new Reindexed(values, indices, {
    name: 'permuted',
    index: code`u32(${indices}(i))`,
    guard: fn('is_in_range')`(index: u32) -> bool {
      ${boundsCheck(values, 'index', 'return false;', describe)}
      return true;
    }`,
    indices,
    footprint: (base) => reorder(base, indices),
  });
}
