/** Twice what one binding holds, against the most that it does. */
import { complex, type Context, type ContextOptions, f32, fill, sort, u32 } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { type Case, checked, type Entry } from '../case.js';
import { closeTo, equals } from '../checks.js';
import { alone } from '../ours.js';
import { randomWords } from '../random.js';

/** WebGPU's default limits, which an adapter with higher ones then keeps to as well. */
const OPTIONS: ContextOptions = {
  limits: {
    maxStorageBufferBindingSize: 2 ** 27,
    maxBufferSize: 2 ** 28,
    maxStorageBuffersPerShaderStage: 8,
  },
};

/** Each element of twice the data may take this many times as long. */
const ALLOWANCE = 1.5;

/** `scale * exp(iπ * halfTurns(k) / n)` for each `k` below `n`, interleaved. */
function phasors(n: number, scale: number, halfTurns: (k: number) => number): Float64Array {
  const values = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    const angle = (Math.PI * (halfTurns(k) % (2 * n))) / n;
    values[2 * k] = scale * Math.cos(angle);
    values[2 * k + 1] = scale * Math.sin(angle);
  }
  return values;
}

/** A chirp's spectrum is a chirp, so every bin is as large as any other and is known without a second FFT. */
function chirpTransform(gpu: Context, bits: number): Entry {
  const [n, shift] = [2 ** bits, 1_234_567];
  const signal = Float32Array.from(phasors(n, 1, (k) => k * (k + 2 * shift)));
  const expected = phasors(n, Math.sqrt(n), (k) => n / 4 - (k - shift) ** 2);
  const setUp = (own: Context) => {
    const [input, output] = [own.vector(complex(f32), signal), own.vector(complex(f32), n)];
    const plan = fftPlan(own, { kind: 'c2c', shape: [n] });
    return {
      run: () => plan.execute(input, output),
      eraseOutput: () => fill(output, { re: 0, im: 0 }),
      read: () => output.read(),
    };
  };
  return checked(alone(gpu, `2^${bits} points`, setUp, OPTIONS), closeTo(expected, 1e-5));
}

function keySort(gpu: Context, bits: number): Entry {
  const keys = randomWords(2 ** bits);
  const setUp = (own: Context) => {
    const vector = own.vector(u32, keys.length);
    return { restoreInput: () => vector.write(keys), run: () => sort(vector), read: () => vector.read() };
  };
  return checked(alone(gpu, `2^${bits} keys`, setUp, OPTIONS), equals(keys.toSorted()));
}

export const cases: Case[] = [
  {
    name: 'larger than a binding: c2c 2^25',
    target: { slowdownAtMost: (ALLOWANCE * 2 * 25) / 24 },
    lineup: (gpu) => ({ subject: chirpTransform(gpu, 25), rivals: [chirpTransform(gpu, 24)] }),
  },
  {
    name: 'larger than a binding: sort 2^26',
    target: { slowdownAtMost: ALLOWANCE * 2 },
    lineup: (gpu) => ({ subject: keySort(gpu, 26), rivals: [keySort(gpu, 25)] }),
  },
];
