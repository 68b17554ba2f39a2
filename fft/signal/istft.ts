import { checkAxes } from '../../primitives/arguments/axis.js';
import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part } from '../../src/codegen/source.js';
import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { clamp } from '../../src/core/math.js';
import type { Range, Reach, Readable, Writable } from '../../src/ranges/range.js';
import { Fault } from '../../src/runtime/faults.js';
import type { Complex } from '../../src/types/complex.js';
import type { NumberType } from '../../src/types/number-types.js';
import { comesBefore } from '../../src/types/order.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { ComplexLike, ComputedIn } from '../plans/element-types.js';
import type { OutOrVector } from '../plans/result.js';
import { binCount } from '../solvers/problem.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { conjugated, cropped } from '../views/along-axis.js';
import { convertedTo, scaled } from '../views/boundary.js';
import { shapeOfRange } from '../views/shapes.js';
import { add, multiply, timesReal } from './expressions.js';
import { type FrameWindow, weightCount } from './frame-window.js';
import { type FrameGrid, frameLines } from './frames.js';
import { frameOptions } from './short-time.js';
import { SignalCall, signalsAlong, transformLines } from './signal-call.js';
import { checkShortTime, type ShortTimeOptions } from './stft.js';

/** Options of `istft`. Give it those that `stft` had, but the shape of the spectra. */
export interface IstftOptions<
  Out = undefined,
  Onesided extends boolean = true,
> extends ShortTimeOptions<Out> {
  /** The shape that `stft` gave, which also sets the defaults of `nperseg` and `nfft`. By default there is one signal. */
  shape?: readonly number[];
  /** Whether the spectra leave out the negative frequencies. The default is true. If not, the result is complex. */
  inputOnesided?: Onesided;
  /** The length of the original signal, to which the result is cut or padded. By default it may end with padding. */
  length?: number;
}

const CALL = 'istft';

/** A sample whose squared weights sum to no more than this cannot be recovered. */
const NEGLIGIBLE = 1e-10;

const lostSamples = (overlap: number): string =>
  `where frames share ${overlap} samples, the window gives some samples no weight; pass a larger noverlap.`;

/**
 * The signal whose `stft`, with the same options, is nearest to `spectra`.
 *
 * @example
 * const spectra = stft(samples, { nperseg: 512 });
 * const restored = istft(spectra, { nperseg: 512, length: samples.length });
 */
export function istft<
  T extends ComplexLike,
  Out extends Writable<Onesided extends true ? NumberType : ComplexLike> | undefined = undefined,
  Onesided extends boolean = true,
>(
  spectra: Readable<T>,
  options: IstftOptions<Out, Onesided> = {},
): OutOrVector<Out, Onesided extends true ? ComputedIn<T> : Complex<ComputedIn<T>>> {
  checkOptions(CALL, options, frameOptions('boundary', 'inputOnesided', 'length'));
  const given = shapeOfRange(CALL, 'spectra', spectra, 'shape', options.shape);
  const isOnesided = checkFlag(CALL, 'inputOnesided', options.inputOnesided ?? true);
  const [axis] = checkAxes(CALL, 'axis', [options.axis ?? -1], Math.max(given.length - 1, 1));
  const lengths = given.length > 1 ? frameLengthsFor(given[axis + 1], isOnesided, options) : {};
  const { framing, margin } = checkShortTime(CALL, { ...options, ...lengths });
  const { size, hop, nfft, window } = framing;
  const bins = isOnesided ? binCount(nfft) : nfft;
  const shape = given.length > 1 ? given : [spectra.length / bins, bins];
  const frames = shape[axis];
  if (!Number.isInteger(frames) || shape[axis + 1] !== bins) {
    const held = given.length > 1 ? `the shape ${show(given)}` : `${spectra.length} bins`;
    const problem = `spectra has ${held}, not whole frames of ${bins}; pass the options that stft had.`;
    throw new ImpulseError('length-mismatch', CALL, problem);
  }
  checkCoverage(window, hop);
  const natural = frames === 0 ? 0 : size + (frames - 1) * hop - 2 * margin;
  const length = checkInteger(CALL, 'length', options.length ?? natural);
  const signals = signalsAlong(CALL, shape.toSpliced(axis, 2, length), axis);
  const grid: FrameGrid = { ...signals, frames, size, hop, margin };

  const signalCall = new SignalCall(CALL, { spectra }, options);
  const { math } = signalCall;
  const input = convertedTo(CALL, 'spectra', spectra, math.complex);
  const type = isOnesided ? math.real : math.complex;
  return signalCall.produce(type, signals.shapeWith(length), (call, out) => {
    const overlap = Math.ceil(size / hop);
    const [from, samples] = signalCall.withHeadroom(call, 2 * nfft * overlap, input, out);
    const lines = { ...frameLines(grid), length: nfft };
    const segments = call.scratch(type, lines.outer * size * lines.inner);
    const to = cropped(lines, scaled(segments, math, framing.divisor / nfft, -1), nfft, size);
    if (frames > 0)
      transformLines(
        call,
        math,
        isOnesided ? 'c2r' : 'c2c',
        lines,
        isOnesided ? from : conjugated(from, math),
        to,
      );
    const weights = window.table(call, math);
    withWorkEach(call, overlap * termWork(math.precision), () => {
      overlapAdd(call, math, grid, segments, weights, window.isOnDevice, samples);
    });
  }) as never;
}

/** The `nperseg` and `nfft` that SciPy infers from the number of bins. */
function frameLengthsFor(
  bins: number,
  isOnesided: boolean,
  { window, nperseg, nfft }: ShortTimeOptions<unknown>,
): { nperseg: number; nfft: number } {
  const points = isOnesided ? 2 * (bins - 1) : bins;
  const size = nperseg ?? weightCount(window) ?? points;
  return { nperseg: size, nfft: nfft ?? Math.max(points, size) };
}

/** Checks the condition that SciPy calls NOLA. For a window on the device, the kernel does so. */
function checkCoverage(window: FrameWindow, hop: number): void {
  if (window.isOnDevice) return;
  const coverage = new Float64Array(hop);
  window.weights().forEach((weight, k) => (coverage[k % hop] += weight ** 2));
  if (coverage.some((sum) => sum <= NEGLIGIBLE))
    throw new ImpulseError('invalid-argument', CALL, lostSamples(window.length - hop));
}

/** Each sample gathers from the frames that hold it, so nothing races and the order of the sum is fixed. */
function overlapAdd(
  call: Call,
  math: Arithmetic,
  grid: FrameGrid,
  segments: Range,
  weights: Range,
  checksCoverage: boolean,
  output: Range,
): void {
  const { real } = math;
  const { type } = segments;
  const { outer, length, inner, margin } = grid;
  const [size, hop, frames] = (['size', 'hop', 'frames'] as const).map((name) => uint(name, grid[name]));
  const fault = new Fault('invalid-argument', () => lostSamples(grid.size - grid.hop));
  const element = (index: Part): Part => (inner > 1 ? code`(${index}) * ${inner}u + i % ${inner}u` : index);
  const statements = code`
    let row = i${inner > 1 && ` / ${inner}u`};
    let signal = ${outer > 1 ? code`row / ${uint('samples', length)}` : '0u'};
    let time = row - signal * ${uint('samples', length)} + ${uint('margin', margin)};
    var sum: ${type};
    var energy: ${real};
    let end = min(time / ${hop} + 1u, ${frames});
    for (var frame = (max(time + ${hop}, ${size}) - ${size}) / ${hop}; frame < end; frame++) {
      let k = time - frame * ${hop};
      let weight = ${weights}(k);
      let value = ${segments}(${element(code`(signal * ${frames} + frame) * ${size} + k`)});
      sum = ${add(type, 'sum', timesReal(math, type, 'value', 'weight'))};
      energy = ${add(real, 'energy', multiply(real, 'weight', 'weight'))};
    }
    if (${comesBefore(real)}(${math.number(NEGLIGIBLE)}, energy)) {
      sum = ${timesReal(math, type, 'sum', math.onReals('divides', math.number(1), 'energy'))};
    }${checksCoverage && code` else if ((time + ${hop} >= ${size}) & (time < ${frames} * ${hop})) { ${fault}(0u); }`}
    ${output.store}(i, sum);`;

  /** Where a frame starts in `segments`. It comes `later` frames after the last one that holds output `i`. */
  const frameStart = (i: number, later: number): number => {
    const row = Math.floor(i / inner);
    const frame = Math.floor(((row % length) + margin) / grid.hop) + later;
    return (Math.floor(row / length) * grid.frames + clamp(frame, 0, grid.frames)) * grid.size * inner;
  };
  forEachIndex(call, output, statements, (first, end): Reach[] => [
    [segments, frameStart(first, -Math.ceil(grid.size / grid.hop)), frameStart(end - 1, 1)],
    [output, first, end],
  ]);
}
