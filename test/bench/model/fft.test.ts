import { afterAll, expect, test } from 'vitest';
import { fftJob } from '../../../bench/model/fft-jobs.js';
import { Model } from '../../../bench/model/model.js';

const model = await Model.open({ maxComputeWorkgroupStorageSize: 32768 });
afterAll(() => model.gpu.destroy());

test.each([
  ['lines of 64 points', fftJob('c2c', [64], 128), 1],
  ['lines that fill workgroup memory [slow]', fftJob('c2c', [4096], 16), 1],
  ['real lines [slow]', fftJob('r2c', [4096], 16), 1],
  ['lines that are not whole sectors [slow]', fftJob('c2c', [243], 64), 1],
  ['lines whose tile needs padding [slow]', fftJob('c2c', [1000], 32), 1],
  ['lines with real results [slow]', fftJob('c2r', [1000], 64), 1],
  ['short lines with real results [slow]', fftJob('c2r', [64], 512), 1],
  ['2^20 points [slow]', fftJob('c2c', [2 ** 20]), 2],
])('passes, sectors and banks of an FFT of %s', async (_, job, passes) => {
  const report = await model.gpu.scope(() => model.trace(job.prepare(model.gpu)));
  // Beyond the passes there are only the twiddle factors.
  expect(report.passes).toBeGreaterThanOrEqual(passes);
  expect(report.passes).toBeLessThan(passes + 0.1);
  expect(report.sectorUse).toBeGreaterThanOrEqual(0.9);
  expect(report.worstConflict).toBeLessThanOrEqual(2);
});

test('a prime length is scrambled in workgroup memory, and so uses whole sectors [slow]', async () => {
  const report = await model.gpu.scope(() => model.trace(fftJob('c2c', [1009], 32).prepare(model.gpu)));
  expect(report.sectorUse).toBeGreaterThanOrEqual(0.85);
});
