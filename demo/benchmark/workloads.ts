import {
  complex,
  type Context,
  copy,
  f32,
  functor,
  inclusiveScan,
  reduce,
  sort,
  transform,
  type U32,
  u32,
  type Vector,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { closeTo, equals } from '../../bench/checks.js';
import { randomFloats, randomWords } from '../../bench/random.js';

export interface Workload {
  run(): void;
  /** What is wrong with the latest output, if anything. */
  check(): Promise<string | undefined>;
}

const POINTS = 1024;

/** Bin `row % POINTS` of each row, by the definition of the transform. */
function diagonalBins(signal: Float32Array): Float64Array {
  const bins = new Float64Array(signal.length / POINTS);
  for (let i = 0; 2 * i < signal.length; i++) {
    const row = Math.floor(i / POINTS);
    const angle = (-2 * Math.PI * ((row * i) % POINTS)) / POINTS;
    const [re, im, cos, sin] = [signal[2 * i], signal[2 * i + 1], Math.cos(angle), Math.sin(angle)];
    bins[2 * row] += re * cos - im * sin;
    bins[2 * row + 1] += re * sin + im * cos;
  }
  return bins;
}

/** A call from random words to as many others. */
function onWords(
  call: (input: Vector<U32>, output: Vector<U32>) => unknown,
  reference: (words: Uint32Array) => Uint32Array,
) {
  return (gpu: Context, length: number): Workload => {
    const words = randomWords(length);
    const [input, output] = [gpu.vector(u32, words), gpu.vector(u32, length)];
    return {
      run: () => call(input, output),
      check: async () => equals(reference(words))(await output.read()),
    };
  };
}

function runningSums(words: Uint32Array): Uint32Array {
  let sum = 0;
  return words.map((word) => (sum = (sum + word) >>> 0));
}

/** Each uploads its input when it is made. */
export const WORKLOADS: Record<string, (gpu: Context, length: number) => Workload> = {
  'transform, u32': onWords(
    (input, output) => {
      transform(input, output, functor({ v: u32 }, u32)`3 * v + 1`);
    },
    (words) => words.map((word) => 3 * word + 1),
  ),
  'reduce, u32'(gpu, length) {
    const words = randomWords(length);
    const input = gpu.vector(u32, words);
    let sum: PromiseLike<number>;
    return {
      run: () => {
        sum = reduce(input);
      },
      check: async () => equals(runningSums(words).slice(-1))([await sum]),
    };
  },
  'inclusiveScan, u32': onWords(inclusiveScan, runningSums),
  'copy and sort, u32': onWords(
    (input, output) => {
      void copy(input, output);
      sort(output);
    },
    (words) => words.toSorted(),
  ),
  [`FFTs of ${POINTS} complex points`](gpu, length) {
    const signal = randomFloats(2 * length);
    const [input, output] = [gpu.vector(complex(f32), signal), gpu.vector(complex(f32), length)];
    const plan = fftPlan(gpu, { kind: 'c2c', shape: [POINTS], batch: length / POINTS });
    return {
      run: () => {
        plan.execute(input, output);
      },
      async check() {
        const [expected, spectra] = [diagonalBins(signal), await output.read()];
        const found = expected.map(
          (_, k) => spectra[2 * (POINTS * (k >> 1) + ((k >> 1) % POINTS)) + (k & 1)],
        );
        return closeTo(expected, 1e-5)(found);
      },
    };
  },
};
