import { checkInteger } from '../core/arguments.js';
import { ImpulseError } from '../core/errors.js';
import { roundUp, times } from '../core/math.js';
import { code } from '../codegen/code.js';
import { type Composite, compositeCodec, splitArray } from './composite.js';
import {
  type CallableType,
  checkType,
  type DataOf,
  type ElementType,
  internType,
  type Traits,
  type ValueOf,
  workgroupStride,
} from './element-type.js';
import type { NumberType } from './number-types.js';

/** Kernels hold a value in registers and handle it member by member, so it must stay small. */
const MAX_ARRAY_BYTES = 1024;

/** The type that `array` makes. One value is an array of `N` items. */
export interface FixedArray<T extends ElementType, N extends number> extends CallableType<
  ValueOf<T>[] | (T extends NumberType ? DataOf<T> : never),
  DataOf<T> extends unknown[] ? ValueOf<T>[][] : DataOf<T>
> {
  readonly name: `array(${T['name']}, ${N})`;
}

/** @internal The layout and codec of `count` items that WGSL reaches by index: an array's, or a matrix's columns. */
export function indexedTraits(
  item: ElementType,
  count: number,
  form: Pick<Composite, 'wgsl' | 'split' | 'assemble'>,
): Omit<Traits, 'name' | 'kind' | 'expects'> {
  const { flat, align } = item.traits;
  const filled = count * item.bytes;
  return {
    ...compositeCodec({
      ...form,
      members: times(count, (k) => ({ name: String(k), type: item })),
      offsets: times(count, (k) => k * item.bytes),
      bytes: filled <= 2 ? filled : roundUp(filled, 4),
    }),
    size: count * workgroupStride(item),
    align,
    flat: flat && { array: flat.array, scalar: flat.scalar ?? item, lanes: count * flat.lanes },
  };
}

/**
 * A WGSL array of `length` items, as a parameter, a field or an element. It may take up to 1 KiB in WGSL.
 *
 * @example
 * const weights = array(f32, 3)([1, 10, 100]);
 * await reduce(map(gpu.vector(u32, [2, 0]), functor({ k: u32 }, f32)`${weights}[k]`)); // => 101
 */
export function array<T extends ElementType, N extends number>(item: T, length: N): FixedArray<T, N> {
  const { widened, expects } = checkType('array', 'the item type', item).traits;
  const most = Math.floor(MAX_ARRAY_BYTES / workgroupStride(item));
  if (checkInteger('array', 'length', length, 1) > most) {
    const problem = `length is ${length}, but an array holds at most ${most} of ${item.name}; keep a longer table in a vector.`;
    throw new ImpulseError('limit-exceeded', 'array', problem);
  }
  return internType(`array(${item.name}, ${length})`, () => ({
    ...indexedTraits(item, length, {
      wgsl: code`array<${item}, ${length}>`,
      split: splitArray,
      assemble: (items) => items,
    }),
    kind: 'array',
    expects: `an array of ${length}, each ${expects}`,
    widened: widened && array(widened, length),
  })) as FixedArray<T, N>;
}
