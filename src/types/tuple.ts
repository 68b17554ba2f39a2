import { ImpulseError } from '../core/errors.js';
import { bitsOf } from './bits.js';
import { compositeCodec, splitArray, wgslStruct } from './composite.js';
import {
  type CallableType,
  checkType,
  type ElementType,
  internType,
  type ValueOf,
  widen,
  wordsOf,
} from './element-type.js';

type TupleValue<M extends readonly ElementType[]> = { -readonly [K in keyof M]: ValueOf<M[K]> };

/** The type that `tuple` makes. One value is an array. */
export interface Tuple<M extends readonly ElementType[]> extends CallableType<
  TupleValue<M>,
  TupleValue<M>[]
> {
  readonly name: `tuple(${string})`;
  readonly members: M;
}

/**
 * The element type of a `zip`: in WGSL a struct with members `_0`, `_1`, …, in JavaScript an array, and in memory
 * its members one after another.
 *
 * @example
 * await reduce(gpu.vector(tuple(u32, f32), [[1, 0.5], [2, 0.25]])); // => [3, 0.75]
 */
export function tuple<M extends ElementType[]>(...types: M): Tuple<M> {
  if (types.length === 0)
    throw new ImpulseError('invalid-argument', 'tuple', 'there are no members; pass at least one type.');
  const names = types.map((type, m) => checkType('tuple', `member ${m}`, type).name).join(', ');
  const type = internType(`tuple(${names})`, () => {
    const members = types.map((type, m) => ({ name: `_${m}`, type }));
    const { wgsl, size, align } = wgslStruct('Tuple', members);
    let bytes = 0;
    const offsets = types.map((type) => (bytes += 4 * wordsOf(type)) - 4 * wordsOf(type));
    return {
      ...compositeCodec({ wgsl, members, offsets, bytes, split: splitArray, assemble: (values) => values }),
      kind: 'tuple',
      bits: () => tuple(...types.map(bitsOf)),
      widened: types.some(({ traits }) => traits.widened) ? tuple(...types.map(widen)) : undefined,
      size,
      align,
      expects: `an array [${names}]`,
    };
  });
  return Object.assign(type, { members: types }) as Tuple<M>;
}

/** @internal The members of a tuple, or nothing for any other type. */
export const tupleMembers = (type: ElementType): readonly ElementType[] | undefined =>
  type.traits.kind === 'tuple' ? (type as Tuple<ElementType[]>).members : undefined;
