import { bf16, f16, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64 } from 'impulse-gpu';
import { describeKernels } from '../support/contexts.js';
import { DEFAULT_LIMITS, describeFully } from '../thrust/run.js';
import { KEYS_ALONE, RANKING, SEGMENTED } from './cases.js';
import { testEvenBins, testRadixSort, testSegments, testTopK } from './numbers.js';

const NUMBER_TYPES = [u32, i32, f32, u8, i8, u16, i16, f16, bf16, u64, i64, f64];

/** One for each way that a histogram keeps its counters. */
const MOST_BINS = [256, 1024, 4096, 65_536];

/** Every case and every property, with every type, at default and compatibility-mode limits. */
export function sweep(kernels: 'serial' | 'cooperative'): void {
  describeFully({ ...RANKING, ...SEGMENTED, ...KEYS_ALONE }, kernels);
  describeKernels(
    'numbers',
    (gpu) => {
      for (const type of NUMBER_TYPES) {
        testRadixSort(gpu, type);
        testTopK(gpu, type);
        testSegments(gpu, type);
        for (const bins of MOST_BINS) testEvenBins(gpu, type, bins);
      }
    },
    [256, 128].map((most) => [
      `${kernels}, ${most} invocations`,
      { kernels, limits: { ...DEFAULT_LIMITS, maxComputeInvocationsPerWorkgroup: most } },
    ]),
  );
}
