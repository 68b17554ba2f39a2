import { createRequire } from 'node:module';
import { join } from 'node:path';
import type TypeScript from 'typescript';
import { describe, expect, inject, test } from 'vitest';
import { requireDriver } from '../../scripts/drivers/choose.js';
import { expectPassed, expectRunsOnHost } from './expect-passed.js';
import { ROOT, run } from './run.js';

const consumer = inject('consumer');

/** What a compiler finds wrong in the consumer, the package's declarations included. */
function typeErrors(compiler: string, module: 'NodeNext' | 'Preserve'): string {
  // From the root, since this folder's tools bring an older TypeScript of their own.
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
  // tsd's compiler is TypeScript 5, whose DOM library has no WebGPU.
  test.each([
    ['typescript', 'NodeNext'],
    ['typescript', 'Preserve'],
    ['@tsd/typescript', 'NodeNext'],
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
