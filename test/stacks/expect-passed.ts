import { join } from 'node:path';
import { expect } from 'vitest';
import type { Report } from './consumer/smoke.js';
import { run } from './run.js';

/** Asserts that the smoke suite passed, on the host and in both kernel shapes on a matching adapter. */
export function expectPassed(
  { adapter, broadcasts, outcomes }: Report,
  expectedAdapter: RegExp,
  stack: 'dawn' | 'wgpu',
): void {
  expect(outcomes.filter(({ failure }) => failure !== undefined)).toEqual([]);
  expect(new Set(outcomes.map(({ kernels }) => kernels))).toEqual(new Set(['cooperative', 'serial', 'host']));
  expect(adapter).toMatch(expectedAdapter);
  expect(broadcasts, 'only Dawn may scan in one pass').toBe(stack === 'dawn');
}

/** Asserts that with no Vulkan driver the smoke cases pass on the host. That does not hide Metal or Direct3D. */
export function expectRunsOnHost(project: string): void {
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
