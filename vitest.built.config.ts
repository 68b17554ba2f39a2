import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import quick from './vitest.config.js';

const built = (path: string): string => fileURLToPath(new URL(`dist/${path}`, import.meta.url));

/** These import the library's source files, whose classes are not those of the built package. */
const ON_SOURCE_ONLY = [
  'test/{bench,docs,primitives/kernels}/**',
  'test/iterators/textures.test.ts',
  'test/src/runtime/knobs.test.ts',
  'test/primitives/cub/numbers.test.ts',
  'test/primitives/streaming/balance.test.ts',
  'test/primitives/thrust/compatibility.test.ts',
  'test/src/tuning/{schedules,slow-waits,tuner}.test.ts',
];

/** The same tests on the built package, as Node loads it. */
export default defineConfig({
  ...quick,
  resolve: {
    alias: [
      { find: /^impulse-gpu$/, replacement: built('index.js') },
      { find: /^impulse-gpu\/(fft|typegpu)$/, replacement: built('$1/index.js') },
    ],
  },
  test: {
    ...quick.test,
    exclude: [...(quick.test?.exclude ?? []), ...ON_SOURCE_ONLY],
    server: { deps: { external: [/\/dist\//] } },
  },
});
