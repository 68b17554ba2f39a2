/** Short-time transforms against their bare FFTs, and the methods of convolution against one another. */
import { complex, type Context, type ElementType, f32, type Vector } from 'impulse-gpu';
import {
  convolve,
  fftconvolve,
  fftPlan,
  type FilterOptions,
  spectrogram,
  stft,
  welch,
} from 'impulse-gpu/fft';
import { type Case, checked, type Entry } from '../case.js';
import { closeTo } from '../checks.js';
import { referenceSpectrum } from '../dft.js';
import { alone } from '../ours.js';
import { randomFloats } from '../random.js';

const c32 = complex(f32);
const MINUTE = 60 * 48_000;

/** `prepare` gives the call to time, which fills `out`. */
function entry<T extends ElementType>(
  gpu: Context,
  name: string,
  type: T,
  expected: Float64Array,
  prepare: (own: Context, out: Vector<T>) => () => unknown,
): Entry {
  const contender = alone(gpu, name, (own) => {
    const out = own.vector(type, (4 * expected.length) / type.bytes);
    const run = prepare(own, out);
    return {
      run: () => void run(),
      read: () => out.read() as Promise<Float32Array>,
      eraseOutput: () => out.write(new Float32Array(expected.length) as never),
    };
  });
  return checked(contender, closeTo(expected, 1e-4));
}

/** Frames that overlap by half, one after another. */
function framed(samples: Float32Array, size: number): Float32Array {
  const frames = Math.floor((2 * samples.length) / size) - 1;
  return new Float32Array(frames * size).map(
    (_, i) => samples[Math.floor(i / size) * (size / 2) + (i % size)],
  );
}

const spectraOf = (frames: Float32Array, size: number): Float64Array =>
  referenceSpectrum(frames, { kind: 'r2c', shape: [size], batch: frames.length / size });

/** Under a Hann window, whose weights sum to `size / 2`. */
const windowed = (frames: Float32Array, size: number): Float32Array =>
  frames.map((sample, i) => (sample * Math.sin((Math.PI * (i % size)) / size) ** 2) / (size / 2));

function oneSidedPowers(frames: Float32Array, size: number, detrend: boolean): Float64Array {
  const means = new Float64Array(frames.length / size);
  if (detrend) frames.forEach((sample, i) => (means[Math.floor(i / size)] += sample / size));
  const spectra = spectraOf(
    windowed(
      frames.map((sample, i) => sample - means[Math.floor(i / size)]),
      size,
    ),
    size,
  );
  return new Float64Array(spectra.length / 2).map((_, i) => {
    const isPaired = (i % (size / 2 + 1)) % (size / 2) !== 0;
    return (isPaired ? 2 : 1) * (spectra[2 * i] ** 2 + spectra[2 * i + 1] ** 2);
  });
}

function shortTime(name: 'stft' | 'spectrogram' | 'welch', size: number, detrend = false): Case {
  return {
    name: `signal ${name} of a minute, frames of ${size}${detrend ? ', detrended' : ''}`,
    // The rival holds a framed copy. With one of its own, the subject would take at least as much memory.
    target: { slowdownAtMost: 1.3, memoryAtMost: 0.9 },
    lineup(gpu) {
      const samples = randomFloats(MINUTE);
      const extended = new Float32Array((Math.ceil((2 * MINUTE) / size) + 2) * (size / 2));
      extended.set(samples, size / 2);
      const frames = framed(name === 'stft' ? extended : samples, size);
      const [batch, bins] = [frames.length / size, size / 2 + 1];
      const bare = entry(gpu, 'bare batch of FFTs', c32, spectraOf(frames, size), (own, out) => {
        const [input, plan] = [own.vector(f32, frames), fftPlan(own, { kind: 'r2c', shape: [size], batch })];
        return () => plan.execute(input, out);
      });
      if (name === 'stft') {
        const subject = entry(gpu, name, c32, spectraOf(windowed(frames, size), size), (own, out) => {
          const x = own.vector(f32, samples);
          return () => stft(x, { nperseg: size, out });
        });
        return { subject, rivals: [bare] };
      }
      const powers = oneSidedPowers(frames, size, detrend);
      const means = new Float64Array(bins);
      powers.forEach((power, i) => (means[i % bins] += power / batch));
      const options = {
        window: 'hann',
        nperseg: size,
        noverlap: size / 2,
        scaling: 'spectrum',
        detrend: detrend && 'constant',
      } as const;
      const subject = entry(gpu, name, f32, name === 'welch' ? means : powers, (own, out) => {
        const x = own.vector(f32, samples);
        return () => (name === 'welch' ? welch(x, { ...options, out }) : spectrogram(x, { ...options, out }));
      });
      return { subject, rivals: [bare] };
    },
  };
}

function filtering(taps: number): Case {
  const length = 2 ** 20;
  // Direct sums of thousands of taps take seconds, and are never the quickest.
  const methods: FilterOptions['method'][] =
    taps > 1000 ? ['overlap-add', 'fft'] : ['direct', 'overlap-add', 'fft'];
  return {
    name: `signal convolve 2^20 with ${taps} taps`,
    target: { slowdownAtMost: 1.3 },
    otherTargets: taps === 15 ? [{ rival: 'fftconvolve', target: { speedupAtLeast: 4 } }] : [],
    lineup(gpu) {
      const samples = randomFloats(length);
      // At most 64 taps are not zero, which keeps the reference short. No method looks at their values.
      const step = Math.ceil(taps / 64);
      const weights = randomFloats(taps).map((weight, j) => ((taps - 1 - j) % step === 0 ? weight : 0));
      const expected = new Float64Array(length + taps - 1);
      weights.forEach((weight, j) => {
        if (weight !== 0) for (let i = 0; i < length; i++) expected[i + j] += weight * samples[i];
      });
      const form = (
        name: string,
        call: (x: Vector<typeof f32>, kernel: Vector<typeof f32>, out: Vector<typeof f32>) => unknown,
      ): Entry =>
        entry(gpu, name, f32, expected, (own, out) => {
          const [x, kernel] = [own.vector(f32, samples), own.vector(f32, weights)];
          return () => call(x, kernel, out);
        });
      return {
        subject: form('convolve', (x, kernel, out) => convolve(x, kernel, { out })),
        rivals: [
          ...methods.map((method) =>
            form(`method ${method}`, (x, kernel, out) => convolve(x, kernel, { method, out })),
          ),
          ...(taps === 15 ? [form('fftconvolve', (x, kernel, out) => fftconvolve(x, kernel, { out }))] : []),
        ],
      };
    },
  };
}

export const cases: Case[] = [
  ...[256, 1024].flatMap((size) => [
    shortTime('stft', size),
    shortTime('spectrogram', size, true),
    shortTime('welch', size, true),
  ]),
  shortTime('spectrogram', 1024),
  shortTime('welch', 1024),
  ...[15, 255, 4095].map(filtering),
];
