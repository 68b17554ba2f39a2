/** Roots of unity in f32 with no table. WGSL lets `sin` and `cos` be wrong by 2^-11, so these are Taylor series. */
import { fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { product, times } from '../../src/core/math.js';
import { f32Literal } from './arithmetic.js';

/** Within an eighth of a turn, the terms after these are below 2e-9. */
const [SINE_POWERS, COSINE_POWERS] = [
  [3, 5, 7, 9],
  [2, 4, 6, 8, 10],
];

/**
 * `fn(k: u32) -> vec2f`: exp(-2πi·k/period), for `k` up to the period. The angle is reduced in integers, so each part is
 * within about a unit in the last place at any period, and quarter turns are exact.
 */
export function rootByPolynomial(period: number): Source {
  // The variable is an integer times a power of two, and so exact. The rest of the angle goes into the coefficients.
  const unit = 2 ** -Math.round(Math.log2(period));
  const slope = Math.PI / 2 / (period * unit);
  const coefficient = (power: number): string =>
    f32Literal(((-1) ** Math.floor(power / 2) * slope ** power) / product(times(power, (k) => k + 1)));
  const series = (powers: readonly number[]): string =>
    powers.map(coefficient).reduceRight((rest, term) => `${term} + square * (${rest})`);
  // With so few bits, its product is exact too.
  const coarseSlope = Math.round(4 * slope) / 4;
  return fn(`root_of_${period}`)`(k: u32) -> vec2f {
    let quarters = u32(i32(f32(k) * ${f32Literal(4 / period)} + 0.5));
    let x = f32(i32(4u * k - quarters * ${period}u)) * ${f32Literal(unit)};
    let square = x * x;
    let sine = ${f32Literal(coarseSlope)} * x + x * (${f32Literal(slope - coarseSlope)} + square * (${series(SINE_POWERS)}));
    let cosine = 1.0 + square * (${series(COSINE_POWERS)});
    let root = select(vec2f(cosine, -sine), vec2f(-sine, -cosine), (quarters & 1u) != 0u);
    return select(root, -root, (quarters & 2u) != 0u);
  }`;
}
