import { test } from 'vitest';
import { anyTransform, checkTransform } from '../fft/any-transform.js';
import { describeKernels } from '../support/contexts.js';
import { holds } from '../support/data.js';

describeKernels('FFT plans', (gpu) => {
  test('in f32, f16 and bf16', () =>
    holds(anyTransform(['f32', 'f16', 'bf16']), (drawn) => checkTransform(gpu, drawn), 120));

  test('in f64, mixed with f32', () =>
    holds(anyTransform(['f64', 'f64', 'f32']), (drawn) => checkTransform(gpu, drawn), 12));
});
