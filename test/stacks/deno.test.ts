import { join } from 'node:path';
import { inject, test } from 'vitest';
import { requireDriver } from '../../scripts/drivers/choose.js';
import { expectPassed } from './expect-passed.js';
import { ROOT, run } from './run.js';

const DENO = join(ROOT, 'test/stacks/node_modules/.bin/deno');

// Deno gets no permissions, so it cannot load Dawn: the shaders go through its own compiler, naga.
test('Deno passes the smoke suite on lavapipe', () => {
  const environment = { ...requireDriver('lavapipe'), DENO_NO_UPDATE_CHECK: '1' };
  const output = run(DENO, ['run', '--unstable-webgpu', 'out/script.js'], inject('consumer'), environment);
  expectPassed(JSON.parse(output), /llvmpipe/i);
});
