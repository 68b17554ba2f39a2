import { join } from 'node:path';
import { build } from 'vite';
import { inject, test } from 'vitest';
import { runInFirefox } from '../../scripts/firefox/run-page.js';
import type { Report } from './consumer/smoke.js';
import { expectPassed } from './expect-passed.js';

// Firefox withholds the adapter's name.
test('Firefox passes the smoke suite on lavapipe', async () => {
  const root = inject('consumer');
  const outDir = join(root, 'for-firefox');
  const rollupOptions = { input: join(root, 'report.html') };
  await build({ root, configFile: false, logLevel: 'warn', build: { outDir, rollupOptions } });
  const report = runInFirefox(outDir, 'report.html', { GALLIVM_PERF: 'nopt' }) as Report | string;
  if (typeof report === 'string') throw new Error(report);
  expectPassed(report, /unnamed adapter|llvmpipe/i, 'wgpu');
});
