import type { Complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { F64, FloatType, I64, NumberType, U64 } from '../../src/types/number-types.js';
import type { F32 } from '../../src/types/scalars.js';
import type { Tuple } from '../../src/types/tuple.js';
import type { Vec } from '../../src/types/vectors.js';
import type { FftArithmetic } from '../math/kinds.js';

/** What can hold complex data: `complex`, or any other pair of numbers, such as the zip of two planar vectors. */
export type ComplexLike =
  Complex<FloatType> | PairOf<NumberType> | (ElementType & { readonly members: [NumberType, NumberType] });

type PairOf<T> = T extends NumberType ? Vec<T, 2> : never;

/** The type of the results of arithmetic in precision `P`. */
export type FloatOf<P extends FftArithmetic> = P extends 'f32' ? F32 : F64;

/** The precision in which data of type `T` is transformed, unless `P` says otherwise. */
export type ComputedIn<T, P = undefined> = P extends FftArithmetic
  ? FloatOf<P>
  : T extends F64 | U64 | I64 | Complex<F64> | Vec<F64, 2> | Tuple<[F64, F64]>
    ? F64
    : F32;
