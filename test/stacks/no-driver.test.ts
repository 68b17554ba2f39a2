import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { ROOT, run } from './run.js';

const consumer = inject('consumer');

function expectRunsOnHost(project: string): void {
  const missing = join(project, 'no-such-driver.json');
  const output = run(process.execPath, ['out/no-driver.js'], project, {
    VK_ICD_FILENAMES: missing,
    VK_DRIVER_FILES: missing,
  });
  expect(JSON.parse(output)).toEqual({
    backend: 'host',
    adapter: expect.stringMatching(/no WebGPU adapter/),
    refusal: expect.stringMatching(/mesa-vulkan-drivers/),
  });
}

// Hiding Vulkan's drivers does not hide Metal or Direct3D.
describe.runIf(process.platform === 'linux')('with no Vulkan driver, the smoke cases run on the host', () => {
  test('from the packed tarball', () => expectRunsOnHost(consumer));

  test('from a git URL, which holds what is committed', () => {
    const project = mkdtempSync(join(tmpdir(), 'impulse-git-consumer-'));
    onTestFinished(() => rmSync(project, { recursive: true }));
    cpSync(join(consumer, 'out'), join(project, 'out'), { recursive: true });
    writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
    const origin = join(project, 'origin');
    run('git', ['clone', '--quiet', ROOT, origin], project);
    run('npm', ['install', '--prefer-offline', `git+${pathToFileURL(origin).href}`], project);
    expectRunsOnHost(project);
  });
});
