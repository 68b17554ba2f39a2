/** Every number type in plain JavaScript: its extreme values, its order, and conversions that round once. */
import * as impulse from 'impulse-gpu';

export type Value = number | bigint;

export interface Numbers {
  readonly type: impulse.ElementType;
  readonly isFloat: boolean;
  readonly signed: boolean;
  readonly bits: number;
  /** The element that an exact result becomes: floats round, and integers wrap. */
  narrow(value: Value): Value;
  readonly extremes: readonly Value[];
}

function float(type: impulse.ElementType, precision: number, maxExponent: number): Numbers {
  const least = 2 ** (2 - maxExponent - precision);
  const highest = (2 - 2 ** (1 - precision)) * 2 ** maxExponent;
  const magnitudeOf = (value: Value): number => {
    if (typeof value === 'bigint') {
      const unit = 1n << BigInt(Math.max(value.toString(2).length - precision, 0));
      const kept = value / unit;
      return Number((kept + BigInt(2n * (value % unit) + (kept % 2n) > unit)) * unit);
    }
    if (!Number.isFinite(value) || value === 0 || precision === 53) return value;
    let exponent = Math.floor(Math.log2(value));
    if (2 ** exponent > value) exponent--;
    const unit = Math.max(2 ** (exponent + 1 - precision), least);
    const units = value / unit;
    return (units % 2 === 0.5 ? Math.floor(units) : Math.round(units)) * unit;
  };
  const narrow = (value: Value): number => {
    const negative = value < 0 || Object.is(value, -0);
    const magnitude = magnitudeOf(negative ? -value : value);
    return (negative ? -1 : 1) * (magnitude > highest ? Infinity : magnitude);
  };
  const nearTies = [11, 8, 24].flatMap((p) => [
    1 + 2 ** -p + 2 ** -50,
    1 + 3 * 2 ** -p - 2 ** -50,
    1 + 2 ** -p,
  ]);
  const nearEnds = [7, 8, 15, 16, 31, 32, 63, 64].flatMap((p) => [
    2 ** p,
    2 ** p - 0.5,
    2 ** p * (1 - 2 ** -precision),
  ]);
  const tiny = [
    least,
    2 ** (1 - maxExponent),
    2 ** -25 + 2 ** -70,
    2 ** -134 + 2 ** -180,
    2 ** -150 + 2 ** -200,
  ];
  const magnitudes = [
    0,
    0.1,
    0.9,
    1,
    3,
    300,
    65519.999,
    65520,
    highest,
    Infinity,
    ...tiny,
    ...nearTies,
    ...nearEnds,
  ];
  const extremes = [NaN, ...magnitudes.flatMap((value) => [value, -value])].map(narrow);
  return { type, isFloat: true, signed: true, bits: 8 * type.bytes, narrow, extremes };
}

function integer(type: impulse.ElementType): Numbers {
  const [bits, signed] = [8 * type.bytes, type.name.startsWith('i')];
  const narrow = (value: Value): Value => {
    const wrapped = (signed ? BigInt.asIntN : BigInt.asUintN)(bits, BigInt(value));
    return bits === 64 ? wrapped : Number(wrapped);
  };
  const nearEnds = [7n, 8n, 15n, 16n, 24n, 31n, 32n, 53n, 63n].flatMap((p) => [
    2n ** p - 1n,
    2n ** p,
    2n ** p + 1n,
  ]);
  const nearTies = [30n, 62n].flatMap((top) =>
    [8n, 24n].flatMap((p) => [2n ** top + 2n ** (top - p) + 1n, 2n ** top + 3n * 2n ** (top - p) - 1n]),
  );
  const magnitudes = [0n, 1n, 5n, 200n, 2049n, 65519n, 65520n, ...nearEnds, ...nearTies];
  const extremes = [...new Set(magnitudes.flatMap((value) => [value, -value]).map(narrow))];
  return { type, isFloat: false, signed, bits, narrow, extremes };
}

export const [F16, BF16, F32, F64] = [
  float(impulse.f16, 11, 15),
  float(impulse.bf16, 8, 127),
  float(impulse.f32, 24, 127),
  float(impulse.f64, 53, 1023),
];

export const NUMBERS = [
  F16,
  BF16,
  F32,
  F64,
  ...(['u8', 'i8', 'u16', 'i16', 'u32', 'i32', 'u64', 'i64'] as const).map((name) => integer(impulse[name])),
];

/** What the manual says of `convert`. */
export function converted(value: Value, from: Numbers, to: Numbers): Value {
  if (to.isFloat) return to.narrow(from.isFloat ? value : BigInt(value));
  if (!from.isFloat) return to.narrow(value);
  if (Number.isNaN(value)) return to.narrow(0);
  const end = 2n ** BigInt(Math.max(to.bits, 32) - Number(to.signed));
  const lowest = to.signed ? -end : 0n;
  return to.narrow(value >= end ? end - 1n : value <= lowest ? lowest : Math.trunc(Number(value)));
}

/** Sorting order: the zeros tie, and NaN comes last. */
export const compare = (a: Value, b: Value): number =>
  Number(a !== a) - Number(b !== b) || (a < b ? -1 : a > b ? 1 : 0);
