/** Every length from 1 to 4096. `FFT_LENGTHS=first-last` picks a part, and `-t host`, `serial` or `cooperative` where to run. */
import { complex, createContext, f32 } from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { FULL_SIZE } from '../support/contexts.js';
import { randomFloats } from '../support/data.js';
import { batched, dft, relativeError } from '../support/dft.js';

const [first, last] = (process.env.FFT_LENGTHS ?? '1-4096').split('-').map(Number);

/** Each block has a context of its own, so that compiled kernels do not pile up in the driver. */
const BLOCK = 64;
const starts = Array.from({ length: Math.ceil((last - first + 1) / BLOCK) }, (_, k) => first + k * BLOCK);

const isSmooth = (n: number): boolean =>
  n === 1 || [2, 3, 5, 7, 11, 13].some((prime) => n % prime === 0 && isSmooth(n / prime));

describe.each(FULL_SIZE)('%s', (_, options) => {
  test.each(starts)('lengths from %i', async (start) => {
    const gpu = await createContext(options);
    for (let n = start; n < Math.min(start + BLOCK, last + 1); n++) {
      const batch = Math.ceil(256 / n);
      const data = randomFloats(2 * n * batch, n);
      const spectrum = fft(gpu.vector(complex(f32), data), { shape: [batch, n] }).read();
      const error = relativeError(await spectrum, batched(data, batch, dft));
      expect(error, `length ${n}`).toBeLessThan(isSmooth(n) ? 3e-7 : 1e-6);
    }
    gpu.destroy();
  });
});
