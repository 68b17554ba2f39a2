/** What the estimates of power share: their options, their scaling, and the average over frames. */
import { Mapped } from '../../iterators/mapped.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { checkChoice } from '../../src/core/arguments.js';
import type { Range } from '../../src/ranges/range.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { IDENTITY, writeAlong } from '../views/along-axis.js';
import { scaled } from '../views/boundary.js';
import { add, squaredMagnitude } from './expressions.js';
import type { FrameGrid } from './frames.js';
import { medianOfLines, sumLines } from './line-statistics.js';
import {
  type FrameOptions,
  frameOptions,
  Framing,
  ShortTimeTransform,
  type SpectrumOptions,
} from './short-time.js';
import type { SignalCall, Signals } from './signal-call.js';

/** The options of every estimate of power. */
export interface PowerOptions<Out = undefined> extends FrameOptions<Out>, SpectrumOptions {
  /** `'density'`, the default, gives power per unit of `fs`. `'spectrum'` gives the power of a tone in its bin. */
  scaling?: 'density' | 'spectrum';
}

/** Options of `welch` and `csd`. */
export interface WelchOptions<Out = undefined> extends PowerOptions<Out> {
  /** How the frames are combined. The default is `'mean'`. The median resists bursts, and is corrected for its bias. */
  average?: 'mean' | 'median';
}

/** @internal The names in `WelchOptions`, except these. */
export const powerOptionsBut = (...omitted: string[]): string[] =>
  frameOptions('detrend', 'returnOnesided', 'average').filter((option) => !omitted.includes(option));

/** @internal */
export const checkAverage = (call: string, { average = 'mean' }: WelchOptions<unknown>): 'mean' | 'median' =>
  checkChoice(call, 'average', average, ['mean', 'median']);

/** @internal A complex output that stores squared magnitudes in `output`. */
export const asPower = (math: Arithmetic, output: Range): Range =>
  new Mapped(output, math.complex, { write: squaredMagnitude(math) });

/** The expected median of `count` powers of Gaussian noise, over their mean. */
function medianBias(count: number): number {
  let bias = 1;
  for (let k = 2; k < count; k += 2) bias += 1 / (k + 1) - 1 / k;
  return bias;
}

/** @internal A short-time transform whose squared magnitudes are powers. */
export class PowerTransform extends ShortTimeTransform {
  constructor(signalCall: SignalCall, options: PowerOptions<unknown>, defaultOverlap?: number) {
    const { name } = signalCall;
    const scaling = checkChoice(name, 'scaling', options.scaling ?? 'density', ['density', 'spectrum']);
    super(
      signalCall,
      new Framing(name, options, scaling === 'density' ? 'energy' : 'sum', defaultOverlap),
      options,
    );
  }

  /** The shape of one spectrum for each signal. An empty signal has an empty one. */
  estimateShape(signals: Signals): number[] {
    return signals.shapeWith(signals.length === 0 ? 0 : this.bins);
  }

  lengthOfSpectra({ outer, frames, inner }: FrameGrid): number {
    return outer * frames * this.bins * inner;
  }

  /** An output of spectra that, if they are one-sided, adds the power of each negative frequency to its positive twin. */
  folded({ inner }: FrameGrid, output: Range): Range {
    if (!this.isOnesided) return output;
    const { bins, framing } = this;
    return writeAlong(
      { outer: output.length / (bins * inner), inner },
      output,
      { name: 'fold_power', length: bins, maps: [IDENTITY] },
      (store) => code`var power = value;
        if ((k != 0u) & (2u * k != ${framing.nfft}u)) { power = ${add(output.type, 'value', 'value')}; }
        ${store('k', 'power')}`,
    );
  }

  /** Averages `powers`, which are `[outer, frames, bins, inner]`, over the frames. */
  average(
    call: Call,
    kind: 'mean' | 'median',
    { outer, frames, inner }: FrameGrid,
    powers: Range,
    output: Range,
  ): void {
    const { math } = this.signalCall;
    const lines = { outer, length: frames, inner: this.bins * inner };
    if (kind === 'mean') sumLines(call, lines, powers, scaled(output, math, 1 / frames));
    else medianOfLines(call, math, lines, powers, scaled(output, math, 1 / medianBias(frames)));
  }
}
