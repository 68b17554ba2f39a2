/** Compiling is what takes the time, so types and layouts take turns here. The sweeps run every combination. */
import { type ElementType, f32, i32, u32, u64, vec3 } from 'impulse-gpu';
import { DEFAULT_LIMITS, describeKernels } from '../../support/contexts.js';
import { LAYOUTS } from '../thrust/layouts.js';
import { type Row, testRows } from '../thrust/rows.js';
import { SAMPLES } from '../thrust/samples.js';
import { CASES } from './cases.js';

const row = (name: string, type: ElementType, layout: string, custom: boolean): Row => ({
  name,
  run: CASES[name],
  sample: SAMPLES.find((sample) => sample.type === type)!,
  layout: LAYOUTS.find((each) => each.name === layout)!,
  custom,
});

const SERIAL = [
  row('topKByKey', f32, 'vectors', false),
  row('argsort', vec3(f32), 'slices', true),
  row('histogram by edges', u64, 'reversed strides', false),
  row('runLengthEncode', u32, 'vectors', true),
  row('segmentedSortByKey', u32, 'device-side lengths', false),
  row('segmentedReduce', u32, 'slices', true),
  row('segmentedInclusiveScan', u32, 'vectors', true),
];

const COOPERATIVE = [
  row('topK', i32, 'device-side lengths', true),
  row('argsort', f32, 'vectors', false),
  row('histogram by edges', f32, 'device-side lengths', true),
  row('segmentedSort', i32, 'reversed strides', true),
  row('segmentedReduce', vec3(f32), 'device-side lengths', false),
  row('segmentedExclusiveScan', f32, 'slices', false),
];

describeKernels(
  'ranking and segments',
  (gpu) => testRows(gpu, SERIAL, [0, 1, 33, 1039, 1040, 1041, 2065], 10),
  [['serial [slow]', { kernels: 'serial', limits: DEFAULT_LIMITS }]],
);

describeKernels('ranking and segments', (gpu) => testRows(gpu, COOPERATIVE, [0, 1, 33, 127, 128, 129], 6), [
  [
    'cooperative, tiny workgroups',
    { kernels: 'cooperative', limits: { ...DEFAULT_LIMITS, maxComputeInvocationsPerWorkgroup: 8 } },
  ],
]);

describeKernels(
  'ranking and segments',
  (gpu) => testRows(gpu, [...SERIAL, ...COOPERATIVE], [0, 1, 33, 2065], 4),
  [['host', { backend: 'host' }]],
);
