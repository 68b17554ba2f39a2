import { complex, f32 } from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { testContext } from '../support/contexts.js';

// A software driver orders all memory at any barrier, so no result here can show that this one is missing.
test('a cooperative pass that runs in place orders its stores after its loads', async () => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const [x, y] = [gpu.vector(complex(f32), 4 * 256), gpu.vector(complex(f32), 4 * 256)];
  const barriersFor = (out: typeof x) =>
    gpu.inspect(() => fft(x, { shape: [4, 256], out })).map((code) => code.includes('storageBarrier()'));
  expect(barriersFor(x)).toEqual([true]);
  expect(barriersFor(y)).toEqual([false]);
});
