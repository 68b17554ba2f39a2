import { checkChoice, checkFlag, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError } from '../../src/core/errors.js';
import type { Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import type { OutOrVector } from '../plans/result.js';
import type { Extension, FrameGrid } from './frames.js';
import {
  type FrameOptions,
  frameOptions,
  Framing,
  ShortTimeTransform,
  type SpectrumOptions,
} from './short-time.js';
import { checkSignals, type Sample, SignalCall } from './signal-call.js';

/** The options that `stft` and `istft` must agree on. */
export interface ShortTimeOptions<Out = undefined> extends FrameOptions<Out> {
  /**
   * Extends the signal by half a frame at each end, so that the first frame is centred on its start. The default is
   * `true`, which means `'zeros'`.
   */
  boundary?: boolean | 'zeros' | 'even' | 'odd' | 'constant';
  /** `'spectrum'`, the default, divides by the sum of the window. With `'psd'`, squared magnitudes are densities. */
  scaling?: 'spectrum' | 'psd';
}

/** Options of `stft`. */
export interface StftOptions<Out = undefined> extends ShortTimeOptions<Out>, SpectrumOptions {
  /** Whether zeros complete a last, partial frame. The default is true. */
  padded?: boolean;
}

/** @internal */
export function checkShortTime(
  call: string,
  options: ShortTimeOptions<unknown>,
): { framing: Framing; margin: number; extension: Extension } {
  const { boundary = true, scaling = 'spectrum' } = options;
  checkChoice(call, 'boundary', boundary, [true, false, 'zeros', 'even', 'odd', 'constant']);
  checkChoice(call, 'scaling', scaling, ['spectrum', 'psd']);
  const framing = new Framing(call, options, scaling === 'psd' ? 'energy' : 'sum');
  return {
    framing,
    margin: boundary ? Math.floor(framing.size / 2) : 0,
    extension: typeof boundary === 'string' ? boundary : 'zeros',
  };
}

/**
 * The spectra of overlapping, windowed frames, as `scipy.signal.stft`, but stored frame by frame. In the result,
 * `[frames, bins]` takes the place of the axis of time.
 *
 * @example
 * const spectra = stft(samples, { nperseg: 1024, noverlap: 768 });
 */
export function stft<T extends Sample, Out extends Writable<ComplexLike> | undefined = undefined>(
  x: Readable<T>,
  options: StftOptions<Out> = {},
): OutOrVector<Out, Complex<ComputedIn<T>>> {
  const name = 'stft';
  checkOptions(name, options, frameOptions('boundary', 'padded', 'detrend', 'returnOnesided'));
  const signals = checkSignals(name, 'x', x, options);
  const { framing, margin, extension } = checkShortTime(name, options);
  const { length } = signals;
  if ((extension === 'even' || extension === 'odd') && length > 0 && length <= margin) {
    const problem = `boundary '${extension}' mirrors ${margin} samples, but a signal has only ${length - 1} beside its end; pass a smaller nperseg.`;
    throw new ImpulseError('length-mismatch', name, problem);
  }
  const { size, hop } = framing;
  const hops = (length + 2 * margin - size) / hop;
  const frames = checkFlag(name, 'padded', options.padded ?? true)
    ? Math.max(Math.ceil(hops) + 1, 1)
    : Math.max(Math.floor(hops) + 1, 0);
  const grid: FrameGrid = { ...signals, frames: length === 0 ? 0 : frames, size, hop, margin, extension };

  const signalCall = new SignalCall(name, { x }, options);
  const transform = new ShortTimeTransform(signalCall, framing, {
    ...options,
    detrend: options.detrend ?? false,
  });
  return signalCall.produce(
    signalCall.math.complex,
    signals.shapeWith(grid.frames, transform.bins),
    (call, out) => {
      transform.run(call, 'x', grid, out);
    },
  ) as never;
}
