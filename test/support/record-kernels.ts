/** A setup file that writes each distinct kernel of the tests into the folder IMPULSE_KERNELS, for `npm run test:naga`. */
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { globals } from 'webgpu';
import { HostBackend } from '../../src/backend/host/host-backend.js';

const folder = process.env.IMPULSE_KERNELS!;

function record(code: string): void {
  const name = createHash('sha256').update(code).digest('hex').slice(0, 16);
  const { testPath, currentTestName = '' } = expect.getState();
  writeFileSync(
    join(folder, `${name}.json`),
    JSON.stringify({ test: `${testPath} ${currentTestName}`, code }),
  );
}

/** Setup files run again for each test file, in a process that may have run them before. */
function recordCalls(prototype: object, method: string, isKept: (result: never) => boolean): void {
  const original = Reflect.get(prototype, method);
  if (original.isRecording) return;
  function recording(this: unknown, source: { code: string }, ...rest: unknown[]) {
    const result = original.call(this, source, ...rest);
    if (isKept(result as never)) record(source.code);
    return result;
  }
  Reflect.set(prototype, method, Object.assign(recording, { isRecording: true }));
}

mkdirSync(folder, { recursive: true });
recordCalls(
  (globals as { GPUDevice: { prototype: object } }).GPUDevice.prototype,
  'createShaderModule',
  () => true,
);
// The host's tests include text that is too deeply nested for any compiler, and naga crashes on it.
recordCalls(HostBackend.prototype, 'compile', ({ verdict }: { verdict: unknown }) => !verdict);
