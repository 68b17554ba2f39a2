import { test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { expectOneValue } from './one-value.js';
import { READERS } from './readers.js';
import { TRANSFORMS } from './transforms.js';

describeKernels(
  'random chains',
  (gpu) => {
    test('give every algorithm the elements of their stored copy', () =>
      gpu.backend === 'host'
        ? expectOneValue(gpu, 1, 80, READERS, 2)
        : expectOneValue(gpu, 2, 5, READERS, 1));

    test(`give the FFT the elements of their stored copy${gpu.backend === 'host' ? '' : ' [slow]'}`, () =>
      expectOneValue(gpu, 3, gpu.backend === 'host' ? 20 : 3, TRANSFORMS, 1));
  },
  FULL_SIZE,
);
