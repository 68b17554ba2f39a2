import { f32, f64, i8, i32, i64, u32 } from 'impulse-gpu';
import { describeKernels, TINY_LIMITS } from '../../support/contexts.js';
import { testEvenBins, testRadixSort } from './numbers.js';

describeKernels(
  'numbers',
  (gpu) => {
    testRadixSort(gpu, i64);
    testEvenBins(gpu, f32, 256);
    testEvenBins(gpu, i8, 256);
    testEvenBins(gpu, u32, 65_536);
  },
  [
    ['serial', { kernels: 'serial' }],
    ['host', { backend: 'host' }],
  ],
);

describeKernels(
  'numbers',
  (gpu) => {
    testEvenBins(gpu, i32, 256);
    testEvenBins(gpu, f64, 1024);
    testEvenBins(gpu, i64, 65_536);
  },
  [
    [
      'cooperative',
      { kernels: 'cooperative', limits: { ...TINY_LIMITS, maxComputeWorkgroupsPerDimension: 65535 } },
    ],
  ],
);
