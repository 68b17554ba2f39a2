/** Spectral estimates of two signals. */
import { atSameIndex, Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { Prefix } from '../../iterators/slice.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { checkOptions } from '../../src/core/arguments.js';
import type { Range, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { ComplexLike } from '../plans/element-types.js';
import type { OutOrVector } from '../plans/result.js';
import { conjugated } from '../views/along-axis.js';
import { add, multiply, squaredMagnitude } from './expressions.js';
import type { FrameGrid } from './frames.js';
import {
  checkAverage,
  type PowerOptions,
  powerOptionsBut,
  PowerTransform,
  type WelchOptions,
} from './power.js';
import { checkSignals, type RealOf, type Sample, SignalCall } from './signal-call.js';

/** Options of `coherence`. */
export type CoherenceOptions<Out = undefined> = Omit<PowerOptions<Out>, 'scaling' | 'returnOnesided'>;

/** Two inputs of one shape, or two single signals, of which the shorter is padded with zeros. */
class SignalPair {
  readonly signalCall: SignalCall;
  readonly transform: PowerTransform;
  readonly resultShape: number[];
  /** The frames of the longer input. */
  readonly grid: FrameGrid;
  readonly lengths: Record<'x' | 'y', number>;

  constructor(name: string, inputs: Record<'x' | 'y', Range>, options: PowerOptions<Range | undefined>) {
    const [x, y] = [checkSignals(name, 'x', inputs.x, options), checkSignals(name, 'y', inputs.y, options)];
    const [shorter, longer] = x.length < y.length ? [x, y] : [y, x];
    this.signalCall = new SignalCall(name, inputs, options);
    this.transform = new PowerTransform(this.signalCall, options);
    this.grid = this.transform.framing.wholeFrames(name, longer);
    this.resultShape = this.transform.estimateShape(shorter);
    this.lengths = { x: x.length, y: y.length };
  }

  spectra(call: Call, input: 'x' | 'y'): Range {
    const { transform, grid } = this;
    const spectra = call.scratch(this.signalCall.math.complex, transform.lengthOfSpectra(grid));
    transform.run(call, input, { ...grid, length: this.lengths[input] }, spectra);
    return spectra;
  }
}

function crossPowers(math: Arithmetic, x: Range, y: Range): Range {
  const conjugates = conjugated(x, math);
  const load = math.multiply(code`${conjugates}(i)`, code`${y}(i)`);
  return new Computed('cross_powers', math.complex, x, { load, reach: atSameIndex(conjugates, y) });
}

/**
 * The cross spectrum, averaged over overlapping frames, as `scipy.signal.csd`. The spectrum of `x` is the conjugated one.
 *
 * @example
 * const cross = csd(input, response, { nperseg: 512 });
 */
export function csd<
  A extends Sample,
  B extends Sample,
  Out extends Writable<ComplexLike> | undefined = undefined,
>(x: Readable<A>, y: Readable<B>, options: WelchOptions<Out> = {}): OutOrVector<Out, Complex<RealOf<A | B>>> {
  checkOptions('csd', options, powerOptionsBut());
  const average = checkAverage('csd', options);
  const pair = new SignalPair('csd', { x, y }, options);
  const { signalCall, transform, grid } = pair;
  const { math } = signalCall;
  return signalCall.produce(math.complex, pair.resultShape, (call, out) => {
    const powers = crossPowers(math, pair.spectra(call, 'x'), pair.spectra(call, 'y'));
    transform.average(call, average, grid, powers, transform.folded(grid, out));
  }) as never;
}

/**
 * The share of the power of `y` that a linear filter of `x` explains at each frequency, from 0 to 1, as
 * `scipy.signal.coherence`.
 *
 * @example
 * const explained = coherence(input, response, { nperseg: 512 });
 */
export function coherence<
  A extends Sample,
  B extends Sample,
  Out extends Writable<NumberType> | undefined = undefined,
>(x: Readable<A>, y: Readable<B>, options: CoherenceOptions<Out> = {}): OutOrVector<Out, RealOf<A | B>> {
  const name = 'coherence';
  checkOptions(name, options, powerOptionsBut('scaling', 'returnOnesided', 'average'));
  const pair = new SignalPair(name, { x, y }, options);
  const { signalCall, transform, grid, lengths } = pair;
  const { math } = signalCall;
  const { real, complex } = math;
  return signalCall.produce(real, pair.resultShape, (call, out) => {
    const mean = (frames: FrameGrid, powers: Range): Range => {
      const means = call.scratch(powers.type, out.length);
      transform.average(call, 'mean', frames, powers, means);
      return means;
    };
    // The power of the shorter signal comes from its own whole frames, which are the first ones.
    const meanPower = (length: number, spectra: Range): Range => {
      const own = transform.framing.wholeFrames(name, { ...grid, length });
      const kept = new Prefix(spectra, { length: transform.lengthOfSpectra(own) });
      return mean(own, new Mapped(kept, real, { read: squaredMagnitude(math) }));
    };
    const [ofX, ofY] = [pair.spectra(call, 'x'), pair.spectra(call, 'y')];
    const means = [
      mean(grid, crossPowers(math, ofX, ofY)),
      meanPower(lengths.x, ofX),
      meanPower(lengths.y, ofY),
    ];
    // Dividing first keeps the fourth powers of the signals from overflowing.
    const share = (part: string) =>
      multiply(real, math.onReals('divides', part, 'x_power'), math.onReals('divides', part, 'y_power'));
    const ratio = fn('coherence')`(cross_power: ${complex}, x_power: ${real}, y_power: ${real}) -> ${real} {
      return ${add(real, share('cross_power.x'), share('cross_power.y'))};
    }`;
    const load = code`${ratio}(${means[0]}(i), ${means[1]}(i), ${means[2]}(i))`;
    moveElements(
      call,
      new Computed('coherence', real, out, { load, reach: atSameIndex(...means) }),
      out,
      out,
    );
  }) as never;
}
