import { map, mapOutput } from '../../iterators/map.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { checkChoice, checkOptions } from '../../src/core/arguments.js';
import { magnitude, phase } from '../../src/functors/complex-functions.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { FloatType } from '../../src/types/number-types.js';
import type { OutOrVector } from '../plans/result.js';
import { frameLines } from './frames.js';
import { asPower, type PowerOptions, powerOptionsBut, PowerTransform } from './power.js';
import { checkSignals, type RealOf, type Sample, SignalCall } from './signal-call.js';
import { unwrap } from './unwrap.js';

type SpectrogramMode = 'psd' | 'complex' | 'magnitude' | 'angle' | 'phase';

/** Options of `spectrogram`. */
export interface SpectrogramOptions<
  Out = undefined,
  Mode extends SpectrogramMode = SpectrogramMode,
> extends PowerOptions<Out> {
  /** What to keep of each bin. The default, `'psd'`, is its power. `'phase'` is its angle, unwrapped along frequency. */
  mode?: Mode;
}

/**
 * The spectra of consecutive frames, as `scipy.signal.spectrogram`, but stored frame by frame. In the result,
 * `[frames, bins]` takes the place of the axis of time.
 *
 * @example
 * const power = spectrogram(samples, { fs: 48_000, window: 'hann', nperseg: 512, noverlap: 384 });
 */
export function spectrogram<
  T extends Sample,
  Out extends Writable<Sample> | undefined = undefined,
  Mode extends SpectrogramMode = 'psd',
>(
  x: Readable<T>,
  options: SpectrogramOptions<Out, Mode> = {},
): OutOrVector<Out, Mode extends 'complex' ? Complex<RealOf<T>> : RealOf<T>> {
  const name = 'spectrogram';
  checkOptions(name, options, [...powerOptionsBut('average'), 'mode']);
  const signals = checkSignals(name, 'x', x, options);
  const mode = checkChoice<SpectrogramMode>(name, 'mode', options.mode ?? 'psd', [
    'psd',
    'complex',
    'magnitude',
    'angle',
    'phase',
  ]);
  const signalCall = new SignalCall(name, { x }, options);
  const { math } = signalCall;
  const { window = ['tukey', 0.25] } = options;
  const transform = new PowerTransform(signalCall, { ...options, window }, 1 / 8);
  const grid = transform.framing.wholeFrames(name, signals);
  const shape = signals.shapeWith(grid.frames, transform.bins);

  return signalCall.produce(mode === 'complex' ? math.complex : math.real, shape, (call, out) => {
    const transformInto = (spectra: Range): void => {
      transform.run(call, 'x', grid, spectra);
    };
    if (mode === 'complex') transformInto(out);
    else if (mode === 'psd') transformInto(asPower(math, transform.folded(grid, out)));
    else if (mode === 'magnitude') transformInto(mapOutput(out as Writable<FloatType>, magnitude));
    else {
      // Angles get a pass of their own, since a transform would hold dozens of copies of their loops.
      const spectra = call.scratch(math.complex as Complex<FloatType>, out.length);
      const angles = mode === 'phase' ? call.scratch(math.real, out.length) : out;
      transformInto(spectra);
      moveElements(call, map(spectra, phase), angles, angles);
      if (mode === 'phase') unwrap(call, math, { ...frameLines(grid), length: transform.bins }, angles, out);
    }
  }) as never;
}
