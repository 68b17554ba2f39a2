import { checkChoice } from '../../src/core/arguments.js';

/** Complex to complex, real to complex, complex to real, or a cosine or sine transform of that type. */
export type FftKind = 'c2c' | 'r2c' | 'c2r' | `dct${1 | 2 | 3 | 4}` | `dst${1 | 2 | 3 | 4}`;

const KINDS: readonly FftKind[] = [
  'c2c',
  'r2c',
  'c2r',
  'dct1',
  'dct2',
  'dct3',
  'dct4',
  'dst1',
  'dst2',
  'dst3',
  'dst4',
];

/** @internal */
export const checkKind = (call: string, kind: unknown): FftKind => checkChoice(call, 'kind', kind, KINDS);

/** The precision of the arithmetic. That of the storage comes from the ranges. */
export type FftPrecision = 'f32' | 'f64';

/** What the option `precision` takes. `'df64'` is for f64 data: it computes on pairs of f32, which is far faster and keeps about 14 digits. */
export type FftArithmetic = FftPrecision | 'df64';

/** @internal */
export const checkPrecision = (call: string, precision: unknown): FftArithmetic =>
  checkChoice<FftArithmetic>(call, 'precision', precision, ['f32', 'f64', 'df64']);

/**
 * Unscaled transforms along the middle axis of a row-major array of `outer` × `length` × `inner`. `'c2c'` and `'r2c'`
 * go forward and `'c2r'` backward. `length` is the real side's, and the complex side has `length / 2 + 1`.
 * Layouts, scaling, direction and callbacks are no part of it: they are in the ranges that a solution is run on.
 */
export interface FftProblem {
  readonly kind: FftKind;
  readonly outer: number;
  readonly length: number;
  readonly inner: number;
  readonly precision: FftPrecision;
}

/** @internal A problem for the library's own solvers, which also compute in df64. */
export interface Problem extends Omit<FftProblem, 'precision'> {
  readonly precision: FftArithmetic;
}
