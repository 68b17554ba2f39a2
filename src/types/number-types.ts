import type { CallableType } from './element-type.js';
import type { BF16, F16 } from './half-floats.js';
import type { I8, I16, U8, U16 } from './packed-integers.js';
import type { F32, I32, U32 } from './scalars.js';

/** The type of `u64`. */
export interface U64 extends CallableType<bigint, BigUint64Array<ArrayBuffer>> {
  readonly name: 'u64';
}

/** The type of `i64`. */
export interface I64 extends CallableType<bigint, BigInt64Array<ArrayBuffer>> {
  readonly name: 'i64';
}

/** The type of `f64`. */
export interface F64 extends CallableType<number, Float64Array<ArrayBuffer>> {
  readonly name: 'f64';
}

/** The floating-point types. */
export type FloatType = F16 | BF16 | F32 | F64;

/** The types that hold one number. */
export type NumberType = FloatType | U8 | I8 | U16 | I16 | U32 | I32 | U64 | I64;
