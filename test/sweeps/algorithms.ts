/**
 * Every Thrust and CUB algorithm with every type and layout, at every edge length, under default and compatibility-mode
 * limits. `SWEEP_SAMPLE=200` runs that many of each file's rows, and `SWEEP_SEED` says which.
 */
import { bf16, type Context, f16, f32, f64, i8, i16, i32, i64, u8, u16, u32, u64 } from 'impulse-gpu';
import { CASES } from '../primitives/cub/cases.js';
import { testEvenBins, testRadixSort, testSegments, testTopK } from '../primitives/cub/numbers.js';
import {
  COMPATIBILITY_LIMITS,
  DEFAULT_LIMITS,
  describeKernels,
  optionsFor,
  type Place,
} from '../support/contexts.js';
import { EDGE_LENGTHS, wordSource } from '../support/data.js';
import { ALL_CASES } from '../primitives/thrust/cases/all.js';
import { LAYOUTS } from '../primitives/thrust/layouts.js';
import { testRows } from '../primitives/thrust/rows.js';
import { SAMPLES } from '../primitives/thrust/samples.js';

const NUMBER_TYPES = [u32, i32, f32, u8, i8, u16, i16, f16, bf16, u64, i64, f64];

/** One for each way that a histogram keeps its counters. */
const MOST_BINS = [256, 1024, 4096, 65_536];

/** Rows that share a context. It ends with them, so that compiled kernels do not pile up in the driver. */
const BLOCK = 56;

type Definition = (gpu: Context) => void;

/** The two sets of limits share out the defaults and the options, by `turn`. */
function everyRow(turn: number): Definition[] {
  const cases = Object.entries({ ...ALL_CASES, ...CASES });
  const rows = SAMPLES.flatMap((sample, s) =>
    LAYOUTS.flatMap((layout, l) =>
      cases.map(([name, run]) => ({ name, run, sample, layout, custom: (turn + s + l) % 2 === 1 })),
    ),
  );
  return [
    ...rows.map(
      (row): Definition =>
        (gpu) =>
          testRows(gpu, [row], EDGE_LENGTHS, 15),
    ),
    ...NUMBER_TYPES.flatMap((type): Definition[] => [
      ...[testRadixSort, testTopK, testSegments].map(
        (define): Definition =>
          (gpu) =>
            define(gpu, type),
      ),
      ...MOST_BINS.map(
        (bins): Definition =>
          (gpu) =>
            testEvenBins(gpu, type, bins),
      ),
    ]),
  ];
}

/** `count` of `items`, in their order, with every choice equally likely. */
function choose<T>(items: T[], count: number, word: () => number): T[] {
  let wanted = count;
  return items.filter((_, i) => word() / 2 ** 32 < wanted / (items.length - i) && wanted-- > 0);
}

export function sweepAlgorithms(place: Place): void {
  const { SWEEP_SAMPLE = 'Infinity', SWEEP_SEED = '1' } = process.env;
  const [count, seed] = [Number(SWEEP_SAMPLE), Number(SWEEP_SEED)];
  if (!(count >= 1 && Number.isInteger(seed)))
    throw new Error('SWEEP_SAMPLE and SWEEP_SEED take whole numbers.');
  const word = wordSource(seed + place.length);
  Object.entries({ default: DEFAULT_LIMITS, compatibility: COMPATIBILITY_LIMITS }).forEach(
    ([mode, limits], turn) => {
      const rows = choose(everyRow(turn), Math.floor((count + turn) / 2), word);
      for (let first = 0; first < rows.length; first += BLOCK) {
        describeKernels(
          'algorithms',
          (gpu) => rows.slice(first, first + BLOCK).forEach((define) => define(gpu)),
          [[`${place}, ${mode} limits`, { ...optionsFor(place), limits }]],
        );
      }
    },
  );
}
