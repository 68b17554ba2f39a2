/** Every Thrust and CUB algorithm on vectors of more pages than there are bindings. */
import { test } from 'vitest';
import { CASES } from '../primitives/cub/cases.js';
import { describePaged } from '../support/paged-contexts.js';
import { expectRejection, PLACES } from '../support/contexts.js';
import { ALL_CASES } from '../primitives/thrust/cases/all.js';
import { LAYOUTS } from '../primitives/thrust/layouts.js';
import { SAMPLES } from '../primitives/thrust/samples.js';
import { Trial } from '../primitives/thrust/trial.js';

/** These load in an order that only the device knows. */
const RANDOM_ACCESS =
  /^(partitionPoint|\w+Bound|binarySearch|equalRange|set[A-Z]\w+|segmented(Sort\w*|Reduce))$/;

const setting = { sample: SAMPLES[0], layout: LAYOUTS[0], custom: false };

for (const place of PLACES) {
  describePaged('every algorithm on many pages', place, 512, (gpu) => {
    for (const [name, run] of Object.entries({ ...ALL_CASES, ...CASES })) {
      const attempt = () => gpu.scope(() => run(new Trial(gpu, setting, 1281, 1281)));
      if (!RANDOM_ACCESS.test(name)) test(name, attempt);
      else
        test(`${name} names the limits`, () =>
          expectRejection(attempt(), 'limit-exceeded', /PerShaderStage is 8 and max\w+Size is 512/));
    }
  });
}
