/** Every algorithm at the limits of compatibility mode. One type and layout let the algorithms share their kernels. */
import { u32 } from 'impulse-gpu';
import { CASES } from '../cub/cases.js';
import { testEvenBins } from '../cub/numbers.js';
import { COMPATIBILITY_LIMITS, describeKernels } from '../../support/contexts.js';
import { ALL_CASES } from './cases/all.js';
import { LAYOUTS } from './layouts.js';
import { testRows } from './rows.js';
import { SAMPLES } from './samples.js';

/** `serial.test.ts` runs Thrust's algorithms at these limits already. */
const LEFT_TO_RUN = [
  ['serial', CASES],
  ['cooperative', { ...ALL_CASES, ...CASES }],
] as const;

for (const [kernels, cases] of LEFT_TO_RUN) {
  const setting = { sample: SAMPLES[0], layout: LAYOUTS[0], custom: false };
  const rows = Object.entries(cases).map(([name, run]) => ({ name, run, ...setting }));
  describeKernels(
    'at compatibility-mode limits [slow]',
    (gpu) => {
      testRows(gpu, rows, [2065], 2);
      testEvenBins(gpu, u32, 256);
    },
    [[kernels, { kernels, limits: COMPATIBILITY_LIMITS }]],
  );
}
