import { complex, copy, f32, f64, take } from 'impulse-gpu';
import {
  convolutionPlan,
  dctn,
  fft,
  fftconvolve,
  fftfreq,
  irfft2,
  rfft,
  rfft2,
  rfftfreq,
} from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectThrow, testContext } from '../support/contexts.js';

describe('the shape of a result', () => {
  test('follows halving, padding and cropping', async () => {
    const gpu = await testContext({ backend: 'host' });
    const x = gpu.vector(f32, [1, 2, 3, 4, 5, 6]);
    const spectrum = rfft2(x, { shape: [2, 3] });
    expect(spectrum.shape).toEqual([2, 2]);
    expect(irfft2(spectrum, { shape: spectrum.shape, s: [2, 3] }).shape).toEqual([2, 3]);
    expect(rfft(x).shape).toEqual([4]);
    expect(fft(x, { shape: [2, 3], axis: 0, n: 4 }).shape).toEqual([4, 3]);
    expect(dctn(x.as(complex(f32)), { shape: [1, 3] }).shape).toEqual([1, 3]);
    expect(fftconvolve(x, x, { shape: [2, 3], kernelShape: [3, 2] }).shape).toEqual([4, 4]);
    const plan = convolutionPlan(gpu, { kind: 'real', shape: [3], kernelCount: 2 });
    expect(plan.kernelSpectrum(x).shape).toEqual([2, 2]);
  });

  test('is never a default, and is one line for any other vector', async () => {
    const gpu = await testContext({ backend: 'host' });
    const spectrum = rfft2(gpu.vector(f32, 6), { shape: [2, 3] });
    expect(fft(spectrum).shape).toEqual([4]);
    expect(spectrum.as(f32).shape).toEqual([8]);
    spectrum.resize(5);
    expect(spectrum.shape).toEqual([5]);
  });
});

test.each(['host', 'webgpu'] as const)('frequencies in f64 are those of NumPy on %s', async (backend) => {
  const gpu = await testContext({ backend });
  const [d, step] = [0.003, 1 / (7 * 0.003)];
  const hertz = gpu.vector(f64, 7);
  await copy(fftfreq(7, { d, precision: 'f64' }), hertz);
  expect([...(await hertz.read())]).toEqual([0, 1, 2, 3, -3, -2, -1].map((bin) => bin * step));
  await copy(rfftfreq(7, { d, precision: 'f64' }), take(hertz, 4));
  expect([...(await hertz.read(0, 4))]).toEqual([0, 1, 2, 3].map((bin) => bin * step));
  expectThrow(() => fftfreq(7, { precision: 'f16' as never }), 'invalid-argument');
});
