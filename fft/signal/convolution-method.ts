/** Prices the ways to convolve, in the planner's unit of bytes moved. */
import { linesAlong } from '../../primitives/kernels/lines.js';
import { product } from '../../src/core/math.js';
import type { FftArithmetic } from '../math/kinds.js';
import type { Convolution } from '../planning/convolver.js';
import { costOf, type Planner } from '../solvers/problem.js';
import { blockedTask } from './block-convolution.js';
import { termsPerResult } from './direct-convolution.js';

/** How to convolve: by sums of products, by FFTs of short blocks, or by one FFT of the whole. */
export type ConvolutionMethod = 'direct' | 'overlap-add' | 'fft';

/** @internal */
export interface PricedMethod {
  readonly method: ConvolutionMethod;
  readonly cost: number;
  /** For overlap-add, the length of each FFT. */
  readonly blockSize?: number;
}

/** Blocks are powers of two. Beyond this many times the kernel's length, the overlap is too small to matter. */
const LONGEST_BLOCK = 32;

/** Shorter blocks would leave an invocation too little to do. */
const SHORTEST_BLOCK = 64;

/** One real product and its share of the loads, fitted to where the methods take equally long on lavapipe and the host. */
function termCost({ kernels, onHost }: Planner): number {
  return onHost ? 0.6 : kernels === 'serial' ? 1 : 0.4;
}

/** The transforms of the input, the kernel and the result. Those of reals are half as much work along every axis. */
function fftCost(planner: Planner, precision: FftArithmetic, task: Convolution): number {
  const { real, axes, shape } = task;
  const costFor = (data: readonly number[]): number => {
    const padded = data.map((size, axis) => (axes.includes(axis) ? shape[axis] : size));
    return axes.reduce((sum, axis) => {
      const { outer, inner } = linesAlong(padded, axis);
      const isHalved = real && axis === axes.at(-1);
      const cost = costOf(
        planner.solve({ kind: isHalved ? 'r2c' : 'c2c', outer, length: shape[axis], inner, precision }),
      );
      return sum + (real && !isHalved ? cost / 2 : cost);
    }, 0);
  };
  return costFor(task.inputShape) + costFor(task.kernelShape) + costFor(shape);
}

function blockSizesFor(task: Convolution, along: number): number[] {
  const taps = task.kernelShape[along];
  const sizes: number[] = [];
  const first = Math.max(2 ** Math.ceil(Math.log2(1.5 * taps)), SHORTEST_BLOCK);
  const last = Math.min(Math.max(LONGEST_BLOCK * taps, 4 * SHORTEST_BLOCK), task.shape[along] / 2);
  for (let size = first; size <= last; size *= 2) sizes.push(size);
  return sizes;
}

/** @internal The cheapest of the `allowed` methods. Overlap-add falls back on one FFT if the input is not much longer than the kernel. */
export function chooseMethod(
  planner: Planner,
  precision: FftArithmetic,
  task: Convolution,
  along: number,
  allowed: ConvolutionMethod | 'auto',
): PricedMethod {
  if (allowed === 'direct' || allowed === 'fft') return { method: allowed, cost: 0 };
  const offers = blockSizesFor(task, along).map((blockSize): PricedMethod => ({
    method: 'overlap-add',
    blockSize,
    cost: fftCost(planner, precision, blockedTask(task, along, blockSize)),
  }));
  if (allowed === 'auto' || offers.length === 0)
    offers.push({ method: 'fft', cost: fftCost(planner, precision, task) });
  if (allowed === 'auto') {
    const each =
      termsPerResult(task) *
      termCost(planner) *
      (task.real ? 1 : 3) *
      { f32: 1, f64: 16, df64: 64 }[precision];
    offers.push({ method: 'direct', cost: product(task.outputShape) * (each + 8) });
  }
  return offers.reduce((best, next) => (next.cost < best.cost ? next : best));
}
