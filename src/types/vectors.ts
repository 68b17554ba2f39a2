import { ImpulseError } from '../core/errors.js';
import { times } from '../core/math.js';
import { code } from '../codegen/code.js';
import { compositeCodec, splitArray, wgslStruct } from './composite.js';
import {
  type CallableType,
  checkType,
  type DataOf,
  type ElementType,
  internType,
  type Traits,
  type ValueOf,
} from './element-type.js';
import type { NumberType } from './number-types.js';

type Lanes<V, N> = N extends 2 ? [V, V] : N extends 3 ? [V, V, V] : [V, V, V, V];

/** A WGSL vector of `N` numbers. One value is an array; a vector's data is `T`'s array, without padding. */
export interface Vec<T extends ElementType, N extends 2 | 3 | 4> extends CallableType<
  Lanes<ValueOf<T>, N>,
  DataOf<T>
> {
  readonly name: `vec${N}(${T['name']})`;
}

/** @internal The layout and codec of `lanes` numbers side by side. */
export function laneTraits(
  scalar: ElementType,
  lanes: number,
  split: (value: unknown) => ArrayLike<unknown> | undefined,
  assemble: (members: unknown[]) => unknown,
): Omit<Traits, 'name' | 'kind' | 'expects'> {
  const { flat, size } = scalar.traits;
  const members = times(lanes, (k) => ({ name: 'xyzw'[k], type: scalar }));
  // WGSL has no vectors of our 64-bit numbers, so theirs are structs with the same member names.
  const slots = lanes === 3 && size === 4 ? 4 : lanes;
  const layout =
    size === 4
      ? { wgsl: code`vec${lanes}<${scalar}>`, size: 4 * lanes, align: 4 * slots }
      : wgslStruct('Wide', members);
  const offsets = times(lanes, (k) => k * scalar.bytes);
  return {
    ...compositeCodec({ wgsl: layout.wgsl, members, offsets, bytes: slots * scalar.bytes, split, assemble }),
    size: layout.size,
    align: layout.align,
    flat: flat && { array: flat.array, scalar, lanes },
  };
}

/** @internal */
export function vec(lanes: number, scalar: ElementType): ElementType {
  const call = `vec${lanes}`;
  const { kind, flat, widened, expects } = checkType(call, 'the component type', scalar).traits;
  if (kind !== 'scalar' || !flat) {
    throw new ImpulseError(
      'type-mismatch',
      call,
      `the component type is ${scalar.name}; pass a number type such as f32.`,
    );
  }
  return internType(`${call}(${scalar.name})`, () => ({
    ...laneTraits(scalar, lanes, splitArray, (members) => members),
    kind: 'vector',
    expects: `an array of ${lanes}, each ${expects}`,
    widened: widened && vec(lanes, widened),
  }));
}

/**
 * A WGSL vector of two numbers.
 *
 * @example
 * await reduce(gpu.vector(vec2(f32), [1, 2, 3, 4])); // => [4, 6]
 */
export const vec2 = <T extends NumberType>(scalar: T): Vec<T, 2> => vec(2, scalar) as Vec<T, 2>;

/** Three numbers, stored with the padding that WGSL gives them: as wide as a `vec4`, unless its numbers have 64 bits. */
export const vec3 = <T extends NumberType>(scalar: T): Vec<T, 3> => vec(3, scalar) as Vec<T, 3>;

/** A WGSL vector of four numbers. */
export const vec4 = <T extends NumberType>(scalar: T): Vec<T, 4> => vec(4, scalar) as Vec<T, 4>;
