import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type TypeScript from 'typescript';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { requireDriver } from '../../scripts/drivers/choose.js';
import { expectPassed, expectRunsOnHost } from './expect-passed.js';
import { ROOT, run } from './run.js';

const consumer = inject('consumer');

/** What a compiler finds wrong in the consumer, the package's declarations included. */
function typeErrors(compiler: string, module: 'NodeNext' | 'Preserve'): string {
  // From the root, since this folder's tools bring another TypeScript of their own.
  const ts: typeof TypeScript = createRequire(join(ROOT, 'package.json'))(compiler);
  const { config } = ts.readConfigFile(join(consumer, 'tsconfig.json'), ts.sys.readFile);
  const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, consumer, {
    module: ts.ModuleKind[module],
    skipDefaultLibCheck: true,
  });
  const host = ts.createCompilerHost(options);
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(ts.createProgram(fileNames, options, host)), host);
}

describe('a fresh Node project', () => {
  // The DOM library of TypeScript 5 has no WebGPU. The oldest is the one that docs/package.md names.
  test.each([
    ['typescript', 'NodeNext'],
    ['typescript', 'Preserve'],
    ['@tsd/typescript', 'NodeNext'],
    ['./test/stacks/node_modules/typescript-oldest', 'NodeNext'],
  ] as const)('type-checks with %s and module %s', (compiler, module) => {
    expect(typeErrors(compiler, module)).toBe('');
  });

  test('passes the smoke suite and ends by itself', () => {
    const output = run(process.execPath, ['out/script.js'], consumer, requireDriver('swiftshader'));
    expectPassed(JSON.parse(output), /swiftshader/i, 'dawn');
  });

  test.runIf(process.platform === 'linux')('runs on the host with no driver', () =>
    expectRunsOnHost(consumer),
  );
});

test('with --omit=optional, Dawn is left out, and the host runs and says why', () => {
  const project = mkdtempSync(join(tmpdir(), 'impulse-without-dawn-'));
  onTestFinished(() => rmSync(project, { recursive: true }));
  cpSync(join(consumer, 'out'), join(project, 'out'), { recursive: true });
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const tarball = readdirSync(consumer).find((name) => name.endsWith('.tgz'))!;
  run('npm', ['install', '--prefer-offline', '--omit=optional', join(consumer, tarball)], project);

  const hasDawn = (folder: string): boolean => existsSync(join(folder, 'node_modules/webgpu'));
  expect([consumer, project].map(hasDawn)).toEqual([true, false]);
  expect(JSON.parse(run(process.execPath, ['out/no-driver.js'], project))).toEqual({
    backend: 'host',
    adapter: expect.stringMatching(/the webgpu package is not installed/),
    refusal: expect.stringMatching(/is not installed.*npm install webgpu/),
  });
});
