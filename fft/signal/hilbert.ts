import { code } from '../../src/codegen/code.js';
import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import type { ComplexLike } from '../plans/element-types.js';
import type { OutOrVector } from '../plans/result.js';
import { binCount } from '../solvers/problem.js';
import { IDENTITY, readAlong } from '../views/along-axis.js';
import { scaled } from '../views/boundary.js';
import { framesOf } from './frames.js';
import {
  checkSignals,
  type RealOf,
  SIGNAL_OPTIONS,
  SignalCall,
  type SignalOptions,
  transformLines,
} from './signal-call.js';

/** Options of `hilbert`. */
export interface HilbertOptions<Out = undefined> extends SignalOptions<Out> {
  /** The length to which each signal is cut or padded with zeros. SciPy calls it `N`. */
  n?: number;
}

/**
 * The analytic signal, as `scipy.signal.hilbert`. Its real part is `x`, its imaginary part is the Hilbert transform of
 * `x`, and its magnitude is the envelope.
 *
 * @example
 * const analytic = hilbert(samples);
 */
export function hilbert<T extends NumberType, Out extends Writable<ComplexLike> | undefined = undefined>(
  x: Readable<T>,
  options: HilbertOptions<Out> = {},
): OutOrVector<Out, Complex<RealOf<T>>> {
  const name = 'hilbert';
  checkOptions(name, options, ['n', ...SIGNAL_OPTIONS]);
  const signals = checkSignals(name, 'x', x, options);
  const n = checkInteger(name, 'the length n', options.n ?? signals.length, 1);
  const signalCall = new SignalCall(name, { x }, options);
  const { math } = signalCall;
  const input = signalCall.input('x', math.real);
  const lines = { ...signals, length: n };
  const bins = binCount(n);

  return signalCall.produce(math.complex, signals.shapeWith(n), (call, out) => {
    const resized =
      n === signals.length ? input : framesOf(input, { ...signals, frames: 1, size: n, hop: n, margin: 0 });
    const [samples, analytic] = signalCall.withHeadroom(call, 2 * n, resized, out);
    const spectra = call.scratch(math.complex, lines.outer * bins * lines.inner);
    transformLines(call, math, 'r2c', lines, samples, scaled(spectra, math, 1 / n, -1));
    const positive = readAlong(
      lines,
      spectra,
      { name: 'positive_frequencies', length: n, baseLength: bins, maps: [IDENTITY] },
      (at) => code`var value: ${math.complex};
        if (k < ${bins}u) { value = ${at('k')}; }
        if ((k != 0u) & (2u * k != ${n}u)) { value = ${math.add('value', 'value')}; }
        return value;`,
    );
    // The inverse transform is the forward one between two conjugations.
    transformLines(call, math, 'c2c', lines, positive, scaled(analytic, math, 1, -1));
  }) as never;
}
