import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, inject, test } from 'vitest';
import { ROOT, run } from './run.js';

const consumer = inject('consumer');
const [tarball] = readdirSync(consumer).filter((name) => name.endsWith('.tgz'));

const check = (tool: string, ...args: string[]): string =>
  run(join(ROOT, 'test/stacks/node_modules/.bin', tool), args, consumer);

describe('the tarball', () => {
  test('passes publint', () => {
    expect(check('publint', 'run', tarball, '--strict')).toContain('All good');
  });

  test('has the right types for each way of importing it', () => {
    // attw installs no dependencies, so it cannot follow #webgpu-types. node.test.ts compiles every import.
    const rules = ['--profile', 'esm-only', '--ignore-rules', 'internal-resolution-error'];
    expect(check('attw', tarball, ...rules)).toContain('impulse-gpu/typegpu');
  });

  test('does not install TypeGPU', () => {
    expect(readdirSync(join(consumer, 'node_modules'))).not.toContain('typegpu');
  });
});
