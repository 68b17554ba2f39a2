import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { requireDriver } from '../../scripts/drivers/choose.js';
import type { Environment } from '../../scripts/drivers/probe.js';
import { expectPassed } from './expect-passed.js';
import { ROOT, run } from './run.js';

const DENO = join(ROOT, 'test/stacks/node_modules/.bin/deno');

// Deno gets no permissions, so it cannot load Dawn: the shaders go through its own compiler, naga.
function runInDeno(script: string, environment: Environment) {
  const quiet = { ...environment, DENO_NO_UPDATE_CHECK: '1' };
  return JSON.parse(run(DENO, ['run', '--unstable-webgpu', script], inject('consumer'), quiet));
}

test('Deno passes the smoke suite on lavapipe', () => {
  expectPassed(
    runInDeno('out/script.js', { ...requireDriver('lavapipe'), GALLIVM_PERF: 'nopt' }),
    /llvmpipe/i,
    'wgpu',
  );
});

test('on a driver that cuts loops short, a result is right or an error', () => {
  const folder = run('bash', ['.ci/fetch-old-mesa'], ROOT).trim();
  const manifest = join(folder, 'icd.json');
  const { auto, webgpu, adopted, encoded } = runInDeno('out/long-loops.js', {
    ...requireDriver('lavapipe'),
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
    LD_LIBRARY_PATH: folder,
  });
  const roots = expect.closeTo(4096 * Math.SQRT2, 8);
  const cutShort = expect.stringMatching(/^limit-exceeded: .*cut the loops.*Mesa 25/);

  expect(auto).toMatchObject({ long: 100_000, short: 1000, roots });
  expect(auto.adapter).toMatch(/^host CPU.*cuts loops short/);
  for (const onDevice of [webgpu, adopted]) {
    expect(onDevice).toMatchObject({
      adapter: expect.stringMatching(/llvmpipe/),
      long: cutShort,
      short: 1000,
    });
    expect(onDevice.roots).toBeOneOf([roots, cutShort]);
    for (const [wanted, taken] of onDevice.aroundLimit) expect(taken).toBeOneOf([wanted, cutShort]);
  }
  expect(encoded).toEqual(cutShort);
});
