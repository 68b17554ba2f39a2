/** Forms of our own FFT against one another. */
import {
  complex,
  type Context,
  f32,
  f64,
  multiplies,
  counting,
  functor,
  map,
  transform,
  u32,
  type Vector,
  zip,
} from 'impulse-gpu';
import { convolutionPlan, fft, fftPlan } from 'impulse-gpu/fft';
import { type Case, checked, type Entry } from '../case.js';
import { closeInNorm, closeTo } from '../checks.js';
import { referenceDft } from '../dft.js';
import { alone } from '../ours.js';
import { randomFloats } from '../random.js';

const c32 = complex(f32);

/** `prepare` gives the call to time, which fills `output`. */
function entry(
  gpu: Context,
  name: string,
  expected: Float64Array,
  prepare: (own: Context, output: Vector<typeof c32>) => () => void,
): Entry {
  const contender = alone(gpu, name, (own) => {
    const output = own.vector(c32, expected.length / 2);
    return {
      run: prepare(own, output),
      read: () => output.read(),
      eraseOutput: () => output.write(new Float32Array(expected.length)),
    };
  });
  return checked(contender, closeTo(expected, 1e-5));
}

function c2c(gpu: Context, length: number, batch: number): Entry {
  const signal = randomFloats(2 * length * batch);
  return entry(gpu, `c2c ${length}`, referenceDft(signal, length), (own, output) => {
    const [input, plan] = [own.vector(c32, signal), fftPlan(own, { kind: 'c2c', shape: [length], batch })];
    return () => plan.execute(input, output);
  });
}

function c2cInDf64(gpu: Context, length: number, batch: number): Entry {
  // A third of an f32 needs all the digits of an f64.
  const signal = Float64Array.from(randomFloats(2 * length * batch), (value) => value / 3);
  const contender = alone(gpu, `c2c ${length} in df64`, (own) => {
    const [input, output] = [own.vector(complex(f64), signal), own.vector(complex(f64), length * batch)];
    const plan = fftPlan(own, { kind: 'c2c', shape: [length], batch, precision: 'df64' });
    return {
      run: () => plan.execute(input, output),
      read: () => output.read(),
      eraseOutput: () => output.write(new Float64Array(signal.length)),
    };
  });
  return checked(contender, closeInNorm(referenceDft(signal, length), 1e-13));
}

function r2c(gpu: Context, length: number, batch: number): Entry {
  const samples = randomFloats(length * batch);
  const spectra = referenceDft(
    Float32Array.from({ length: 2 * samples.length }, (_, i) => (i % 2 ? 0 : samples[i / 2])),
    length,
  );
  return entry(
    gpu,
    `r2c ${length}`,
    spectra.filter((_, i) => i % (2 * length) < length + 2),
    (own, output) => {
      const [input, plan] = [own.vector(f32, samples), fftPlan(own, { kind: 'r2c', shape: [length], batch })];
      return () => plan.execute(input, output);
    },
  );
}

/** Transforms the last axis and makes it the first, three times over. */
function referenceCube(cube: ArrayLike<number>, side: number): Float64Array {
  let data = Float64Array.from(cube);
  for (let axis = 0; axis < 3; axis++) {
    const lines = referenceDft(data, side);
    data = data.map(
      (_, i) => lines[2 * (((i >> 1) % side ** 2) * side + Math.floor((i >> 1) / side ** 2)) + (i & 1)],
    );
  }
  return data;
}

export const cases: Case[] = [
  {
    name: 'fft prime 1009 against 1024, batch 1024',
    target: { slowdownAtMost: 4 },
    lineup: (gpu) => ({ subject: c2c(gpu, 1009, 1024), rivals: [c2c(gpu, 1024, 1024)] }),
  },
  {
    name: 'fft r2c against c2c 4096, batch 256',
    target: { slowdownAtMost: 0.65 },
    lineup: (gpu) => ({ subject: r2c(gpu, 4096, 256), rivals: [c2c(gpu, 4096, 256)] }),
  },
  ...[64, 1000, 1009, 1024, 4096, 65536].map((length): Case => {
    const batch = Math.round(2 ** 20 / length);
    return {
      name: `fft df64 against f32 ${length}, batch ${batch}`,
      target: { slowdownAtMost: 6 },
      lineup: (gpu) => ({ subject: c2cInDf64(gpu, length, batch), rivals: [c2c(gpu, length, batch)] }),
    };
  }),
  {
    name: 'fft convolution 1024, batch 1024',
    target: { speedupAtLeast: 1.2 },
    lineup(gpu) {
      const [length, batch] = [1024, 1024];
      const signal = randomFloats(2 * length * batch);
      // Two real taps keep the direct sum short; the transforms take as long for any kernel.
      const taps = Float32Array.from({ length: 2 * length }, (_, i) => ({ 0: 1, 10: -0.5 })[i] ?? 0);
      const delayed = (i: number): number =>
        signal[i - (i % (2 * length)) + ((i + 2 * length - 10) % (2 * length))];
      const expected = Float64Array.from(signal, (v, i) => v - 0.5 * delayed(i));
      const fused = entry(gpu, 'convolutionPlan', expected, (own, output) => {
        const plan = convolutionPlan(own, { kind: 'complex', shape: [length], batch });
        const [input, spectrum] = [own.vector(c32, signal), plan.kernelSpectrum(own.vector(c32, taps))];
        return () => plan.execute(input, spectrum, output);
      });
      const separate = entry(gpu, 'fft, product, inverse', expected, (own, output) => {
        const plan = fftPlan(own, { kind: 'c2c', shape: [length], batch });
        const [input, spectrum] = [own.vector(c32, signal), fft(own.vector(c32, taps))];
        const repeated = map(counting(u32, input.length), functor({ i: u32 }, c32)`${spectrum}(i % 1024u)`);
        return () => {
          plan.execute(input, output);
          transform(zip(output, repeated), output, multiplies);
          plan.execute(output, output, { direction: 'inverse' });
        };
      });
      return { subject: fused, rivals: [separate] };
    },
  },
  {
    name: 'fft 64^3 padded to 128^3',
    target: { speedupAtLeast: 1.5 },
    lineup(gpu) {
      const shape = [128, 128, 128];
      const corner = randomFloats(2 * 64 ** 3);
      const cube = new Float32Array(2 * 128 ** 3);
      for (let row = 0; row < 64 ** 2; row++)
        cube.set(corner.subarray(128 * row, 128 * (row + 1)), 256 * ((row >> 6) * 128 + (row & 63)));
      const expected = referenceCube(cube, 128);
      const transformed = (name: string, data: Float32Array, inputShape: number[]): Entry =>
        entry(gpu, name, expected, (own, output) => {
          const [input, plan] = [own.vector(c32, data), fftPlan(own, { kind: 'c2c', shape, inputShape })];
          return () => plan.execute(input, output);
        });
      return {
        subject: transformed('with inputShape', corner, [64, 64, 64]),
        rivals: [transformed('zeros in memory', cube, shape)],
      };
    },
  },
];
