import { test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../support/contexts.js';
import { iota } from '../support/data.js';
import { expectOneValue } from '../iterators/values/one-value.js';
import { READERS } from '../iterators/values/readers.js';
import { TRANSFORMS } from '../iterators/values/transforms.js';

/** The quick test takes the lowest seeds. */
const FIRST = 100 * Number(process.env.SWEEP_SEED ?? 1);

describeKernels(
  'random chains',
  (gpu) => {
    test.each(Array.from(iota(Number(process.env.SWEEP_SAMPLE ?? 100)), (k) => FIRST + k))(
      'seed %i',
      (seed) => expectOneValue(gpu, seed, gpu.backend === 'host' ? 50 : 5, { ...READERS, ...TRANSFORMS }, 4),
    );
  },
  FULL_SIZE,
);
