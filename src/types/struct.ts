import { isPlainObject } from '../core/arguments.js';
import { ImpulseError, show } from '../core/errors.js';
import { checkIdentifier } from '../codegen/identifiers.js';
import { compositeCodec, layOut, splitObject, wgslStruct } from './composite.js';
import {
  type CallableType,
  checkType,
  type ElementType,
  internType,
  type ValueOf,
  widen,
} from './element-type.js';

export type Fields = Readonly<Record<string, ElementType>>;

type StructValue<F extends Fields> = { -readonly [K in keyof F]: ValueOf<F[K]> };

/** The type that `struct` makes. One value is an object. */
export interface Struct<F extends Fields> extends CallableType<StructValue<F>, StructValue<F>[]> {
  readonly name: `struct(${string})`;
  readonly fields: F;
}

/**
 * A record of named fields, stored by WGSL's layout rules. Structs with the same fields are the same type.
 *
 * @example
 * const Particle = struct({ position: vec3(f32), mass: f32 });
 */
export function struct<F extends Fields>(fields: F): Struct<F> {
  if (!isPlainObject(fields) || Object.keys(fields).length === 0) {
    throw new ImpulseError(
      'invalid-argument',
      'struct',
      `the fields are ${show(fields)}; pass at least one, as in { x: f32 }.`,
    );
  }
  const names = Object.keys(fields).map((name) => checkIdentifier('struct', name));
  const members = names.map((name) => ({
    name,
    type: checkType('struct', `the field ${name}`, fields[name]),
  }));
  const written = `{ ${members.map(({ name, type }) => `${name}: ${type.name}`).join(', ')} }`;
  const type = internType(`struct(${written})`, () => {
    const { wgsl, size, align } = wgslStruct('Struct', members);
    // A tuple is stored in its own way, which can take more room than WGSL gives it.
    const { offsets, size: bytes } = layOut(members, (member) =>
      Math.max(member.size, member.kind === 'vector' ? 0 : member.bytes),
    );
    const assemble = (values: unknown[]): unknown =>
      Object.fromEntries(names.map((name, m) => [name, values[m]]));
    return {
      ...compositeCodec({ wgsl, members, offsets, bytes, split: splitObject(names), assemble }),
      kind: 'struct',
      widened: members.some(({ type }) => type.traits.widened)
        ? struct(Object.fromEntries(members.map(({ name, type }) => [name, widen(type)])))
        : undefined,
      size,
      align,
      expects: `an object ${written}`,
    };
  });
  return Object.assign(type, { fields: Object.freeze({ ...fields }) }) as Struct<F>;
}
