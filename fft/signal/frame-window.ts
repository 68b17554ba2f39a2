/** The window that a signal function was given: a name, an array of weights, or a range. */
import { Mapped } from '../../iterators/mapped.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import type { Call } from '../../src/call/call.js';
import { fn } from '../../src/codegen/code.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { Lru } from '../../src/core/lru.js';
import { Range, type Readable } from '../../src/ranges/range.js';
import { Fault } from '../../src/runtime/faults.js';
import type { NumberType } from '../../src/types/number-types.js';
import { comesBefore } from '../../src/types/order.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { convertedTo } from '../views/boundary.js';
import { shapeOfRange } from '../views/shapes.js';
import { multiply } from './expressions.js';
import { sumLines } from './line-statistics.js';
import { windowMaker, type WindowSpec } from './windows.js';

/** A window's name and parameters, or its weights in an array or a range. */
export type WindowInput = WindowSpec | ArrayLike<number> | Readable<NumberType>;

/** @internal Weights that the host can compute. Equal keys mean equal weights. */
export interface HostWeights {
  readonly key: string;
  make(): Float64Array;
}

const isArrayOfWeights = (window: unknown): window is ArrayLike<number> =>
  typeof (window as ArrayLike<unknown> | null | undefined)?.[0] === 'number';

/** @internal How many weights `window` has, unless it is a name. */
export const weightCount = (window: unknown): number | undefined =>
  window instanceof Range || isArrayOfWeights(window) ? window.length : undefined;

/** @internal `lengthName` says where the wanted `length` comes from. */
export function checkWindow(
  call: string,
  window: unknown,
  length: number,
  lengthName: string,
): HostWeights | Range {
  const count = weightCount(window);
  if (count === undefined) {
    const make = windowMaker(call, window, length);
    return { key: `${JSON.stringify(window)} ${length}`, make };
  }
  if (count !== length) {
    const problem = `window has ${count} weights but ${lengthName} is ${length}; make them agree.`;
    throw new ImpulseError('length-mismatch', call, problem);
  }
  if (window instanceof Range) {
    shapeOfRange(call, 'window', window as Range, 'shape', undefined);
    return window as Range;
  }
  const weights = Float64Array.from(window as ArrayLike<number>, (weight, k) => {
    if (Number.isFinite(weight)) return weight;
    throw new ImpulseError('invalid-argument', call, `window[${k}] is ${show(weight)}; pass finite numbers.`);
  });
  return { key: weights.join(), make: () => weights };
}

/** @internal What spectra are divided by: the sum of the weights for amplitudes, or the root of their energy for densities. */
export type WindowNorm = 'sum' | 'energy';

/** The transforms do not depend on a window's scale. A power of two brings it near 1, where its products and squares fit. */
function nearUnity(weights: Float64Array): Float64Array {
  const largest = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const unit = 2 ** Math.min(Math.round(Math.log2(largest || 1)), 1023);
  return weights.map((weight) => weight / unit);
}

/** The gains of recent windows, so that a repeated call computes no weights. */
const gains = /* @__PURE__ */ new Lru<string, number>();

function gainOf(weights: HostWeights, norm: WindowNorm): number {
  const key = `${norm} ${weights.key}`;
  const gain =
    gains.get(key) ??
    (norm === 'sum'
      ? nearUnity(weights.make()).reduce((sum, weight) => sum + weight, 0)
      : Math.sqrt(nearUnity(weights.make()).reduce((sum, weight) => sum + weight ** 2, 0)));
  gains.set(key, gain, key.length);
  gains.trim(2 ** 20, 64);
  return gain;
}

const zeroGain = (norm: WindowNorm): string =>
  `the window’s ${norm === 'sum' ? 'weights' : 'squares'} sum to 0; spectra are divided by that sum, so it cannot be zero.`;

/** @internal The window of a short-time transform, scaled so that its weights are of the order of 1. */
export class FrameWindow {
  /** The scaled weights' sum, or the root of their energy. */
  readonly gain: number;
  /** Whether every weight is 1, so that frames need no table. */
  readonly isFlat: boolean;
  private readonly source: HostWeights | Range;

  constructor(
    call: string,
    window: unknown,
    readonly length: number,
    private readonly norm: WindowNorm,
  ) {
    this.source = checkWindow(call, window, length, 'the length of a frame');
    this.isFlat = window === 'boxcar';
    const flatGain = norm === 'sum' ? length : Math.sqrt(length);
    this.gain = this.isFlat || this.source instanceof Range ? flatGain : gainOf(this.source, norm);
    if (!Number.isFinite(1 / this.gain)) throw new ImpulseError('invalid-argument', call, zeroGain(norm));
  }

  /** Whether only the device knows the weights. */
  get isOnDevice(): boolean {
    return this.source instanceof Range;
  }

  /** The scaled weights of a window that is not on the device. */
  weights(): Float64Array {
    return nearUnity((this.source as HostWeights).make());
  }

  /** The scaled weights, in memory. */
  table(call: Call, math: Arithmetic): Range {
    const { source } = this;
    return source instanceof Range
      ? this.scaleOnDevice(call, math, convertedTo(call.name, 'window', source, math.real))
      : math.table(call, math.real, `window ${source.key}`, () => this.weights());
  }

  /** Scales `weights` to have the gain of a flat window, which the host knows. */
  private scaleOnDevice(call: Call, math: Arithmetic, weights: Range): Range {
    const { length, norm } = this;
    const { real } = math;
    const square = fn(
      'square',
    )`(weight: ${real}) -> ${real} { return ${multiply(real, 'weight', 'weight')}; }`;
    const total = call.scratch(real, 1);
    const terms = norm === 'sum' ? weights : new Mapped(weights, real, { read: square });
    sumLines(call, { outer: 1, length, inner: 1 }, terms, total);

    const fault = new Fault('invalid-argument', () => zeroGain(norm));
    const scale = fn('scale_weight')`(weight: ${real}) -> ${real} {
      let total = ${total}(0u);
      if (!${comesBefore(real)}(${real}(), ${math.onReals('absolute', 'total')})) { ${fault}(0u); }
      let gain = ${norm === 'sum' ? 'total' : math.onReals('squareRoot', 'total')};
      return ${multiply(real, math.onReals('divides', 'weight', 'gain'), math.number(this.gain))};
    }`;
    const table = call.scratch(real, length);
    moveElements(call, new Mapped(weights, real, { read: scale }), table, table);
    return table;
  }
}
