import { fileURLToPath } from 'node:url';
import typegpu from 'unplugin-typegpu/vite';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';
import { chooseDriver } from './scripts/drivers/choose.js';

// The forked workers inherit the driver.
Object.assign(process.env, chooseDriver());

// lavapipe can take seconds to compile one kernel.
const TIMEOUT_MS = 300_000;

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Vitest starts with the largest files. Thrust's are short but run longest, and would end with one worker idle. */
class ThrustFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      moduleId.includes('/test/primitives/thrust/') ? 0 : 1;
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  plugins: [typegpu({ include: /typegpu\.(test|md)\.ts$/ })],
  resolve: {
    alias: [
      { find: /^impulse-gpu$/, replacement: source('index.ts') },
      { find: /^impulse-gpu\/(fft|typegpu)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/stacks/**', '**/node_modules/**'],
    setupFiles: process.env.IMPULSE_KERNELS ? ['test/support/record-kernels.ts'] : [],
    // Dawn is not safe in worker threads.
    pool: 'forks',
    maxWorkers: 2,
    sequence: { sequencer: ThrustFirst },
    // Loading the library again for each file takes seconds.
    isolate: false,
    testTimeout: TIMEOUT_MS,
    hookTimeout: TIMEOUT_MS,
  },
});
