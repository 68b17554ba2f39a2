import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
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

  test('holds every file that its README and its manual link to', () => {
    const installed = join(consumer, 'node_modules/impulse-gpu');
    const targets = readdirSync(installed, { recursive: true, encoding: 'utf8' })
      .filter((page) => page.endsWith('.md'))
      .flatMap((page) => {
        const prose = readFileSync(join(installed, page), 'utf8').replace(/```[^]*?```|`.*?`/g, '');
        return [...prose.matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, path]) => join(dirname(page), path));
      });
    expect(targets).toContain(join('docs', 'getting-started.md'));
    expect(targets.filter((path) => !existsSync(join(installed, path)))).toEqual([]);
  });

  test('does not install TypeGPU', () => {
    expect(readdirSync(join(consumer, 'node_modules'))).not.toContain('typegpu');
  });
});
