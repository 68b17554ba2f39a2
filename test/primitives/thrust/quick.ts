import {
  COMPATIBILITY_LIMITS,
  DEFAULT_LIMITS,
  describeKernels,
  optionsFor,
  type Place,
  PLACES,
  TINY_LIMITS,
} from '../../support/contexts.js';
import { ALL_CASES } from './cases/all.js';
import { SETS } from './cases/merging.js';
import { LAYOUTS } from './layouts.js';
import { testRows } from './rows.js';
import { SAMPLES } from './samples.js';

/** For each shape, limits that make its tiles short, and lengths around those tiles. Serial tiles ignore the mode. */
const QUICK = {
  serial: { limits: COMPATIBILITY_LIMITS, lengths: [0, 1, 261, 2063, 2064, 2065] },
  host: { limits: DEFAULT_LIMITS, lengths: [0, 1, 261, 2065, 20_011] },
  cooperative: { limits: { ...DEFAULT_LIMITS, ...TINY_LIMITS }, lengths: [0, 1, 57, 127, 128, 129] },
};

/**
 * Every case once. Compiling is what takes the time, so types and layouts take turns among the cases, and the two
 * shapes share out the defaults and the options. The set operations share their kernels, and so one setting.
 */
export function describeQuickly(place: Place): void {
  const { limits, lengths } = QUICK[place];
  const s = PLACES.indexOf(place);
  const rows = Object.entries(ALL_CASES).map(([name, run], c) => {
    const turn = name in SETS ? 1 : c;
    return {
      name,
      run,
      sample: SAMPLES[(turn + 2 * s) % SAMPLES.length],
      layout: LAYOUTS[(turn + s) % LAYOUTS.length],
      custom: (Math.floor(turn / LAYOUTS.length) + s) % 2 === 1,
    };
  });
  describeKernels('Thrust’s algorithms', (gpu) => testRows(gpu, rows, lengths, 4), [
    [place === 'cooperative' ? place : `${place} [slow]`, { ...optionsFor(place), limits }],
  ]);
}
