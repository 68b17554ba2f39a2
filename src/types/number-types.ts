import type { BF16, F16 } from './half-floats.js';
import type { I8, I16, U8, U16 } from './packed-integers.js';
import type { F32, I32, U32 } from './scalars.js';
import type { F64, I64, U64 } from './wide/types.js';

/** The floating-point types. */
export type FloatType = F16 | BF16 | F32 | F64;

/** The types that hold one number. */
export type NumberType = FloatType | U8 | I8 | U16 | I16 | U32 | I32 | U64 | I64;
