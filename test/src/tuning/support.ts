import { complex, type Context, f32 } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { expect } from 'vitest';
import type { SamplePacking } from '../../../fft/kernels/pass.js';
import type { MixedRadixProblem } from '../../../fft/tuning/pass-shapes.js';
import { randomFloats } from '../../support/data.js';
import { batched, dft, realDft, relativeError } from '../../support/dft.js';

export const BATCH = 3;

export const taskOf = (length: number, packing: SamplePacking = 'complex'): MixedRadixProblem => ({
  length,
  inner: 1,
  outer: BATCH,
  packing,
  precision: 'f32',
});

/** Runs the transform that comes down to this task against the reference, and gives the plan's explanation. */
export async function checkTask(gpu: Context, { length, packing }: MixedRadixProblem): Promise<string> {
  const isReal = packing !== 'complex';
  const n = packing === 'packed-real' ? 2 * length : length;
  const data = randomFloats(BATCH * n * (isReal ? 1 : 2), n);
  const expected = batched(data, BATCH, isReal ? realDft : dft);
  return gpu.scope(async () => {
    const [x, y] = [
      gpu.vector(isReal ? f32 : complex(f32), data),
      gpu.vector(complex(f32), expected.length / 2),
    ];
    const plan = fftPlan(gpu, { kind: isReal ? 'r2c' : 'c2c', shape: [n], batch: BATCH });
    plan.execute(x, y);
    expect(relativeError(await y.read(), expected), plan.explain()).toBeLessThan(3e-7);
    return plan.explain();
  });
}
