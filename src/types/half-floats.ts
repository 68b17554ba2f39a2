/**
 * 16-bit floats. They are packed in memory, and are an `f32` in WGSL until stored. Conversions are in integers, since
 * WGSL leaves the rounding and the special values of its own to the adapter.
 */
import { code, fn } from '../codegen/code.js';
import type { Source } from '../codegen/source.js';
import { type CallableType, defineType, type ElementType } from './element-type.js';
import { u16 } from './packed-integers.js';
import { f32 } from './scalars.js';

/** The type of `f16`. */
export interface F16 extends CallableType<number, Float32Array<ArrayBuffer>> {
  readonly name: 'f16';
}

/** The type of `bf16`. */
export interface BF16 extends CallableType<number, Float32Array<ArrayBuffer>> {
  readonly name: 'bf16';
}

interface Format {
  readonly name: string;
  readonly fractionBits: number;
  /** `fn(word: u32) -> f32`, of the low half of the word. */
  unpack(): Source;
  /** `fn(value: f32) -> u32` */
  pack(): Source;
}

function halfFloat(format: Format): ElementType {
  const { name, fractionBits } = format;
  const unit = 2 ** fractionBits;
  const infinity = 0x8000 - unit;
  const leastExponent = 2 - 2 ** (14 - fractionBits);

  const toBits = (value: number): number => {
    if (Number.isNaN(value)) return infinity + unit / 2;
    const magnitude = Math.min(Math.abs(value), 2 ** 129);
    // Should log2 round across a power of two, the significand is within a hair of a whole number all the same.
    const exponent = Math.max(Math.floor(Math.log2(magnitude)), leastExponent);
    const significand = magnitude * 2 ** (fractionBits - exponent);
    const rounded = significand % 2 === 0.5 ? Math.floor(significand) : Math.round(significand);
    const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
    return sign + Math.min((exponent - leastExponent) * unit + rounded, infinity);
  };

  const fromBits = (bits: number): number => {
    const magnitude = bits & 0x7fff;
    if (magnitude > infinity) return NaN;
    const steps = Math.max((magnitude >> fractionBits) - 1, 0);
    const value =
      magnitude === infinity
        ? Infinity
        : (magnitude - steps * unit) * 2 ** (leastExponent + steps - fractionBits);
    return bits === magnitude ? value : -value;
  };

  return defineType({
    ...f32.traits,
    name,
    bytes: 2,
    widened: f32,
    decode: ([word]) => code`${format.unpack()}(${word})`,
    encode: (value) => [code`${format.pack()}(${value})`],
    bits: () => u16,
    write: (view, offset, value) => {
      view.setUint16(offset, toBits(value as number), true);
    },
    read: (view, offset) => fromBits(view.getUint16(offset, true)),
    order: {
      bits: 16,
      infinity,
      isNaN: ([word]) => code`((${word} & 0x7fffu) > ${infinity}u)`,
      lowest: -Infinity,
      highest: Infinity,
    },
  });
}

/**
 * IEEE 754 half precision: 11 significant bits, up to 65,504. It needs no device feature.
 *
 * @example
 * await gpu.vector(f16, [0.5, 2049]).read(); // => [0.5, 2048]
 */
export const f16 = /* @__PURE__ */ halfFloat({
  name: 'f16',
  fractionBits: 10,
  unpack: () => fn('unpack_f16')`(word: u32) -> f32 {
    let magnitude = word & 0x7fffu;
    var bits = (magnitude << 13u) + select(0x38000000u, 0x70000000u, magnitude >= 0x7c00u);
    if (magnitude < 0x400u) { bits = bitcast<u32>(f32(magnitude) * 5.9604644775390625e-8); }
    return bitcast<f32>(bits | ((word & 0x8000u) << 16u));
  }`,
  pack: () => fn('pack_f16')`(value: f32) -> u32 {
    let bits = bitcast<u32>(value);
    let magnitude = bits & 0x7fffffffu;
    let is_normal = magnitude >= 0x38800000u;
    let exact = select((magnitude & 0x7fffffu) | 0x800000u, magnitude - 0x38000000u, is_normal);
    let dropped = select(min(126u - (magnitude >> 23u), 25u), 13u, is_normal);
    let rounded = (exact + (1u << (dropped - 1u)) - 1u + ((exact >> dropped) & 1u)) >> dropped;
    return select(min(rounded, 0x7c00u), 0x7e00u, magnitude > 0x7f800000u) | ((bits >> 16u) & 0x8000u);
  }`,
}) as F16;

/** bfloat16: 8 significant bits, with the range of an `f32`. */
export const bf16 = /* @__PURE__ */ halfFloat({
  name: 'bf16',
  fractionBits: 7,
  unpack: () => fn('unpack_bf16')`(word: u32) -> f32 { return bitcast<f32>(word << 16u); }`,
  pack: () => fn('pack_bf16')`(value: f32) -> u32 {
    let bits = bitcast<u32>(value);
    let rounded = (bits + 0x7fffu + ((bits >> 16u) & 1u)) >> 16u;
    return select(rounded, (bits >> 16u) | 0x40u, (bits & 0x7fffffffu) > 0x7f800000u);
  }`,
}) as BF16;
