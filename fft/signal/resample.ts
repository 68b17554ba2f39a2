import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { checkChoice, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { Range, type Readable, type Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { OutOrVector } from '../plans/result.js';
import { binCount } from '../solvers/problem.js';
import { type AxisShape, conjugated, IDENTITY, mirrored, readAlong } from '../views/along-axis.js';
import { convertedTo, scaled } from '../views/boundary.js';
import { add, multiply, timesReal } from './expressions.js';
import { checkWindow, type HostWeights, weightCount, type WindowInput } from './frame-window.js';
import { windowed } from './short-time.js';
import {
  checkSignals,
  type FloatOrComplex,
  type RealOf,
  type Sample,
  SIGNAL_OPTIONS,
  SignalCall,
  type SignalOptions,
  transformLines,
} from './signal-call.js';

/** Options of `resample`. */
export interface ResampleOptions<
  Out = undefined,
  Domain extends 'time' | 'freq' = 'time' | 'freq',
> extends SignalOptions<Out> {
  /** The axis of time. As in SciPy, and unlike in the other functions, the default is the first. */
  axis?: number;
  /** Tapers the spectrum. A named window is centred on frequency zero, and weights are in the order of `fft(x)`. */
  window?: WindowInput;
  /** `'freq'` says that `x` is a whole spectrum, and makes the result complex. The default is `'time'`. */
  domain?: Domain;
}

const CALL = 'resample';

/**
 * Resamples each signal to `num` samples by cutting or padding its spectrum, as `scipy.signal.resample`. The signal is
 * taken to be periodic.
 *
 * @example
 * const doubled = resample(samples, 2 * samples.length);
 */
export function resample<
  T extends Sample,
  Out extends Writable<Sample> | undefined = undefined,
  Domain extends 'time' | 'freq' = 'time',
>(
  x: Readable<T>,
  num: number,
  options: ResampleOptions<Out, Domain> = {},
): OutOrVector<Out, Domain extends 'freq' ? Complex<RealOf<T>> : FloatOrComplex<T>> {
  checkOptions(CALL, options, ['window', 'domain', ...SIGNAL_OPTIONS]);
  const signals = checkSignals(CALL, 'x', x, { shape: options.shape, axis: options.axis ?? 0 });
  const n = checkInteger(CALL, 'the length of a signal', signals.length, 1);
  checkInteger(CALL, 'num', num, 1);
  const isSpectrum = checkChoice(CALL, 'domain', options.domain ?? 'time', ['time', 'freq']) === 'freq';
  const window = checkTaper(options.window, n);
  const signalCall = new SignalCall(CALL, { x }, options);
  const { math } = signalCall;
  const isReal = signalCall.isReal && !isSpectrum;
  const type = isReal ? math.real : math.complex;
  const bins = { ...signals, length: isReal ? binCount(n) : n };

  return signalCall.produce(type, signals.shapeWith(num), (call, out) => {
    const [input, output] = signalCall.withHeadroom(call, 4 * n * n, signalCall.input('x', type), out);
    let spectra = isSpectrum ? input : call.scratch(math.complex, bins.outer * bins.length * bins.inner);
    if (!isSpectrum) transformLines(call, math, isReal ? 'r2c' : 'c2c', signals, input, spectra);
    if (window) {
      const weights = taperTable(call, math, window, isReal);
      spectra = windowed(bins, spectra, weights, (a, b) => timesReal(math, math.complex, a, b));
    }
    const resized = resizedSpectra(math, signals, scaled(spectra, math, 1 / n), num, isReal);
    const lines = { ...signals, length: num };
    if (isReal) transformLines(call, math, 'c2r', lines, resized, output);
    else transformLines(call, math, 'c2c', lines, conjugated(resized, math), conjugated(output, math));
  }) as never;
}

/** The window, in the order of a spectrum's bins. */
function checkTaper(window: unknown, n: number): HostWeights | Range | undefined {
  if (window === undefined) return undefined;
  const weights = checkWindow(CALL, window, n, 'the length of a signal');
  if (weights instanceof Range || weightCount(window) !== undefined) return weights;
  return {
    key: `centred ${weights.key}`,
    make: () => weights.make().map((_, k, all) => all[(k + Math.floor(n / 2)) % n]),
  };
}

/** A real signal's bin stands for both signs of its frequency, so it gets the mean of their weights. */
function taperTable(call: Call, math: Arithmetic, window: HostWeights | Range, isReal: boolean): Range {
  const { real } = math;
  const weights =
    window instanceof Range
      ? convertedTo(CALL, 'window', window, real)
      : math.table(call, real, `taper ${window.key}`, () => window.make());
  if (!isReal) return weights;
  const n = weights.length;
  return readAlong(
    { outer: 1, inner: 1 },
    weights,
    { name: 'mean_weight', length: binCount(n), baseLength: n, maps: mirrored(n) },
    (at) => code`return ${multiply(real, add(real, at('k'), at(`(${n}u - k) % ${n}u`)), math.number(0.5))};`,
  );
}

/**
 * The spectra of `num` points that keep every frequency that both lengths have. If the shorter length is even, its
 * Nyquist bin is split between both signs on the way up, and collects both on the way down.
 */
function resizedSpectra(
  math: Arithmetic,
  signals: AxisShape,
  spectra: Range,
  num: number,
  isReal: boolean,
): Range {
  const { complex } = math;
  const n = signals.length;
  const shorter = Math.min(n, num);
  const [length, baseLength] = isReal ? [binCount(num), binCount(n)] : [num, n];
  const nyquistFactor = n < num || (n === num && !isReal) ? 0.5 : num < n && isReal ? 2 : 1;
  return readAlong(
    signals,
    spectra,
    { name: 'resize_spectrum', length, baseLength, maps: isReal ? [IDENTITY] : [IDENTITY, [1, n - num]] },
    (at) => code`var value: ${complex};
      let negative = ${num}u - k;
      if (2u * k <= ${shorter}u) { value = ${at('k')}; }
      ${!isReal && code`if (negative <= ${Math.floor(shorter / 2)}u) { value = ${add(complex, 'value', at(`${n}u - negative`))}; }`}
      if (2u * min(k, negative) == ${shorter}u) {
        value = ${timesReal(math, complex, 'value', math.number(nyquistFactor))};
      }
      return value;`,
  );
}
