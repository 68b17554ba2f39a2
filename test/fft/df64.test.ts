import { complex, f32, f64, functor } from 'impulse-gpu';
import {
  convolutionPlan,
  dct,
  fft,
  fftconvolve,
  fftn,
  fftPlan,
  idct,
  irfft,
  oaconvolve,
  rfft,
} from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { keepsRoundingErrors } from '../../src/api/double-float-probe.js';
import type { Module } from '../../src/codegen/builder.js';
import { rewrittenContext } from '../primitives/kernels/rewritten.js';
import { describeKernels, expectThrow, FULL_SIZE, testContext } from '../support/contexts.js';
import { randomWords } from '../support/data.js';
import { batched, dft, realDft, relativeError } from '../support/dft.js';
import { referenceTransform } from '../support/dft-nd.js';
import { describePaged } from '../support/paged-contexts.js';

const precision = 'df64';
const TOLERANCE = 1e-13;

/** Uniform in [-1, 1), with all 53 bits in use. */
function randomDoubles(length: number, seed = 1): Float64Array<ArrayBuffer> {
  const [high, low] = [randomWords(length, seed), randomWords(length, seed + 100)];
  return Float64Array.from(high, (word, i) => (word + low[i] / 2 ** 32) / 2 ** 31 - 1);
}

function convolved(x: Float64Array, taps: Float64Array): Float64Array {
  const result = new Float64Array(x.length + taps.length - 1);
  x.forEach((sample, i) => taps.forEach((tap, k) => (result[i + k] += sample * tap)));
  return result;
}

describeKernels(
  'df64',
  (gpu) => {
    test.each([
      [1, ''],
      [24, ''],
      [17, ' [slow]'],
      [47, ' [slow]'],
      [2 * 37, ' [slow]'],
      [8192, ' [slow]'],
    ])('a transform of %i points keeps 13 digits%s', async (n) => {
      const x = randomDoubles(2 * 3 * n);
      const y = fft(gpu.vector(complex(f64), x), { shape: [3, n], precision });
      expect(relativeError(await y.read(), batched(x, 3, dft))).toBeLessThan(TOLERANCE);
    });

    test('each line keeps them, whatever its scale and those of the others', async () => {
      const scales = [1, 2 ** 1000, 2 ** -1000, 2 ** 127, 2 ** -130, 2 ** -1026];
      const x = randomDoubles(48 * scales.length).map((value, i) => value * scales[Math.floor(i / 48)]);
      const y = await fft(gpu.vector(complex(f64), x), { shape: [scales.length, 24], precision }).read();
      scales.forEach((scale, line) => {
        const [given, result] = [x, y].map((data) =>
          data.slice(48 * line, 48 * line + 48).map((value) => value / scale),
        );
        expect(relativeError(result, dft(given)), `at a scale of ${scale}`).toBeLessThan(TOLERANCE);
      });
    });

    test('subnormal data keeps its digits [slow]', async () => {
      for (const scale of [2 ** -1035, 2 ** -1050, 2 ** -1070]) {
        const x = randomDoubles(8).map((value) => value * scale);
        const taps = randomDoubles(3, 2).map((value) => value * 2 ** 1000);
        const y = fftconvolve(gpu.vector(f64, x), gpu.vector(f64, taps), { precision });
        expect(relativeError(await y.read(), convolved(x, taps))).toBeLessThan(TOLERANCE);
      }
    });

    test('the parts of Hermitian input that are ignored may be anything', async () => {
      const bins = gpu.vector(complex(f64), [0.1, 1e22, 0.2, 0.3, 0.7, NaN]);
      const samples = await irfft(bins, { precision }).read();
      expect(relativeError(samples, [0.3, -0.3, 0.1, 0])).toBeLessThan(TOLERANCE);
    });

    test('what is not finite stays so, and only in its own line', async () => {
      const x = randomDoubles(48 * 4);
      x.fill(1.5e308, 0, 48).fill(0, 144);
      x[50] = NaN;
      x[100] = -Infinity;
      const y = await fft(gpu.vector(complex(f64), x), { shape: [4, 24], precision }).read();
      expect([y[0], y[48], Number.isFinite(y[96])]).toEqual([Infinity, NaN, false]);
      expect(y.subarray(144).every((value) => value === 0)).toBe(true);
    });

    test('real and cosine transforms [slow]', async () => {
      for (const n of [20, 15]) {
        const x = randomDoubles(n);
        const input = gpu.vector(f64, x);
        const bins = rfft(input, { precision });
        expect(relativeError(await bins.read(), realDft(x))).toBeLessThan(TOLERANCE);
        expect(relativeError(await irfft(bins, { n, precision }).read(), x)).toBeLessThan(TOLERANCE);
        const cosines = dct(input, { precision });
        const sums = x.map((_, k) =>
          x.reduce((sum, value, j) => sum + 2 * value * Math.cos((Math.PI * k * (j + 0.5)) / n), 0),
        );
        expect(relativeError(await cosines.read(), sums)).toBeLessThan(TOLERANCE);
        expect(relativeError(await idct(cosines, { precision }).read(), x)).toBeLessThan(TOLERANCE);
      }
    });

    test('axes that are not neighbours, from f32 [slow]', async () => {
      const [shape, axes] = [
        [4, 3, 6],
        [0, 2],
      ];
      const x = Float32Array.from(
        randomDoubles(144),
        (value, i) => value * 1e15 ** (Math.floor(i / 12) % 3) * 1e-15,
      );
      const y = await fftn(gpu.vector(complex(f32), x), { shape, axes, precision }).read();
      const expected = referenceTransform('c2c', x, shape, axes);
      const smallest = (data: Float64Array) => data.filter((_, i) => Math.floor(i / 12) % 3 === 0);
      expect(relativeError(y, expected)).toBeLessThan(TOLERANCE);
      expect(relativeError(smallest(y), smallest(expected))).toBeLessThan(TOLERANCE);
    });

    test('a plan runs in place, both ways, with callbacks on f64 [slow]', async () => {
      const x = randomDoubles(48);
      const z = gpu.vector(complex(f64), x);
      const load = functor({ z: complex(f64) }, complex(f64))`z`;
      const plan = fftPlan(gpu, { kind: 'c2c', shape: [24], precision, load });
      plan.execute(z, z);
      expect(relativeError(await z.read(), dft(x))).toBeLessThan(TOLERANCE);
      plan.execute(z, z, { direction: 'inverse' });
      expect(relativeError(await z.read(), x)).toBeLessThan(TOLERANCE);
    });

    test('convolutions [slow]', async () => {
      const [x, taps] = [
        randomDoubles(300).map((value) => value * 1e100),
        randomDoubles(9, 2).map((tap) => tap * 1e-100),
      ];
      const [signal, kernel] = [gpu.vector(f64, x), gpu.vector(f64, taps)];
      const expected = convolved(x, taps);
      for (const convolve of [fftconvolve, oaconvolve])
        expect(relativeError(await convolve(signal, kernel, { precision }).read(), expected)).toBeLessThan(
          TOLERANCE,
        );

      const shapes = { shape: [320], inputShape: [300], kernelShape: [9], outputShape: [308] };
      const plan = convolutionPlan(gpu, { kind: 'real', ...shapes, precision });
      const result = gpu.vector(f64, 308);
      plan.execute(signal, plan.kernelSpectrum(kernel), result);
      expect(relativeError(await result.read(), expected)).toBeLessThan(TOLERANCE);
    });
  },
  FULL_SIZE,
);

describePaged('df64 on many pages [slow]', 'serial', 4096, (gpu) => {
  test.each([
    [100, 24],
    [1, 2048],
  ])('%i lines of %i', async (lines, n) => {
    const x = randomDoubles(2 * lines * n);
    const y = fft(gpu.vector(complex(f64), x), { shape: [lines, n], precision });
    expect(relativeError(await y.read(), batched(x, lines, dft))).toBeLessThan(TOLERANCE);
  });
});

test('df64 is used only when asked for, and only by a device', async () => {
  const planned = async (options: object, backend: 'webgpu' | 'host' = 'webgpu') =>
    fftPlan(await testContext({ backend }), { kind: 'c2c', shape: [64], ...options }).explain();
  expect(await planned({ precision })).toContain('c2c in df64');
  expect(await planned({ precision: 'f64' })).toContain('c2c in f64');
  expect(await planned({ precision, solvers: [() => undefined] })).toContain('c2c in f64');
  expect(await planned({ precision }, 'host')).toContain('c2c in f64');
  const x = (await testContext()).vector(f64, 4);
  expectThrow(() => fft(x, { precision: 'f128' as never }), 'invalid-argument', /precision/);
});

test('a device that loses rounding errors fails its test, and computes in exact f64', async () => {
  const folded = ({ code }: Module): string => code.replace(/let error = .*/, 'let error = vec2f();');
  const { gpu, edited } = await rewrittenContext(folded);
  const { backend } = gpu.runtime;
  backend.keepsRoundingErrors = await keepsRoundingErrors(backend);
  const x = randomDoubles(12);
  const y = fft(gpu.vector(complex(f64), x), { precision });
  expect(relativeError(await y.read(), dft(x))).toBeLessThan(1e-15);
  expect([...edited]).toEqual(['test_df64']);
});
