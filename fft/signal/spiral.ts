/**
 * Powers of a complex number, for the chirp z-transform. Its exponents reach the square of a length, where an f64 angle
 * would have no digits left below a turn. So angles are integers, and whole turns are dropped from them exactly.
 */
import { ImpulseError, show } from '../../src/core/errors.js';

/** An angle counts units of 2^-128 of a turn. */
const TURN_BITS = 128;

/** A complex number other than zero, by the logarithm of its magnitude and its angle. */
export interface Polar {
  readonly logRadius: number;
  readonly angle: bigint;
}

/** The point of the unit circle at `(to - from) / (period * steps)` of a turn, with no rounding on the way. */
export function onUnitCircle(from: number, to: number, period: number, steps = 1): Polar {
  const unit = 2 ** Math.floor(Math.log2(period));
  const fixed = (value: number): bigint => BigInt(Math.round((value / unit) * 2 ** TURN_BITS));
  const angle = ((fixed(to) - fixed(from)) << BigInt(TURN_BITS)) / (fixed(period) * BigInt(steps));
  return { logRadius: 0, angle };
}

/** A number that is within rounding of the unit circle is taken to be on it, since its large powers would drift off. */
export function checkPolar(call: string, name: string, value: unknown): Polar {
  const { re, im } = (typeof value === 'number' ? { re: value, im: 0 } : (value ?? {})) as Record<
    string,
    unknown
  >;
  const logRadius = typeof re === 'number' && typeof im === 'number' ? Math.log(Math.hypot(re, im)) : NaN;
  if (!Number.isFinite(logRadius)) {
    const problem = `${name} is ${show(value)}; pass a finite number or { re, im } that is not zero.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  return {
    logRadius: Math.abs(logRadius) <= 2 * Number.EPSILON ? 0 : logRadius,
    angle: onUnitCircle(0, Math.atan2(im as number, re as number), 2 * Math.PI).angle,
  };
}

/** `z` to the power `exponent`. */
export const power = (z: Polar, exponent: number): Polar => ({
  logRadius: z.logRadius * exponent,
  angle: z.angle * BigInt(exponent),
});

/** `z` to the power `k² / 2`. */
export const chirp = (z: Polar, k: number): Polar => ({
  logRadius: (z.logRadius * k * k) / 2,
  angle: (z.angle * BigInt(k) * BigInt(k)) / 2n,
});

/** The product of the factors, as its real and imaginary parts. */
export function cartesian(...factors: Polar[]): [re: number, im: number] {
  const radius = Math.exp(factors.reduce((sum, { logRadius }) => sum + logRadius, 0));
  const withinTurn = BigInt.asIntN(
    TURN_BITS,
    factors.reduce((sum, { angle }) => sum + angle, 0n),
  );
  const radians = 2 * Math.PI * (Number(withinTurn) / 2 ** TURN_BITS);
  return [radius * Math.cos(radians), radius * Math.sin(radians)];
}
