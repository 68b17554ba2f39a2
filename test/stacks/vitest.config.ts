import { defineConfig } from 'vitest/config';

const DEMO = 'test/stacks/demo.test.ts';

export default defineConfig({
  test: {
    fileParallelism: false,
    reporters: 'verbose',
    testTimeout: 600_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'package',
          include: ['test/stacks/*.test.ts'],
          exclude: [DEMO],
          globalSetup: 'test/stacks/install-consumer.ts',
        },
      },
      {
        extends: true,
        test: { name: 'demo', include: [DEMO], expect: { poll: { timeout: 240_000, interval: 300 } } },
      },
    ],
  },
});
