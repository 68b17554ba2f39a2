/** Compiling is what takes the time, so types and layouts take turns here. The sweeps run every combination. */
import { f32, i32, u32, u64, vec3 } from 'impulse-gpu';
import { describeKernels } from '../support/contexts.js';
import { leastLimits, type Row, testRows } from './run.js';

const SERIAL: Row[] = [
  ['topKByKey', f32, 'vectors', false],
  ['argsort', vec3(f32), 'slices', true],
  ['histogram by edges', u64, 'reversed strides', false],
  ['runLengthEncode', u32, 'vectors', true],
  ['segmentedSortByKey', u32, 'device-side lengths', false],
  ['segmentedReduce', u32, 'slices', true],
  ['segmentedInclusiveScan', u32, 'vectors', true],
];

const COOPERATIVE: Row[] = [
  ['topK', i32, 'device-side lengths', true],
  ['argsort', f32, 'vectors', false],
  ['histogram by edges', f32, 'device-side lengths', true],
  ['segmentedSort', i32, 'reversed strides', true],
  ['segmentedReduce', vec3(f32), 'device-side lengths', false],
  ['segmentedExclusiveScan', f32, 'slices', false],
];

describeKernels(
  'ranking and segments',
  (gpu) => testRows(gpu, SERIAL, [0, 1, 33, 1039, 1040, 1041, 2065], 10),
  [['serial', { kernels: 'serial', limits: leastLimits(256) }]],
);

describeKernels('ranking and segments', (gpu) => testRows(gpu, COOPERATIVE, [0, 1, 33, 127, 128, 129], 6), [
  ['cooperative, tiny workgroups', { kernels: 'cooperative', limits: leastLimits(8) }],
]);

describeKernels(
  'ranking and segments',
  (gpu) => testRows(gpu, [...SERIAL, ...COOPERATIVE], [0, 1, 33, 2065], 4),
  [['host', { backend: 'host' }]],
);
