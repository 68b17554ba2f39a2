import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/stacks/*.test.ts'],
    globalSetup: 'test/stacks/install-consumer.ts',
    fileParallelism: false,
    reporters: 'verbose',
    testTimeout: 600_000,
    hookTimeout: 120_000,
  },
});
