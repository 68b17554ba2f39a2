/** The spectra of windowed frames, from which `stft` and every spectral estimate are made. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import { checkChoice, checkFlag, checkInteger } from '../../src/core/arguments.js';
import { ImpulseError } from '../../src/core/errors.js';
import type { Range } from '../../src/ranges/range.js';
import { binCount } from '../solvers/problem.js';
import { type AxisShape, byPosition, padded } from '../views/along-axis.js';
import { scaled } from '../views/boundary.js';
import { packedInMemory, Paired } from '../views/packed.js';
import { frameMeans, withoutMean, withoutSlope } from './detrend.js';
import { timesReal } from './expressions.js';
import { FrameWindow, weightCount, type WindowInput, type WindowNorm } from './frame-window.js';
import { type FrameGrid, frameLines, framesOf, lineCoordinates, packedFramesOf } from './frames.js';
import {
  checkPositive,
  SIGNAL_OPTIONS,
  type SignalCall,
  type SignalOptions,
  transformLines,
} from './signal-call.js';

/** The options that cut signals into frames. */
export interface FrameOptions<Out = undefined> extends SignalOptions<Out> {
  /** Samples per second, by which a density is divided. The default is 1. */
  fs?: number;
  /** A window's name or its weights. The default is `'hann'`, and `['tukey', 0.25]` for `spectrogram`. */
  window?: WindowInput;
  /** Samples in a frame. The default is the number of weights given, or else 256. */
  nperseg?: number;
  /** Samples that neighbouring frames share. The default is half a frame, and an eighth for `spectrogram`. */
  noverlap?: number;
  /** The length to which each frame is padded with zeros. The default is `nperseg`. */
  nfft?: number;
}

/** The options that turn frames into spectra. */
export interface SpectrumOptions {
  /** Removes each frame's mean or its least-squares line. The default is `'constant'`, and `false` for `stft`. */
  detrend?: 'constant' | 'linear' | false;
  /** Whether to leave out the negative frequencies. The default is true for real signals. Complex ones keep all. */
  returnOnesided?: boolean;
}

/** @internal */
export const frameOptions = (...more: string[]): string[] => [
  ...['fs', 'window', 'nperseg', 'noverlap', 'nfft', 'scaling'],
  ...more,
  ...SIGNAL_OPTIONS,
];

/** @internal The checked `FrameOptions`. */
export class Framing {
  readonly size: number;
  readonly hop: number;
  readonly nfft: number;
  readonly window: FrameWindow;
  /** What each spectrum is divided by. */
  readonly divisor: number;

  constructor(
    call: string,
    { fs = 1, window = 'hann', nperseg, noverlap, nfft }: FrameOptions<unknown>,
    norm: WindowNorm,
    defaultOverlap = 1 / 2,
  ) {
    const size = checkInteger(call, 'nperseg', nperseg ?? weightCount(window) ?? 256, 1);
    this.size = size;
    this.window = new FrameWindow(call, window, size, norm);
    this.hop =
      size - checkInteger(call, 'noverlap', noverlap ?? Math.floor(size * defaultOverlap), 0, size - 1);
    this.nfft = checkInteger(call, 'nfft', nfft ?? size, size);
    checkPositive(call, 'fs', fs);
    this.divisor = this.window.gain * (norm === 'energy' ? Math.sqrt(fs) : 1);
  }

  /** The whole frames of `signals`, of which there must be one unless they are empty. */
  wholeFrames(call: string, { outer, length, inner }: AxisShape): FrameGrid {
    const { size, hop } = this;
    if (length > 0 && length < size) {
      const problem = `a signal has ${length} samples but a frame has ${size}; pass an nperseg of at most ${length}.`;
      throw new ImpulseError('length-mismatch', call, problem);
    }
    const frames = length === 0 ? 0 : Math.floor((length - size) / hop) + 1;
    return { outer, length, inner, frames, size, hop, margin: 0 };
  }
}

/** @internal Transforms frames with checked options. */
export class ShortTimeTransform {
  readonly isOnesided: boolean;
  readonly bins: number;
  private readonly detrend: SpectrumOptions['detrend'];

  constructor(
    protected readonly signalCall: SignalCall,
    readonly framing: Framing,
    { detrend = 'constant', returnOnesided = signalCall.isReal }: SpectrumOptions,
  ) {
    const { name, isReal } = signalCall;
    this.detrend = checkChoice(name, 'detrend', detrend, ['constant', 'linear', false] as const);
    this.isOnesided = checkFlag(name, 'returnOnesided', returnOnesided);
    if (this.isOnesided && !isReal) {
      const problem = 'returnOnesided is true, but a complex signal has no one-sided spectrum; leave it out.';
      throw new ImpulseError('type-mismatch', name, problem);
    }
    this.bins = this.isOnesided ? binCount(framing.nfft) : framing.nfft;
  }

  /** Stores the scaled spectra of the input called `name` in `output`, as `[outer, frames, bins, inner]`. */
  run(call: Call, name: string, grid: FrameGrid, output: Range): void {
    const { signalCall, isOnesided } = this;
    const { math } = signalCall;
    const { nfft, divisor } = this.framing;
    const lines = { ...frameLines(grid), length: nfft };
    checkInteger(call.name, 'the number of samples in all frames', lines.outer * nfft * lines.inner);
    const input = signalCall.input(name, isOnesided ? math.real : math.complex);
    // An odd extension can triple a sample, and removing a trend can do so again.
    const [signals, spectra] = signalCall.withHeadroom(call, 16 * nfft, input, output);
    const frames = this.prepared(call, signals, grid);
    transformLines(call, math, isOnesided ? 'r2c' : 'c2c', lines, frames, scaled(spectra, math, 1 / divisor));
  }

  /** The frames: detrended, windowed and padded. */
  private prepared(call: Call, signals: Range, grid: FrameGrid): Range {
    const { math } = this.signalCall;
    const { window, size, nfft } = this.framing;
    const lines = frameLines(grid);
    const means = this.detrend && frameMeans(call, math, signals, grid);
    const weights = !window.isFlat && window.table(call, math);

    let frames = framesOf(signals, grid);
    if (means) frames = withoutMean(lines, frames, means);
    if (this.detrend === 'linear' && size > 1) frames = withoutSlope(call, math, lines, frames);
    if (weights) frames = windowed(lines, frames, weights, (a, b) => timesReal(math, signals.type, a, b));
    frames = padded(lines, frames, nfft, size);

    // A real transform takes its samples in pairs. Preparing them as pairs halves the loads.
    let pairs = this.detrend !== 'linear' && nfft % 2 === 0 && packedFramesOf(signals, grid, math.complex);
    const weightPairs = weights && packedInMemory(weights, math.complex);
    if (!pairs || weightPairs === undefined) return frames;
    const halved = { ...lines, length: size / 2 };
    if (means) pairs = withoutMean(halved, pairs, means);
    if (weightPairs) pairs = windowed(halved, pairs, weightPairs, (a, b) => code`${a} * ${b}`);
    return new Paired(frames, padded(halved, pairs, nfft / 2, size / 2));
  }
}

/** @internal Each line of `frames` times `weights`. */
export function windowed(
  lines: AxisShape,
  frames: Range,
  weights: Range,
  times: (value: Part, weight: Part) => Part,
): Range {
  const weight = code`${byPosition(lines, lines.length, weights)}(${lineCoordinates(lines).position})`;
  return new Computed('windowed', frames.type, frames, {
    load: times(code`${frames}(i)`, weight),
    reach: (first, end) => [[frames, first, end]],
  });
}
