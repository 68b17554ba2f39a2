/** The frequencies of the bins of a transform. */
import { Computed } from '../../iterators/computed.js';
import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Range } from '../../src/ranges/range.js';
import { type F32, f32 } from '../../src/types/scalars.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { binCount } from '../solvers/problem.js';

/** Options of `fftfreq` and `rfftfreq`. */
export interface FrequencyOptions {
  /** The time between samples. The default is 1. */
  d?: number;
}

/**
 * The frequency of each bin of an `fft` of `n` samples, as a range.
 *
 * @example
 * const hertz = gpu.vector(f32, 4);
 * await copy(fftfreq(4, { d: 1 / 8 }), hertz);
 * await hertz.read(); // => [0, 2, -4, -2]
 */
export function fftfreq(n: number, options: FrequencyOptions = {}): Range<F32, true, false> {
  return frequencies('fftfreq', n, options, n, Math.ceil(n / 2));
}

/** The frequency of each bin of an `rfft` of `n` samples, as a range. */
export function rfftfreq(n: number, options: FrequencyOptions = {}): Range<F32, true, false> {
  return frequencies('rfftfreq', n, options, binCount(n), binCount(n));
}

function frequencies(
  call: string,
  n: number,
  options: FrequencyOptions,
  length: number,
  nonNegative: number,
): Range<F32, true, false> {
  checkInteger(call, 'n', n, 1);
  checkOptions(call, options, ['d']);
  const { d = 1 } = options;
  if (!Number.isFinite(d) || d === 0)
    throw new ImpulseError('invalid-argument', call, `d is ${show(d)}; pass a finite number other than 0.`);
  const load = code`f32(i32(select(i - ${uint('n', n)}, i, i < ${uint('non_negative', nonNegative)}))) * ${f32(1 / (n * d))}`;
  return new Computed('frequency', f32, { length }, { load }) as never;
}
