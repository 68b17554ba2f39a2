import {
  type Complex,
  complex,
  type Context,
  counting,
  type F32,
  f32,
  functor,
  gather,
  map,
  topKByKey,
  u32,
  type Vector,
} from 'impulse-gpu';
import { fftPlan, sparseFftPlan, sparseFftTracker, type SparseSpectrum } from 'impulse-gpu/fft';
import { randomSpectrum, score, signalOf } from '../../test/fft/sparse/tones.js';
import { type Case, checked, type Entry, type Lineup, type Target } from '../case.js';
import { alone } from '../ours.js';

type Entries = Pick<SparseSpectrum, 'indices' | 'values'>;

/** Sets up one way to find `k` entries among `n`. What it returns runs it on a signal. */
type Finder = (gpu: Context, n: number, k: number) => (x: Vector<Complex<F32>>) => Entries | Promise<Entries>;

/** As a user would write it, with every vector made beforehand and no residual. */
const fftThenTopK: Finder = (gpu, n, k) => {
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [n] });
  const [spectrum, powers] = [gpu.vector(complex(f32), n), gpu.vector(f32, k)];
  const [indices, values] = [gpu.vector(u32, k), gpu.vector(complex(f32), k)];
  return (x) => {
    plan.execute(x, spectrum);
    topKByKey(map(spectrum, functor({ z: complex(f32) }, f32)`dot(z, z)`), counting(u32, n), powers, indices);
    gather(indices, spectrum, values);
    return { indices, values };
  };
};

const planned =
  (method: 'sparse' | 'dense'): Finder =>
  (gpu, n, k) => {
    const plan = sparseFftPlan(gpu, { n, k, method });
    return (x) => plan.execute(x);
  };

/** The first call learns, and every later one must track. */
const tracking: Finder = (gpu, n, k) => {
  const tracker = sparseFftTracker(gpu, { n, k });
  let frames = 0;
  return async (x) => {
    const result = await tracker.execute(x);
    if (frames++ > 0 && result.method !== 'tracked') throw new Error('the tracker learnt again');
    return result;
  };
};

function lineup(gpu: Context, n: number, k: number, name: string, subject: Finder): Lineup {
  const spectrum = randomSpectrum(n, k, 1);
  const signal = signalOf(n, spectrum);
  const entry = (name: string, finder: Finder): Entry =>
    checked(
      alone(gpu, name, (own) => {
        const [x, find] = [own.vector(complex(f32), signal), finder(own, n, k)];
        let result: Entries;
        return {
          run: async () => void (result = await find(x)),
          read: async () => score(spectrum, await result.indices.read(), await result.values.read()),
        };
      }),
      ({ missing, meanError }) =>
        missing.length === 0 && meanError <= 1e-4
          ? undefined
          : `${missing.length} missing, mean error ${meanError}`,
    );
  return {
    subject: entry(name, subject),
    rivals: [entry('FFT, then top-k', fftThenTopK), entry("sparseFft, 'dense'", planned('dense'))],
  };
}

const search = (label: string, bits: number, k: number, target: Target): Case => ({
  name: `sparse FFT${label} 2^${bits}, k = ${k}`,
  target,
  lineup: (gpu) => lineup(gpu, 2 ** bits, k, "sparseFft, 'sparse'", planned('sparse')),
});

/** For each `k`, the shortest length at which `'auto'` takes the sparse path. The two should be about level there. */
const CROSSOVERS = [
  [18, 50],
  [20, 250],
  [21, 1000],
];

export const cases: Case[] = [
  search('', 24, 50, { speedupAtLeast: 5 }),
  {
    name: 'sparse tracker 2^22, k = 64',
    target: { speedupAtLeast: 10 },
    lineup: (gpu) => lineup(gpu, 2 ** 22, 64, 'sparseFftTracker', tracking),
  },
  ...CROSSOVERS.map(([bits, k]) => search(' crossover', bits, k, { slowdownAtMost: 1.25 })),
];
