import { test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { expectOneValue } from './one-value.js';

describeKernels(
  'random chains',
  (gpu) => {
    test('give every algorithm the elements of their stored copy', () =>
      gpu.backend === 'host' ? expectOneValue(gpu, 1, 80, 2) : expectOneValue(gpu, 2, 5, 1));
  },
  FULL_SIZE,
);
