import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { NumberType } from '../../src/types/number-types.js';
import type { OutOrVector } from '../plans/result.js';
import {
  asPower,
  checkAverage,
  type PowerOptions,
  powerOptionsBut,
  PowerTransform,
  type WelchOptions,
} from './power.js';
import { checkSignals, type RealOf, type Sample, SignalCall } from './signal-call.js';

/** Options of `periodogram`. Its default window is `'boxcar'`, and an `nfft` below the signal's length cuts the signal. */
export type PeriodogramOptions<Out = undefined> = Omit<PowerOptions<Out>, 'nperseg' | 'noverlap'>;

/**
 * The power spectrum, averaged over overlapping frames, as `scipy.signal.welch`. `rfftfreq(nfft, { d: 1 / fs })` gives
 * its frequencies.
 *
 * @example
 * const density = welch(samples, { fs: 48_000, nperseg: 512 });
 */
export function welch<T extends Sample, Out extends Writable<NumberType> | undefined = undefined>(
  x: Readable<T>,
  options: WelchOptions<Out> = {},
): OutOrVector<Out, RealOf<T>> {
  const name = 'welch';
  checkOptions(name, options, powerOptionsBut());
  const signals = checkSignals(name, 'x', x, options);
  const average = checkAverage(name, options);
  const signalCall = new SignalCall(name, { x }, options);
  const { math } = signalCall;
  const transform = new PowerTransform(signalCall, options);
  const grid = transform.framing.wholeFrames(name, signals);
  return signalCall.produce(math.real, transform.estimateShape(signals), (call, out) => {
    const powers = call.scratch(math.real, transform.lengthOfSpectra(grid));
    transform.run(call, 'x', grid, asPower(math, powers));
    transform.average(call, average, grid, powers, transform.folded(grid, out));
  }) as never;
}

/**
 * The power spectrum of each whole signal, as `scipy.signal.periodogram`.
 *
 * @example
 * const power = periodogram(samples, { window: 'flattop', scaling: 'spectrum' });
 */
export function periodogram<T extends Sample, Out extends Writable<NumberType> | undefined = undefined>(
  x: Readable<T>,
  options: PeriodogramOptions<Out> = {},
): OutOrVector<Out, RealOf<T>> {
  const name = 'periodogram';
  checkOptions(name, options, powerOptionsBut('nperseg', 'noverlap', 'average'));
  const signals = checkSignals(name, 'x', x, options);
  const { window = 'boxcar', nfft = signals.length || 1 } = options;
  const nperseg = Math.min(checkInteger(name, 'nfft', nfft, 1), signals.length || 1);
  const signalCall = new SignalCall(name, { x }, options);
  const { math } = signalCall;
  const transform = new PowerTransform(signalCall, { ...options, window, nperseg, noverlap: 0 });
  const grid = { ...transform.framing.wholeFrames(name, signals), frames: Math.min(signals.length, 1) };
  return signalCall.produce(math.real, transform.estimateShape(signals), (call, out) => {
    transform.run(call, 'x', grid, asPower(math, transform.folded(grid, out)));
  }) as never;
}
