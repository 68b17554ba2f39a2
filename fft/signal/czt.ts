/** The z-transform at the points `a · w^-k` of a spiral, as a convolution with a chirp (Rabiner, Schafer and Rader, 1969). */
import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import { Arithmetic } from '../math/arithmetic.js';
import { complexArray, normalizedDft } from '../math/host-dft.js';
import { Convolver } from '../planning/convolver.js';
import { plannerFor } from '../planning/planner.js';
import type { ComplexLike } from '../plans/element-types.js';
import type { OutOrVector } from '../plans/result.js';
import { nextFastLen } from '../scipy/fast-lengths.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { byPosition, IDENTITY, writeAlong } from '../views/along-axis.js';
import { convertedTo } from '../views/boundary.js';
import { windowed } from './short-time.js';
import {
  checkPositive,
  checkSignals,
  type RealOf,
  type Sample,
  SIGNAL_OPTIONS,
  SignalCall,
  type SignalOptions,
  type Signals,
} from './signal-call.js';
import { cartesian, checkPolar, chirp, onUnitCircle, type Polar, power } from './spiral.js';

/** Options of `czt`. */
export interface CztOptions<Out = undefined> extends SignalOptions<Out> {
  /** How many points. The default is the length of a signal. */
  m?: number;
  /** Each point is the one before, divided by this. The default, exp(-2πi/m), spreads them round a circle. */
  w?: number | { re: number; im: number };
  /** The first point. The default is 1. */
  a?: number | { re: number; im: number };
}

/** Options of `zoomFft`. */
export interface ZoomFftOptions<Out = undefined> extends SignalOptions<Out> {
  /** How many frequencies. The default is the length of a signal. */
  m?: number;
  /** Samples per second. The default is 2, which makes 1 the Nyquist frequency. */
  fs?: number;
  /** Whether the last frequency is the end of the band. The default is false, which stops one step before it. */
  endpoint?: boolean;
}

/** The `m` points `a · w^-k`. */
interface Spiral {
  readonly m: number;
  readonly w: Polar;
  readonly a: Polar;
}

/**
 * The chirp z-transform, as `scipy.signal.czt`: element `k` is the sum of `x[j] · (a · w^-k)^-j`. By default it is the DFT.
 *
 * @example
 * const damped = czt(samples, { m: 64, a: 1.001 });
 */
export function czt<T extends Sample, Out extends Writable<ComplexLike> | undefined = undefined>(
  x: Readable<T>,
  options: CztOptions<Out> = {},
): OutOrVector<Out, Complex<RealOf<T>>> {
  const name = 'czt';
  checkOptions(name, options, ['m', 'w', 'a', ...SIGNAL_OPTIONS]);
  const { signals, m } = checkSizes(name, x, options);
  const w = options.w === undefined ? onUnitCircle(1, 0, m) : checkPolar(name, 'w', options.w);
  const a = checkPolar(name, 'a', options.a ?? 1);
  return evaluate(new SignalCall(name, { x }, options), signals, { m, w, a }) as never;
}

/**
 * The spectrum at `m` evenly spaced frequencies of a band, as `scipy.signal.zoom_fft`. A single number is a band from 0.
 *
 * @example
 * const detail = zoomFft(samples, [430, 450], { m: 200, fs: 48_000 });
 */
export function zoomFft<T extends Sample, Out extends Writable<ComplexLike> | undefined = undefined>(
  x: Readable<T>,
  band: number | readonly [from: number, to: number],
  options: ZoomFftOptions<Out> = {},
): OutOrVector<Out, Complex<RealOf<T>>> {
  const name = 'zoomFft';
  checkOptions(name, options, ['m', 'fs', 'endpoint', ...SIGNAL_OPTIONS]);
  const { signals, m } = checkSizes(name, x, options);
  const fs = checkPositive(name, 'fs', options.fs ?? 2);
  const ends: unknown[] = Array.isArray(band) ? Array.from(band) : [0, band];
  if (ends.length !== 2 || !ends.every((end) => typeof end === 'number' && Math.abs(end / fs) < 2 ** 53)) {
    const problem = `the band is ${show(band)}; pass a finite frequency or two, such as [430, 450].`;
    throw new ImpulseError('invalid-argument', name, problem);
  }
  const [from, to] = ends as number[];
  const steps = checkFlag(name, 'endpoint', options.endpoint) ? Math.max(m - 1, 1) : m;
  const spiral = { m, w: onUnitCircle(to, from, fs, steps), a: onUnitCircle(0, from, fs) };
  return evaluate(new SignalCall(name, { x }, options), signals, spiral) as never;
}

function checkSizes(call: string, x: Range, options: CztOptions<unknown>): { signals: Signals; m: number } {
  const signals = checkSignals(call, 'x', x, options);
  checkInteger(call, 'the length of a signal', signals.length, 1);
  return { signals, m: checkInteger(call, 'm', options.m ?? signals.length, 1) };
}

/** How far rounding errors may grow in f32 arithmetic, and in f64 arithmetic for a result of each precision. */
const TOLERATED_GROWTH = { inF32: 4, f32: 1e8, f64: 1e3 };

/** A direct sum of more terms than this, in emulated f64, could outlast a GPU's watchdog. */
const MAX_DIRECT_TERMS = 2 ** 28;

/**
 * Off the unit circle, a chirp spans many orders of magnitude and its convolution cancels them. The arithmetic then moves
 * to f64, and beyond that to direct sums.
 */
function evaluate(signalCall: SignalCall, signals: Signals, spiral: Spiral): Range {
  const { name } = signalCall;
  const { precision, complex } = signalCall.math;
  const growth = Math.exp(Math.abs(spiral.w.logRadius) * Math.max(signals.length, spiral.m) ** 2);
  const math = growth > TOLERATED_GROWTH.inF32 ? new Arithmetic('f64') : signalCall.math;
  const isDirect = growth > TOLERATED_GROWTH[precision === 'f32' ? 'f32' : 'f64'];
  if (isDirect && signals.outer * signals.inner * signals.length * spiral.m > MAX_DIRECT_TERMS) {
    const problem = `w is too far from the unit circle for ${signals.length} samples and ${spiral.m} points; bring its magnitude nearer to 1, or pass fewer.`;
    throw new ImpulseError('unsupported', name, problem);
  }
  return signalCall.produce(complex, signals.shapeWith(spiral.m), (call, out) => {
    const terms = 4 * (signals.length + spiral.m) ** 3;
    const [input, output] = signalCall.withHeadroom(call, terms, signalCall.input('x', complex), out);
    const [from, to] = [input, output].map((range) => convertedTo(name, 'x', range, math.complex));
    (isDirect ? sumDirectly : convolveWithChirp)(call, math, signals, spiral, from, to);
  });
}

const keyOf = (...numbers: Polar[]): string =>
  numbers.map(({ logRadius, angle }) => `${logRadius} ${angle}`).join();

/** Since `jk = (j² + k² - (k - j)²) / 2`, the transform is a convolution between two multiplications. */
function convolveWithChirp(
  call: Call,
  math: Arithmetic,
  signals: Signals,
  { m, w, a }: Spiral,
  input: Range,
  output: Range,
): void {
  const { outer, length: n, inner } = signals;
  const period = nextFastLen(n + m - 1);
  const table = (key: string, make: () => Float64Array): Range =>
    math.table(call, math.complex, `czt ${key}`, make);
  const before = table(`before ${n} ${keyOf(w, a)}`, () =>
    complexArray(n, (j) => cartesian(power(a, -j), chirp(w, j))),
  );
  const after = table(`after ${m} ${keyOf(w)}`, () => complexArray(m, (k) => cartesian(chirp(w, k))));
  const filter = table(`filter ${n} ${m} ${keyOf(w)}`, () => {
    const inverse = power(w, -1);
    const taps = complexArray(period, (k) =>
      k < m ? cartesian(chirp(inverse, k)) : period - k < n ? cartesian(chirp(inverse, period - k)) : [0, 0],
    );
    return normalizedDft(taps).map((part) => part * period);
  });

  const convolver = new Convolver(plannerFor(call.name, call.runtime), math, {
    real: false,
    axes: [1],
    shape: [outer, period, inner],
    inputShape: [outer, n, inner],
    kernelShape: [1, period, 1],
    outputShape: [outer, m, inner],
    outputStart: [0, 0, 0],
  });
  const modulated = windowed(signals, input, before, (value, factor) => math.multiply(value, factor));
  const demodulated = writeAlong(
    signals,
    output,
    { name: 'demodulate', length: m, maps: [IDENTITY] },
    (store) => store('k', math.multiply('value', code`${byPosition(signals, m, after)}(k)`)),
  );
  convolver.run(new PlanExecution(call), modulated, filter, demodulated);
}

/** Evaluates each point's polynomial by Horner's rule. */
function sumDirectly(
  call: Call,
  math: Arithmetic,
  { length: n, inner }: Signals,
  { m, w, a }: Spiral,
  input: Range,
  output: Range,
): void {
  const ratios = math.table(call, math.complex, `czt ratios ${m} ${keyOf(w, a)}`, () =>
    complexArray(m, (k) => cartesian(power(a, -1), power(w, k))),
  );
  const [samples, points, stride] = [uint('samples', n), uint('points', m), uint('stride', inner)];
  const statements = code`
    let ratio = ${ratios}(i / ${stride} % ${points});
    let start = i / ${stride} / ${points} * ${samples} * ${stride} + i % ${stride};
    var sum: ${math.complex};
    for (var j = ${samples}; j > 0u; j--) {
      sum = ${math.add(math.multiply('sum', 'ratio'), code`${input}(start + (j - 1u) * ${stride})`)};
    }
    ${output.store}(i, sum);`;
  withWorkEach(call, n * termWork(math.precision), () => {
    forEachIndex(call, output, statements, (first, end) => [
      [input, Math.floor(first / (m * inner)) * n * inner, Math.ceil(end / (m * inner)) * n * inner],
      [output, first, end],
    ]);
  });
}
