import fc from 'fast-check';
import { bool, complex, f32, f64 } from 'impulse-gpu';
import { coherence, csd, getWindow, istft, periodogram, spectrogram, stft, welch } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  FULL_SIZE,
  PLACES,
  suiteContext,
} from '../../support/contexts.js';
import { holds, randomFloats } from '../../support/data.js';
import { realDft, relativeError } from '../../support/dft.js';
import { describePaged } from '../../support/paged-contexts.js';

/** The one-sided densities of frames that overlap by half, each without its mean and under a Hann window. */
function densities(x: Float32Array, size: number): number[][] {
  const weights = Array.from({ length: size }, (_, k) => Math.sin((Math.PI * k) / size) ** 2);
  const energy = weights.reduce((sum, weight) => sum + weight ** 2, 0);
  return Array.from({ length: Math.floor((2 * x.length) / size) - 1 }, (_, index) => {
    const frame = [...x.subarray((index * size) / 2, (index * size) / 2 + size)];
    const mean = frame.reduce((sum, sample) => sum + sample) / size;
    const bins = realDft(frame.map((sample, k) => (sample - mean) * weights[k]));
    return Array.from({ length: size / 2 + 1 }, (_, k) => {
      return ((k % (size / 2) === 0 ? 1 : 2) * (bins[2 * k] ** 2 + bins[2 * k + 1] ** 2)) / energy;
    });
  });
}

const meanOf = (rows: number[][]): number[] =>
  rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0) / rows.length);

describeKernels(
  'spectra',
  (gpu) => {
    test('spectrogram and welch agree with direct sums, under a large offset', async () => {
      const x = randomFloats(5000).map((sample) => sample + 1000);
      const [signal, expected] = [gpu.vector(f32, x), densities(x, 32)];
      const options = { window: 'hann', nperseg: 32, noverlap: 16 } as const;
      const frames = spectrogram(signal, options);
      expect(frames.shape).toEqual([expected.length, 17]);
      expect(relativeError(await frames.read(), expected.flat())).toBeLessThan(3e-6);
      expect(relativeError(await welch(signal, options).read(), meanOf(expected))).toBeLessThan(3e-6);
    });

    test('a window on the device whose weights sum to zero rejects the read', async () => {
      const spectra = stft(gpu.vector(f32, 16), { window: gpu.vector(f32, [1, -1, 1, -1]) });
      await expectRejection(spectra.read(), 'invalid-argument', /sum to 0/);
    });
  },
  FULL_SIZE,
);

const host = await suiteContext({ backend: 'host' });

test('istft undoes stft along any axis, with any boundary', async () => {
  const cases = fc.record({
    length: fc.integer({ min: 20, max: 90 }),
    nperseg: fc.constantFrom(6, 9, 16),
    axis: fc.nat(1),
    boundary: fc.constantFrom('zeros', 'even', 'odd', 'constant'),
    scaling: fc.constantFrom('spectrum', 'psd'),
  });
  await holds(
    cases,
    async ({ length, ...options }) => {
      const shape = options.axis === 0 ? [length, 3] : [3, length];
      const x = randomFloats(3 * length);
      const spectra = stft(host.vector(f32, x), { ...options, shape });
      const restored = istft(spectra, { ...options, shape: spectra.shape, length });
      expect(restored.shape).toEqual(shape);
      expect(relativeError(await restored.read(), x)).toBeLessThan(3e-6);
    },
    12,
  );
});

test('a periodogram sums to the mean square', async () => {
  const x = randomFloats(101);
  const power = await periodogram(host.vector(f64, [...x]), { detrend: false, scaling: 'spectrum' }).read();
  const meanSquare = x.reduce((sum, sample) => sum + sample ** 2, 0) / x.length;
  expect(power.reduce((sum, each) => sum + each)).toBeCloseTo(meanSquare, 12);
});

test('a signal is wholly coherent with a multiple of itself', async () => {
  const x = randomFloats(200);
  const [one, other] = [
    host.vector(f32, x),
    host.vector(
      f32,
      x.map((sample) => -4 * sample),
    ),
  ];
  const shares = await coherence(one, other, { nperseg: 16 }).read();
  expect(relativeError(shares, new Array(9).fill(1))).toBeLessThan(3e-6);
  const cross = await csd(one, other, { nperseg: 16 }).read();
  expect(
    relativeError(
      cross,
      meanOf(densities(x, 16)).flatMap((power) => [-4 * power, 0]),
    ),
  ).toBeLessThan(3e-6);
});

test('the median resists a burst, but not a NaN', async () => {
  const quiet = randomFloats(400);
  const level = async (x: Float32Array): Promise<number> =>
    (await welch(host.vector(f32, x), { nperseg: 16, average: 'median' }).read())[4];
  expect((await level(quiet.with(200, 1e6))) / (await level(quiet))).toBeLessThan(1.5);
  expect(await level(quiet.with(200, NaN))).toBeNaN();
});

test('a recording follows its input', async () => {
  const x = host.vector(f32, 64);
  const out = host.vector(f32, 9);
  const step = host.record(() => welch(x, { nperseg: 16, out }));
  for (const seed of [1, 2]) {
    x.write(randomFloats(64, seed));
    step.replay();
    expect(relativeError(await out.read(), meanOf(densities(randomFloats(64, seed), 16)))).toBeLessThan(3e-6);
  }
});

test("'tukey' alone tapers half of the window", () => {
  expect([...getWindow('tukey', 8)].map((weight) => weight.toFixed(6))).toEqual(
    [0, 0.5, 1, 1, 1, 1, 1, 0.5].map((weight) => weight.toFixed(6)),
  );
});

test('bad arguments are refused at the call', () => {
  const x = host.vector(f32, 40);
  expectThrow(() => welch(x), 'length-mismatch', /nperseg of at most 40/);
  expectThrow(() => welch(x, { nperseg: 8, noverlap: 8 }), 'out-of-range', /noverlap/);
  expectThrow(() => welch(x, { nperseg: 8, fs: 0 }), 'invalid-argument', /fs/);
  expectThrow(() => welch(x, { nperseg: 8, window: [1, 2] }), 'length-mismatch', /window/);
  expectThrow(() => welch(host.vector(bool, 40) as never, { nperseg: 8 }), 'type-mismatch', /bool/);
  expectThrow(() => stft(x, { nperseg: 128, boundary: 'even' }), 'length-mismatch', /mirrors/);
  expectThrow(
    () => stft(host.vector(complex(f32), 9), { returnOnesided: true }),
    'type-mismatch',
    /one-sided/,
  );
  expectThrow(() => spectrogram(x, { nperseg: 8, axis: 1 }), 'out-of-range', /axis/);
  expectThrow(() => getWindow(['dpss', 9], 8), 'invalid-argument', /NW/);
});

for (const place of PLACES) {
  describePaged('spectra on pages', place, 4096, (gpu) => {
    test('welch agrees with direct sums [slow]', async () => {
      const x = randomFloats(9001);
      const actual = await welch(gpu.vector(f32, x), { nperseg: 32 }).read();
      expect(relativeError(actual, meanOf(densities(x, 32)))).toBeLessThan(3e-6);
    });
  });
}
