/** Finds the plane waves in a volume whose spectrum is many times the device memory that it may use. */
import { parseArgs } from 'node:util';
import { complex, createContext, f32, functor, ImpulseError, u32 } from 'impulse-gpu';
import { streamedFftPlan } from 'impulse-gpu/fft';
import { MID_GREY, scanCrystal } from './crystal.js';
import { drawProgress } from './progress-bar.js';

const MIB = 2 ** 20;

/** The waves need more than twice their cycles. */
const LEAST_SIZE = 16;

/** In grey levels. The noise in one bin is far below it. */
const THRESHOLD = 6;

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      size: { type: 'string', default: '384' },
      mib: { type: 'string', default: '32' },
      workers: { type: 'string', default: '0' },
    },
  });
  const size = Number(values.size);
  if (!(size >= LEAST_SIZE)) throw new Error(`--size is ${values.size}; pass at least ${LEAST_SIZE}`);
  const cancel = new AbortController();
  process.once('SIGINT', () => {
    cancel.abort();
  });

  const gpu = await createContext();
  try {
    const plan = streamedFftPlan(gpu, {
      kind: 'r2c',
      shape: [size, size, size],
      norm: 'forward',
      budget: Math.floor(Number(values.mib) * MIB),
      workers: Number(values.workers),
      // Voxels cross as bytes, and bins come back as one amplitude each.
      load: functor({ voxel: u32 }, f32)`f32(voxel) - ${f32(MID_GREY)}`,
      store: functor({ bin: complex(f32) }, f32)`2 * length(bin)`,
    });
    console.log(`Adapter: ${gpu.adapter.description}\n${plan.explain()}`);

    const bins = Math.floor(size / 2) + 1;
    const amplitudes = new Float32Array(size * size * bins);
    await plan.execute(scanCrystal(size), amplitudes, { signal: cancel.signal, onProgress: drawProgress });

    amplitudes.forEach((amplitude, at) => {
      if (amplitude < THRESHOLD) return;
      const cycles = [at / bins / size, (at / bins) % size, at % bins].map(Math.floor);
      console.log(`Wave of ${cycles.join(', ')} cycles, amplitude ${amplitude.toFixed(1)}`);
    });
  } finally {
    gpu.destroy();
  }
}

try {
  await main();
} catch (error) {
  const isCancelled = error instanceof ImpulseError && error.code === 'aborted';
  console.error(isCancelled ? '\nCancelled.' : `error: ${(error as Error).message}`);
  process.exitCode = isCancelled ? 130 : 1;
}
