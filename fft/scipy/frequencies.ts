/** The frequencies of the bins of a transform. */
import { Computed } from '../../iterators/computed.js';
import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Range } from '../../src/ranges/range.js';
import { Conversion } from '../../src/functors/convert.js';
import { i32 } from '../../src/types/scalars.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { Arithmetic } from '../math/arithmetic.js';
import { checkPrecision, type FftArithmetic } from '../math/kinds.js';
import type { FloatOf } from '../plans/element-types.js';
import { binCount } from '../solvers/problem.js';

/** Options of `fftfreq` and `rfftfreq`. */
export interface FrequencyOptions<P extends FftArithmetic = 'f32'> {
  /** The time between samples. The default is 1. */
  d?: number;
  /** The frequencies are f64 unless this is `'f32'`, the default. */
  precision?: P;
}

/**
 * The frequency of each bin of an `fft` of `n` samples, as a range.
 *
 * @example
 * const hertz = gpu.vector(f32, 4);
 * await copy(fftfreq(4, { d: 1 / 8 }), hertz);
 * await hertz.read(); // => [0, 2, -4, -2]
 */
export function fftfreq<P extends FftArithmetic = 'f32'>(
  n: number,
  options: FrequencyOptions<P> = {},
): Range<FloatOf<NoInfer<P>>, true, false> {
  return frequencies('fftfreq', n, options, n, Math.ceil(n / 2));
}

/** The frequency of each bin of an `rfft` of `n` samples, as a range. */
export function rfftfreq<P extends FftArithmetic = 'f32'>(
  n: number,
  options: FrequencyOptions<P> = {},
): Range<FloatOf<NoInfer<P>>, true, false> {
  return frequencies('rfftfreq', n, options, binCount(n), binCount(n));
}

function frequencies<P extends FftArithmetic>(
  call: string,
  n: number,
  options: FrequencyOptions<P>,
  length: number,
  nonNegative: number,
): Range<FloatOf<P>, true, false> {
  checkInteger(call, 'n', n, 1);
  checkOptions(call, options, ['d', 'precision']);
  const { d = 1 } = options;
  if (!Number.isFinite(d) || d === 0)
    throw new ImpulseError('invalid-argument', call, `d is ${show(d)}; pass a finite number other than 0.`);
  const math = new Arithmetic(checkPrecision(call, options.precision ?? 'f32'));
  const bin = code`i32(select(i - ${uint('n', n)}, i, i < ${uint('non_negative', nonNegative)}))`;
  const load = math.onReals(
    'multiplies',
    code`${new Conversion(i32, math.real)}(${bin})`,
    math.number(1 / (n * d)),
  );
  return new Computed('frequency', math.real, { length }, { load }) as never;
}
