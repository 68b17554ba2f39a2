/** Integers narrower than a word. They are packed in memory, and are a `u32` or an `i32` in WGSL until stored. */
import { code } from '../codegen/code.js';
import { type ArrayClass, type CallableType, defineType, type ElementType } from './element-type.js';
import { SIGNED_OPERATORS, UNSIGNED_OPERATORS } from './operators.js';
import { i32, integersBetween, u32 } from './scalars.js';

/** The type of `u8`. */
export interface U8 extends CallableType<number, Uint8Array<ArrayBuffer>> {
  readonly name: 'u8';
}

/** The type of `i8`. */
export interface I8 extends CallableType<number, Int8Array<ArrayBuffer>> {
  readonly name: 'i8';
}

/** The type of `u16`. */
export interface U16 extends CallableType<number, Uint16Array<ArrayBuffer>> {
  readonly name: 'u16';
}

/** The type of `i16`. */
export interface I16 extends CallableType<number, Int16Array<ArrayBuffer>> {
  readonly name: 'i16';
}

function packedInteger(signed: boolean, bits: 8 | 16, array: ArrayClass): ElementType {
  const lowest = signed ? -(2 ** (bits - 1)) : 0;
  const highest = lowest + 2 ** bits - 1;
  const mask = `0x${'f'.repeat(bits / 4)}u`;
  const accessor = `${signed ? 'Int' : 'Uint'}${bits}` as const;
  const wide = signed ? i32 : u32;
  return defineType({
    ...integersBetween(lowest, highest),
    kind: 'scalar',
    name: `${signed ? 'i' : 'u'}${bits}`,
    bytes: bits / 8,
    wgsl: wide.name,
    size: 4,
    align: 4,
    widened: wide,
    decode: ([word]) =>
      signed ? code`(bitcast<i32>(${word} << ${32 - bits}u) >> ${32 - bits}u)` : code`(${word} & ${mask})`,
    encode: (value) => [code`(${wide.traits.encode(value)[0]} & ${mask})`],
    bits: () => (bits === 8 ? u8 : u16),
    write: (view, offset, value) => {
      view[`set${accessor}`](offset, value as number, true);
    },
    read: (view, offset) => view[`get${accessor}`](offset, true),
    flat: { array, lanes: 1 },
    operators: signed ? SIGNED_OPERATORS : UNSIGNED_OPERATORS,
    order: { bits, key: ([word]) => [signed ? code`(${word} ^ ${-lowest}u)` : word], lowest, highest },
    one: 1,
    fromIndex: (index) => wide.traits.fromIndex?.(index),
  });
}

/**
 * A byte: packed in memory, and a `u32` in WGSL until it is stored.
 *
 * @example
 * await gpu.vector(u8, [1, 2, 3, 4]).as(u32).read(); // => [0x04030201]
 */
export const u8 = /* @__PURE__ */ packedInteger(false, 8, Uint8Array) as U8;
/** A signed byte: packed in memory, and an `i32` in WGSL until it is stored. */
export const i8 = /* @__PURE__ */ packedInteger(true, 8, Int8Array) as I8;
/** An unsigned 16-bit integer: packed in memory, and a `u32` in WGSL until it is stored. */
export const u16 = /* @__PURE__ */ packedInteger(false, 16, Uint16Array) as U16;
/** A signed 16-bit integer: packed in memory, and an `i32` in WGSL until it is stored. */
export const i16 = /* @__PURE__ */ packedInteger(true, 16, Int16Array) as I16;
