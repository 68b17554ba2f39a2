import { code } from '../codegen/code.js';
import { type CallableType, defineType, type Traits } from './element-type.js';
import { FLOAT_OPERATORS, infix, SIGNED_OPERATORS, UNSIGNED_OPERATORS } from './operators.js';

/** The type of `f32`. */
export interface F32 extends CallableType<number, Float32Array<ArrayBuffer>> {
  readonly name: 'f32';
}

/** The type of `i32`. */
export interface I32 extends CallableType<number, Int32Array<ArrayBuffer>> {
  readonly name: 'i32';
}

/** The type of `u32`. */
export interface U32 extends CallableType<number, Uint32Array<ArrayBuffer>> {
  readonly name: 'u32';
}

/** The type of `bool`. */
export interface Bool extends CallableType<boolean, boolean[]> {
  readonly name: 'bool';
}

const WORD = { kind: 'scalar', bytes: 4, size: 4, align: 4 } as const;

/** @internal */
export function integersBetween(lowest: number, highest: number): Pick<Traits, 'expects' | 'accepts'> {
  return {
    expects: `an integer from ${lowest} to ${highest}`,
    accepts: (value) =>
      Number.isInteger(value) && (value as number) >= lowest && (value as number) <= highest,
  };
}

/**
 * IEEE 754 single precision. Like every element type, it can be called to make a typed value.
 *
 * @example
 * const x = gpu.vector(f32, [1, 2]);
 * transform(x, x, functor({ v: f32 }, f32)`${f32(0.5)} * v`);
 * await x.read(); // => [0.5, 1]
 */
export const f32 = /* @__PURE__ */ defineType({
  ...WORD,
  name: 'f32',
  wgsl: 'f32',
  decode: ([word]) => code`bitcast<f32>(${word})`,
  encode: (value) => [code`bitcast<u32>(${value})`],
  expects: 'a number',
  accepts: (value) => typeof value === 'number',
  write: (view, offset, value) => {
    view.setFloat32(offset, value as number, true);
  },
  read: (view, offset) => view.getFloat32(offset, true),
  flat: { array: Float32Array, lanes: 1 },
  operators: FLOAT_OPERATORS,
  order: {
    bits: 32,
    infinity: 0x7f800000,
    isNaN: ([word]) => code`((${word} & 0x7fffffffu) > 0x7f800000u)`,
    lowest: -Infinity,
    highest: Infinity,
  },
  one: 1,
  fromIndex: (index) => code`f32(${index})`,
}) as F32;

/** A signed 32-bit integer. */
export const i32 = /* @__PURE__ */ defineType({
  ...WORD,
  .../* @__PURE__ */ integersBetween(-(2 ** 31), 2 ** 31 - 1),
  name: 'i32',
  wgsl: 'i32',
  decode: ([word]) => code`bitcast<i32>(${word})`,
  encode: (value) => [code`bitcast<u32>(${value})`],
  write: (view, offset, value) => {
    view.setInt32(offset, value as number, true);
  },
  read: (view, offset) => view.getInt32(offset, true),
  flat: { array: Int32Array, lanes: 1 },
  operators: SIGNED_OPERATORS,
  order: {
    bits: 32,
    key: ([word]) => [code`(${word} ^ 0x80000000u)`],
    lowest: -(2 ** 31),
    highest: 2 ** 31 - 1,
  },
  one: 1,
  fromIndex: (index) => code`i32(${index})`,
}) as I32;

/** An unsigned 32-bit integer, and the type of indices and counts. */
export const u32 = /* @__PURE__ */ defineType({
  ...WORD,
  .../* @__PURE__ */ integersBetween(0, 2 ** 32 - 1),
  name: 'u32',
  wgsl: 'u32',
  decode: ([word]) => word,
  encode: (value) => [value],
  write: (view, offset, value) => {
    view.setUint32(offset, value as number, true);
  },
  read: (view, offset) => view.getUint32(offset, true),
  flat: { array: Uint32Array, lanes: 1 },
  operators: UNSIGNED_OPERATORS,
  order: { bits: 32, key: ([word]) => [word], lowest: 0, highest: 2 ** 32 - 1 },
  one: 1,
  fromIndex: (index) => index,
}) as U32;

/** Stored as a word, in which anything but 0 is true. */
export const bool = /* @__PURE__ */ defineType({
  ...WORD,
  name: 'bool',
  wgsl: 'bool',
  decode: ([word]) => code`(${word} != 0u)`,
  encode: (value) => [code`u32(${value})`],
  expects: 'true or false',
  accepts: (value) => typeof value === 'boolean',
  write: (view, offset, value) => {
    view.setUint32(offset, Number(value), true);
  },
  read: (view, offset) => view.getUint32(offset, true) !== 0,
  operators: {
    logicalAnd: /* @__PURE__ */ infix('&&'),
    logicalOr: /* @__PURE__ */ infix('||'),
    logicalNot: (a) => code`!${a}`,
  },
  order: { bits: 1, key: ([word]) => [code`min(${word}, 1u)`], lowest: false, highest: true },
}) as Bool;
