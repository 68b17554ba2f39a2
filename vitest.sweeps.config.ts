import { defineConfig } from 'vitest/config';
import quick from './vitest.config.js';

/** The long sweeps, on the same driver and with the same settings as the quick tests. */
export default defineConfig({
  ...quick,
  test: { ...quick.test, include: ['test/sweeps/*.sweep.ts'], testTimeout: 3_600_000 },
});
