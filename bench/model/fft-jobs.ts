import { fftPlan } from '../../fft/index.js';
import { complex, f32 } from '../../index.js';
import { product } from '../../src/core/math.js';
import type { Job } from './job.js';

interface FftJob extends Job {
  readonly kind: 'c2c' | 'r2c' | 'c2r';
  readonly shape: readonly number[];
  readonly batch: number;
}

/** An FFT's addresses do not depend on its data, so that is left as zeros. */
export function fftJob(kind: FftJob['kind'], shape: readonly number[], batch = 1): FftJob {
  const points = batch * product(shape);
  const bins = (points / shape[shape.length - 1]) * (Math.floor(shape[shape.length - 1] / 2) + 1);
  return {
    name: `fft ${kind} ${shape.join('x')}${batch > 1 ? `, batch ${batch}` : ''}`,
    kind,
    shape,
    batch,
    prepare(gpu) {
      const signal = gpu.vector(kind === 'c2c' ? complex(f32) : f32, points);
      const spectrum = gpu.vector(complex(f32), kind === 'c2c' ? points : bins);
      const [input, output] = kind === 'c2r' ? [spectrum, signal] : [signal, spectrum];
      const plan = fftPlan(gpu, { kind, shape, batch });
      return { inputs: [input], outputs: [output], run: () => plan.execute(input as never, output as never) };
    },
  };
}

/** Enough lines for 2^17 points, beside which a table of twiddle factors is small. */
const lines = (kind: FftJob['kind'], length: number): FftJob =>
  fftJob(kind, [length], Math.ceil(2 ** 17 / length));

export const FFT_JOBS: readonly FftJob[] = [
  ...[4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096].map((length) => lines('c2c', length)),
  ...[29, 31, 992, 60, 243, 480, 360, 1000, 3000, 1009, 8192, 16384, 65536].map((length) =>
    lines('c2c', length),
  ),
  fftJob('c2c', [2 ** 20]),
  fftJob('c2c', [65536]),
  fftJob('c2c', [256, 256]),
  fftJob('c2c', [512, 512], 4),
  fftJob('c2c', [100, 100, 100]),
  fftJob('c2c', [32, 32], 128),
  fftJob('c2c', [1024, 1024]),
  fftJob('c2c', [64, 128, 128]),
  ...[64, 400, 512, 1000, 1024, 2048, 4096, 8192, 1001].flatMap((length) => [
    lines('r2c', length),
    lines('c2r', length),
  ]),
  fftJob('r2c', [2 ** 20]),
  fftJob('r2c', [512, 512]),
  fftJob('r2c', [1080, 1920]),
];
