import { f32, i32, u32 } from 'impulse-gpu';
import { describeKernels, TINY_LIMITS } from '../support/contexts.js';
import { testEvenBins, testRadixSort, testTopK } from './numbers.js';

describeKernels(
  'numbers',
  (gpu) => {
    testRadixSort(gpu, i32);
    testTopK(gpu, f32);
    testEvenBins(gpu, f32, 256);
    testEvenBins(gpu, i32, 256);
    testEvenBins(gpu, u32, 2 ** 21);
  },
  [['serial', { kernels: 'serial' }]],
);

describeKernels(
  'numbers',
  (gpu) => {
    testRadixSort(gpu, u32);
    testEvenBins(gpu, u32, 256);
    testEvenBins(gpu, u32, 65_536);
  },
  [
    [
      'cooperative',
      { kernels: 'cooperative', limits: { ...TINY_LIMITS, maxComputeWorkgroupsPerDimension: 65535 } },
    ],
  ],
);
