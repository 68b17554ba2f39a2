// Prints how long each kind of await takes in Firefox, on data so small that the wait is all there is.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { runInFirefox } from './run-page.js';

const outDir = mkdtempSync(join(tmpdir(), 'impulse-waits-'));
try {
  const root = fileURLToPath(new URL('waits', import.meta.url));
  await build({ root, configFile: false, logLevel: 'warn', build: { outDir, emptyOutDir: true } });
  console.table(runInFirefox(outDir, 'index.html'));
} finally {
  rmSync(outDir, { recursive: true });
}
