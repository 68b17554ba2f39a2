import { f32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { BANDS, FRAME, frameCount, HOP, logMel } from '../../examples/log-mel/log-mel.js';
import { describeKernels, FULL_SIZE, testContext } from '../support/contexts.js';
import { randomFloats } from '../support/data.js';

const RATE = 16_000;

function powerAt(clip: Float32Array, frame: number, bin: number): number {
  const last = clip.length - 1;
  let [re, im] = [0, 0];
  for (let k = 0; k < FRAME; k++) {
    const time = Math.abs(frame * HOP + k - FRAME / 2);
    const value = clip[time > last ? 2 * last - time : time] * Math.sin((Math.PI * k) / FRAME) ** 2;
    re += value * Math.cos((2 * Math.PI * bin * k) / FRAME);
    im += value * Math.sin((2 * Math.PI * bin * k) / FRAME);
  }
  return re ** 2 + im ** 2;
}

function reference(clip: Float32Array): number[] {
  const topMel = 2595 * Math.log10(1 + RATE / 2 / 700);
  const edge = (k: number): number => 700 * (10 ** ((topMel * k) / (BANDS + 1) / 2595) - 1);
  return Array.from({ length: frameCount(clip.length) }).flatMap((_, frame) => {
    const powers = Array.from({ length: FRAME / 2 + 1 }, (_, bin) => powerAt(clip, frame, bin));
    return Array.from({ length: BANDS }, (_, band) => {
      const [low, peak, high] = [edge(band), edge(band + 1), edge(band + 2)];
      const weightAt = (hertz: number): number =>
        Math.max(0, Math.min((hertz - low) / (peak - low), (high - hertz) / (high - peak)));
      const sum = powers.reduce((total, power, bin) => total + power * weightAt((bin * RATE) / FRAME), 0);
      return Math.log10(Math.max(sum, 1e-10));
    });
  });
}

describeKernels(
  'the log-mel example',
  (gpu) => {
    test('agrees with direct sums, on noise and on silence', async () => {
      const length = 1000;
      const samples = randomFloats(3 * length).fill(0, length, 2 * length);
      const expected = [0, 1, 2].flatMap((k) => reference(samples.subarray(k * length, (k + 1) * length)));
      const actual = await logMel(gpu, gpu.vector(f32, samples), 3, RATE).read();
      expect(actual).toHaveLength(expected.length);
      expect(Math.max(...expected.map((level, i) => Math.abs(actual[i] - level)))).toBeLessThan(1e-3);
    });
  },
  FULL_SIZE,
);

test('the log-mel example takes two dispatches on a GPU', async () => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const samples = gpu.vector(f32, 8 * RATE);
  const report = await gpu.profile(() => logMel(gpu, samples, 8, RATE));
  expect(report.calls.flatMap((call) => call.kernels)).toHaveLength(2);
});
