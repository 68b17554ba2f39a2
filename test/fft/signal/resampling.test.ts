import { complex, f32, f64 } from 'impulse-gpu';
import { czt, hilbert, resample, zoomFft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { describeKernels, expectThrow, FULL_SIZE, suiteContext } from '../../support/contexts.js';
import { randomFloats } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';

const tone = (length: number, wave = Math.cos): number[] =>
  Array.from({ length }, (_, k) => wave((2 * Math.PI * 3 * k) / length));

/** The spectrum at `cycles / period` of the sampling rate. Whole turns are dropped in integers. */
function spectrumAt(x: Float32Array, cycles: number, period: number): number[] {
  const angleAt = (j: number): number => (-2 * Math.PI * ((cycles * j) % period)) / period;
  return [Math.cos, Math.sin].map((wave) => x.reduce((sum, sample, j) => sum + sample * wave(angleAt(j)), 0));
}

describeKernels(
  'resampling and chirps',
  (gpu) => {
    test('the analytic signal of a cosine has the sine as its imaginary part', async () => {
      const sines = tone(24, Math.sin);
      const expected = tone(24).flatMap((cosine, k) => [cosine, sines[k]]);
      expect(relativeError(await hilbert(gpu.vector(f32, tone(24))).read(), expected)).toBeLessThan(3e-6);
    });

    test.each([10, 45])('a tone is the same tone in %i samples', async (num) => {
      expect(relativeError(await resample(gpu.vector(f32, tone(24)), num).read(), tone(num))).toBeLessThan(
        3e-6,
      );
    });

    test('zoomFft gives the spectrum within a band', async () => {
      const x = randomFloats(50);
      const actual = await zoomFft(gpu.vector(f32, x), [430, 440], { m: 10, fs: 8000 }).read();
      const expected = Array.from({ length: 10 }, (_, k) => spectrumAt(x, 430 + k, 8000)).flat();
      expect(relativeError(actual, expected)).toBeLessThan(3e-6);
    });
  },
  FULL_SIZE,
);

const host = await suiteContext({ backend: 'host' });

test.each([
  ['f32', 3e-6],
  ['f64', 1e-11],
] as const)('a long chirp keeps the accuracy of %s [slow]', async (name, tolerance) => {
  const x = randomFloats(200_003);
  const signal = name === 'f32' ? host.vector(f32, x) : host.vector(f64, [...x]);
  const zoomed = await zoomFft(signal, [17_001, 17_009], { m: 8, fs: 48_000 }).read();
  const band = Array.from({ length: 8 }, (_, k) => spectrumAt(x, 17_001 + k, 48_000)).flat();
  expect(relativeError(zoomed, band)).toBeLessThan(tolerance);
  const last = await czt(signal).read(x.length - 4);
  const bins = [4, 3, 2, 1].flatMap((back) => spectrumAt(x, x.length - back, x.length));
  expect(relativeError(last, bins)).toBeLessThan(tolerance);
});

test('a spiral far from the unit circle keeps its accuracy', async () => {
  const x = randomFloats(40);
  const actual = await czt(host.vector(f32, x), { m: 40, w: 0.9 }).read();
  const expected = [...x].flatMap((_, k) => [
    x.reduce((sum, sample, j) => sum + sample * 0.9 ** (j * k), 0),
    0,
  ]);
  expect(relativeError(actual, expected)).toBeLessThan(3e-6);
});

test('bad arguments are refused at the call', () => {
  const x = host.vector(f32, 8);
  expectThrow(() => hilbert(host.vector(complex(f32), 8) as never), 'type-mismatch');
  expectThrow(() => resample(x, 0), 'invalid-argument', /num/);
  expectThrow(() => czt(x, { w: 0 }), 'invalid-argument', /w is 0/);
  expectThrow(() => czt(host.vector(f32, 20_000), { w: 0.5 }), 'unsupported', /unit circle/);
  expectThrow(() => zoomFft(x, [0, NaN]), 'invalid-argument', /band/);
});
