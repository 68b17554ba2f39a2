import { roundUp, times } from '../core/math.js';
import { code, declare, list } from '../codegen/code.js';
import type { Part } from '../codegen/source.js';
import { type ElementType, internType, type Member, memberIn, type Traits, wordsOf } from './element-type.js';
import { u8, u16 } from './packed-integers.js';
import { u32 } from './scalars.js';

export interface Composite {
  readonly wgsl: Part;
  readonly members: readonly Member[];
  /** Where each member is stored, in bytes. */
  readonly offsets: readonly number[];
  readonly bytes: number;
  /** The members of a JavaScript value, or nothing if it has the wrong form. */
  split(value: unknown): ArrayLike<unknown> | undefined;
  assemble(members: unknown[]): unknown;
}

type Codec = Pick<
  Traits,
  | 'wgsl'
  | 'members'
  | 'offsets'
  | 'bytes'
  | 'decode'
  | 'encode'
  | 'bits'
  | 'accepts'
  | 'write'
  | 'read'
  | 'assemble'
>;

/** The codec of a type that is stored member by member. */
export function compositeCodec(composite: Composite): Codec {
  const { wgsl, members, offsets, bytes } = composite;
  const shiftOf = (member: number): number => 8 * (offsets[member] % 4);
  return {
    wgsl,
    members,
    offsets,
    bytes,
    bits: () => rawType(bytes),
    assemble: (values) => composite.assemble(values),
    decode(words) {
      const decoded = members.map(({ type }, m) => {
        const [first, ...rest] = words.slice(Math.floor(offsets[m] / 4));
        return type.traits.decode([shiftOf(m) > 0 ? code`(${first} >> ${shiftOf(m)}u)` : first, ...rest]);
      });
      return code`${wgsl}(${list(decoded)})`;
    },
    encode(value) {
      const words = times<Part>(Math.ceil(bytes / 4), () => '0u');
      members.forEach((member, m) => {
        const { type } = member;
        const at = Math.floor(offsets[m] / 4);
        const encoded = type.traits.encode(memberIn(value, member));
        if (shiftOf(m) > 0) words[at] = code`(${words[at]} | (${encoded[0]} << ${shiftOf(m)}u))`;
        // A member's trailing padding may be the next member's place, and is then overwritten.
        else words.splice(at, wordsOf(type), ...encoded);
      });
      return words;
    },
    accepts(value) {
      const values = composite.split(value);
      return (
        values?.length === members.length && members.every(({ type }, m) => type.traits.accepts(values[m]))
      );
    },
    write(view, offset, value) {
      const values = composite.split(value) ?? [];
      members.forEach(({ type }, m) => {
        type.traits.write(view, offset + offsets[m], values[m]);
      });
    },
    read: (view, offset) =>
      composite.assemble(members.map(({ type }, m) => type.traits.read(view, offset + offsets[m]))),
  };
}

/** The type of this size whose words have no meaning. */
export function rawType(bytes: number): ElementType {
  if (bytes <= 4) return bytes === 4 ? u32 : bytes === 2 ? u16 : u8;
  return internType(`words(${bytes})`, () => {
    const members = times(Math.ceil(bytes / 4), (k) => ({ name: `w${k}`, type: u32 }));
    const layout = wgslStruct('Words', members);
    return {
      ...layout,
      ...compositeCodec({ ...layout, members, bytes, split: splitArray, assemble: (values) => values }),
      kind: 'words',
      expects: 'an array of words',
    };
  });
}

/** Places members one after another by WGSL's rules, given the bytes that each takes. */
export function layOut(
  members: readonly Member[],
  extent: (traits: Traits) => number,
): { offsets: number[]; size: number; align: number } {
  let end = 0;
  const offsets = members.map(({ type: { traits } }) => {
    const offset = roundUp(end, traits.align);
    end = offset + extent(traits);
    return offset;
  });
  const align = Math.max(...members.map(({ type }) => type.traits.align));
  return { offsets, align, size: roundUp(end, align) };
}

/** WGSL's declaration and layout of a struct with these members. */
export function wgslStruct(
  hint: string,
  members: readonly Member[],
): Pick<Traits, 'wgsl' | 'size' | 'align'> & { offsets: number[] } {
  const wgsl = declare('struct', hint)` {
    ${members.map(({ name, type }) => code`${name}: ${type},`)}
  }`;
  return { wgsl, ...layOut(members, ({ size }) => size) };
}

export const splitArray = (value: unknown): ArrayLike<unknown> | undefined =>
  Array.isArray(value) || ArrayBuffer.isView(value) ? (value as ArrayLike<unknown>) : undefined;

export const splitObject =
  (keys: readonly string[]) =>
  (value: unknown): unknown[] | undefined =>
    typeof value === 'object' && value !== null
      ? keys.map((key) => (value as Record<string, unknown>)[key])
      : undefined;
