import { ImpulseError, show } from '../src/core/errors.js';
import { Scalar, toOperand } from '../src/ranges/scalar.js';
import { TypedValue } from '../src/types/element-type.js';
import { type U32, u32 } from '../src/types/scalars.js';
import { code } from '../src/codegen/code.js';
import { uint } from '../src/codegen/parameter.js';
import type { Source } from '../src/codegen/source.js';

/** A whole number below 2^64, or a `u32` that may still be on the device. A new one compiles nothing. */
export type Seed = number | bigint | TypedValue<U32> | Scalar<U32>;

/** Taken by every pseudo-random range. */
export interface SeedOptions {
  /** The same seed always gives the same elements. The default is 0. */
  seed?: Seed;
}

/** @internal A `Seed` as a `vec2u` expression, low word first. */
export function seedWords(call: string, name: string, seed: unknown = 0): Source {
  if (seed instanceof Scalar || seed instanceof TypedValue)
    return code`vec2u(${toOperand(call, name, u32, seed)}, 0u)`;
  const whole = Number.isSafeInteger(seed) ? BigInt(seed as number) : seed;
  if (typeof whole !== 'bigint' || BigInt.asUintN(64, whole) !== whole) {
    const problem = `${name} is ${show(seed)}; pass a safe integer of at least 0, or a bigint below 2^64.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  return code`vec2u(${uint(name, Number(whole & 0xffffffffn))}, ${uint(name, Number(whole >> 32n))})`;
}
