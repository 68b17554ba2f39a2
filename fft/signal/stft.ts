/** Short-time transforms of real signals, with the conventions of `scipy.signal.stft`, but stored frame by frame. */
import { hullOf } from '../../iterators/as-strided.js';
import { Computed } from '../../iterators/computed.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { type Call, runCall } from '../../src/call/call.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Range, Reach, Readable, Writable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import { comesBefore } from '../../src/types/order.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part } from '../../src/codegen/source.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import { Arithmetic, precisionOf } from '../math/arithmetic.js';
import { PlanExecution } from '../solvers/plan-execution.js';
import { plannerFor } from '../planning/planner.js';
import { binCount } from '../solvers/problem.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { type OutOptions, type OutOrVector, produce, runtimeFor } from '../plans/result.js';
import { shapeOf } from '../views/shapes.js';
import { cropped } from '../views/along-axis.js';
import { convertedTo, scaled } from '../views/boundary.js';
import { needsHeadroom, withHeadroom } from '../views/headroom.js';
import { CheckedLayout } from '../views/layout.js';
import { type WindowSpec, windowValues } from './windows.js';

/** Options of `istft`. Give it those that `stft` had. */
export interface IstftOptions<Out = undefined> extends OutOptions<Out> {
  /** A window's name or its weights. The default is `'hann'`. */
  window?: WindowSpec | ArrayLike<number>;
  /** Samples in a frame. The default is the number of weights given, or else 256. */
  nperseg?: number;
  /** Samples that neighbouring frames share. The default is half a frame. */
  noverlap?: number;
  /** The length to which each frame is padded with zeros. The default is `nperseg`. */
  nfft?: number;
  /** Whether the signal has half a frame of zeros at each end, so that the first frame is centred on its start. The default is true. */
  boundary?: boolean;
}

/** Options of `stft`. */
export interface StftOptions<Out = undefined> extends IstftOptions<Out> {
  /** Whether zeros complete a last, partial frame. The default is true. */
  padded?: boolean;
}

const FRAMING_OPTIONS = ['window', 'nperseg', 'noverlap', 'nfft', 'boundary', 'out', 'on'];

/** The weights, if `window` is not a window's name. */
function weightsIn(call: string, window: unknown): Float64Array | undefined {
  if (typeof (window as ArrayLike<unknown> | null)?.[0] !== 'number') return undefined;
  return Float64Array.from(window as ArrayLike<number>, (weight, k) => {
    if (Number.isFinite(weight)) return weight;
    throw new ImpulseError('invalid-argument', call, `window[${k}] is ${show(weight)}; pass finite numbers.`);
  });
}

/** The transforms do not depend on a window's scale. A power of two brings it near 1, where its products and squares fit. */
function nearUnity(weights: Float64Array): Float64Array {
  const largest = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const unit = 2 ** Math.min(Math.round(Math.log2(largest || 1)), 1023);
  return weights.map((weight) => weight / unit);
}

class Framing {
  readonly weights: Float64Array;
  readonly size: number;
  readonly hop: number;
  readonly nfft: number;
  readonly margin: number;
  readonly weightSum: number;

  constructor(
    call: string,
    { window = 'hann', nperseg, noverlap, nfft, boundary = true }: IstftOptions<unknown>,
  ) {
    const given = weightsIn(call, window);
    this.size = checkInteger(call, 'nperseg', nperseg ?? given?.length ?? 256, 1);
    this.weights = nearUnity(given ?? windowValues(call, window, this.size));
    if (this.weights.length !== this.size) {
      throw new ImpulseError(
        'length-mismatch',
        call,
        `window has ${this.weights.length} weights but nperseg is ${this.size}; make them agree.`,
      );
    }
    this.weightSum = this.weights.reduce((sum, weight) => sum + weight, 0);
    if (!Number.isFinite(1 / this.weightSum)) {
      throw new ImpulseError(
        'invalid-argument',
        call,
        `the window’s weights sum to ${this.weightSum}; spectra are divided by that sum, so it cannot be zero.`,
      );
    }
    this.hop =
      this.size - checkInteger(call, 'noverlap', noverlap ?? Math.floor(this.size / 2), 0, this.size - 1);
    this.nfft = checkInteger(call, 'nfft', nfft ?? this.size, this.size);
    this.margin = checkFlag(call, 'boundary', boundary) ? Math.floor(this.size / 2) : 0;
  }

  table(call: Call, math: Arithmetic): Range {
    return math.table(call, math.real, `window ${this.weights.join()}`, () => this.weights);
  }
}

/**
 * The spectra of overlapping, windowed frames of a real signal, each divided by the sum of the window. The result is
 * `[frames, nfft / 2 + 1]`.
 *
 * @example
 * const spectra = stft(samples, { nperseg: 1024, noverlap: 768 });
 */
export function stft<T extends NumberType, Out extends Writable<ComplexLike> | undefined = undefined>(
  x: Readable<T>,
  options: StftOptions<Out> = {},
): OutOrVector<Out, Complex<ComputedIn<T>>> {
  const name = 'stft';
  checkOptions(name, options, [...FRAMING_OPTIONS, 'padded']);
  shapeOf(name, 'x', x, 'shape', undefined);
  const framing = new Framing(name, options);
  const { size, hop, nfft, margin } = framing;
  const round = checkFlag(name, 'padded', options.padded ?? true) ? Math.ceil : Math.floor;
  const frames = x.length === 0 ? 0 : Math.max(round((x.length + 2 * margin - size) / hop) + 1, round(0.5));
  const length = checkInteger(name, 'the number of samples in all frames', frames * nfft);
  const runtime = runtimeFor(name, { x }, options);
  const math = new Arithmetic(precisionOf(x.type, options.out?.type));
  const signal = convertedTo(name, 'x', x, math.real);
  const bins = new CheckedLayout(name, 'out', frames, [binCount(nfft)]);

  return produce(name, runtime, math.complex, bins.length, options.out, (result) => {
    const out = convertedTo(name, 'out', bins.view(name, result), math.complex);
    runCall(name, { reads: { x }, writes: { out }, replaces: true, on: options.on }, (call) => {
      if (frames === 0) return;
      const [[samples], spectra] = needsHeadroom(math, x.type)
        ? withHeadroom(call, math, 2 * nfft, [signal], out)
        : [[signal], out];
      const windowed = fn('load_windowed')`(i: u32) -> ${math.real} {
        let k = i % ${nfft}u;
        let sample = i / ${nfft}u * ${uint('hop', hop)} + k - ${uint('margin', margin)};
        var value: ${math.real};
        if ((k < ${size}u) & (sample < ${uint('samples', x.length)})) {
          value = ${math.onReals('multiplies', code`${samples}(sample)`, code`${framing.table(call, math)}(k)`)};
        }
        return value;
      }`;
      const solution = plannerFor(name, runtime).solve({
        kind: 'r2c',
        outer: frames,
        length: nfft,
        inner: 1,
        precision: math.precision,
      });
      const reach = (first: number, end: number): Reach[] => {
        const [from, to] = hullOf(
          [
            { size: frames, stride: hop },
            { size: nfft, stride: 1 },
          ],
          -margin,
          first,
          end,
        );
        return [[samples, from, to]];
      };
      const input = new Computed('frames', math.real, { length }, { load: code`${windowed}(i)`, reach });
      solution.run(new PlanExecution(call), input, scaled(spectra, math, 1 / framing.weightSum));
    });
  }) as never;
}

/** The signal whose `stft`, with the same options, is nearest to `spectra`. It may end with some of the padding. */
export function istft<T extends ComplexLike, Out extends Writable<NumberType> | undefined = undefined>(
  spectra: Readable<T>,
  options: IstftOptions<Out> = {},
): OutOrVector<Out, ComputedIn<T>> {
  const name = 'istft';
  checkOptions(name, options, FRAMING_OPTIONS);
  shapeOf(name, 'spectra', spectra, 'shape', undefined);
  const framing = new Framing(name, options);
  const { weights, size, hop, nfft, margin } = framing;
  const frames = spectra.length / binCount(nfft);
  if (!Number.isInteger(frames)) {
    throw new ImpulseError(
      'length-mismatch',
      name,
      `spectra has ${spectra.length} bins, not whole frames of ${binCount(nfft)}; pass the options that stft had.`,
    );
  }
  const coverage = new Float64Array(hop);
  weights.forEach((weight, k) => (coverage[k % hop] += weight ** 2));
  if (coverage.some((sum) => sum <= NEGLIGIBLE)) {
    throw new ImpulseError(
      'invalid-argument',
      name,
      `where frames share ${size - hop} samples, the window gives some samples no weight; pass a larger noverlap.`,
    );
  }
  const runtime = runtimeFor(name, { spectra }, options);
  const math = new Arithmetic(precisionOf(spectra.type, options.out?.type));
  const input = convertedTo(name, 'spectra', spectra, math.complex);
  const signal = new CheckedLayout(name, 'out', 1, [
    frames === 0 ? 0 : size + (frames - 1) * hop - 2 * margin,
  ]);

  return produce(name, runtime, math.real, signal.length, options.out, (result) => {
    const out = convertedTo(name, 'out', signal.view(name, result), math.real);
    runCall(name, { reads: { spectra }, writes: { out }, replaces: true, on: options.on }, (call) => {
      const problem = {
        kind: 'c2r',
        outer: frames,
        length: nfft,
        inner: 1,
        precision: math.precision,
      } as const;
      const job = new PlanExecution(call);
      job.borrow(math.real, frames * size, (segments) => {
        if (frames === 0) return;
        const overlap = Math.ceil(size / hop);
        const [[bins], samples] = needsHeadroom(math, spectra.type)
          ? withHeadroom(call, math, 2 * nfft * overlap, [input], out)
          : [[input], out];
        plannerFor(name, runtime)
          .solve(problem)
          .run(job, bins, cropped(problem, scaled(segments, math, framing.weightSum / nfft), nfft, size));
        withWorkEach(call, overlap * termWork(math.precision), () => {
          moveElements(call, overlapAdded(call, math, framing, segments, out.length), samples, out);
        });
      });
    });
  }) as never;
}

const NEGLIGIBLE = 1e-10;

/** Each sample gathers from the frames that hold it, so nothing races and the order of the sum is fixed. */
function overlapAdded(
  call: Call,
  math: Arithmetic,
  framing: Framing,
  segments: Range,
  length: number,
): Range {
  const [size, hop] = [uint('size', framing.size), uint('hop', framing.hop)];
  const addProduct = (sum: string, a: string, b: string): Part =>
    code`${sum} = ${math.onReals('plus', sum, math.onReals('multiplies', a, b))};`;
  const gather = fn('overlap_add')`(i: u32) -> ${math.real} {
    let sample = i + ${uint('margin', framing.margin)};
    var sum: ${math.real};
    var norm: ${math.real};
    let end = min(sample / ${hop} + 1u, ${uint('frames', segments.length / framing.size)});
    for (var frame = (max(sample + ${hop}, ${size}) - ${size}) / ${hop}; frame < end; frame++) {
      let k = sample - frame * ${hop};
      let weight = ${framing.table(call, math)}(k);
      let value = ${segments}(frame * ${size} + k);
      ${addProduct('sum', 'weight', 'value')}
      ${addProduct('norm', 'weight', 'weight')}
    }
    return select(sum, ${math.onReals('divides', 'sum', 'norm')}, ${comesBefore(math.real)}(${math.number(NEGLIGIBLE)}, norm));
  }`;
  const frameOf = (i: number): number => Math.floor((i + framing.margin) / framing.hop);
  const reach = (first: number, end: number): Reach[] => [
    [segments, frameOf(first - framing.size) * framing.size, (frameOf(end) + 1) * framing.size],
  ];
  return new Computed('signal', math.real, { length }, { load: code`${gather}(i)`, reach });
}
