import { bf16, type Context, f16, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64 } from 'impulse-gpu';
import { describeKernels, optionsFor, type Place } from '../support/contexts.js';
import { EDGE_LENGTHS } from '../support/data.js';
import { LAYOUTS } from '../thrust/layouts.js';
import { SAMPLES } from '../thrust/samples.js';
import { CASES } from './cases.js';
import { testEvenBins, testRadixSort, testSegments, testTopK } from './numbers.js';
import { leastLimits, type Row, testRows } from './run.js';

const NUMBER_TYPES = [u32, i32, f32, u8, i8, u16, i16, f16, bf16, u64, i64, f64];

/** One for each way that a histogram keeps its counters. */
const MOST_BINS = [256, 1024, 4096, 65_536];

/** Every case and every property, with every type, at default and compatibility-mode limits. */
export function sweep(place: Place): void {
  for (const invocations of [256, 128]) {
    const suite = (gpu: Context) => {
      // The two sets of limits share out the defaults and the functors.
      const rows = Object.keys(CASES).flatMap((name) =>
        SAMPLES.flatMap(({ type }, s) =>
          LAYOUTS.map((layout, l): Row => [name, type, layout.name, (s + l + invocations / 128) % 2 === 1]),
        ),
      );
      testRows(gpu, rows, EDGE_LENGTHS, 15);
      for (const type of NUMBER_TYPES) {
        testRadixSort(gpu, type);
        testTopK(gpu, type);
        testSegments(gpu, type);
        for (const bins of MOST_BINS) testEvenBins(gpu, type, bins);
      }
    };
    describeKernels('ranking and segments', suite, [
      [`${place}, ${invocations} invocations`, { ...optionsFor(place), limits: leastLimits(invocations) }],
    ]);
  }
}
