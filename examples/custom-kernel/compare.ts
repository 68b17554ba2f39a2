import { type Context, f32, type ProfileReport, randomUniform } from 'impulse-gpu';
import { blockEnergiesByScan } from './prototype.js';
import { blockEnergiesByKernel } from './tuned.js';

const BLOCK = 4096;

/** Profiles both versions on `length` samples of noise. The prototype's report shows that its scan is the hot spot. */
export function compareVersions(
  gpu: Context,
  length: number,
): Promise<{ name: string; report: ProfileReport }[]> {
  return gpu.scope(async () => {
    const samples = gpu.vector(randomUniform(f32, length, { seed: 1 }));
    const energies = gpu.vector(f32, Math.ceil(length / BLOCK));
    const versions = {
      prototype: () => {
        blockEnergiesByScan(gpu, samples, BLOCK, energies);
      },
      'custom kernel': () => {
        blockEnergiesByKernel(samples, BLOCK, energies);
      },
    };
    const results = [];
    for (const [name, run] of Object.entries(versions)) {
      // A driver may finish compiling a kernel on its first run, so that run is left out.
      run();
      results.push({ name, report: await gpu.profile(run) });
    }
    return results;
  });
}
