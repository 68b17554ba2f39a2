// Fails if naga, the WGSL compiler of Firefox and Deno, rejects a kernel that Dawn accepts. The kernels are those that
// the tests wrote into the folder IMPULSE_KERNELS. Some are wrong on purpose, which is why Dawn is asked too.

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findGpu } from '../../src/backend/webgpu/device.js';
import { complaintAbout, openDevice } from './compile.js';

const DENO = fileURLToPath(new URL('../../test/stacks/node_modules/.bin/deno', import.meta.url));
const IN_DENO = fileURLToPath(new URL('in-deno.ts', import.meta.url));

const folder = process.env.IMPULSE_KERNELS ?? '';
const count = existsSync(folder) ? readdirSync(folder).length : 0;
if (count === 0)
  throw new Error('There are no kernels. Set IMPULSE_KERNELS to a folder, and run some tests first.');

const flags = ['--no-config', '--no-lock', '--sloppy-imports', '--unstable-webgpu', `--allow-read=${folder}`];
const output = execFileSync(DENO, ['run', ...flags, IN_DENO, folder], {
  env: { ...process.env, DENO_NO_UPDATE_CHECK: '1', NO_COLOR: '1' },
  encoding: 'utf8',
  maxBuffer: Infinity,
});
const complaints = Object.entries(JSON.parse(output) as Record<string, string>);

const dawn = await openDevice(await findGpu());
let rejected = 0;
for (const [name, complaint] of complaints) {
  const path = join(folder, name);
  const { test, code } = JSON.parse(readFileSync(path, 'utf8')) as { test: string; code: string };
  if (await complaintAbout(dawn, code)) continue;
  rejected++;
  console.error(`${path}, from ${test}\n${complaint}\n`);
}
dawn.destroy();
console.log(
  `Of ${count} kernels, ${complaints.length - rejected} fail in both compilers, and ${rejected} in naga alone.`,
);
process.exitCode = rejected > 0 ? 1 : 0;
