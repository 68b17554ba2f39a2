import { histogram } from 'impulse-gpu';
import type { Case } from '../case.js';
import { intoOutput } from '../entries.js';
import { randomWords } from '../random.js';

const UPPER = 3_000_000_000;

/** Samples that all meet in one counter must not queue for it. */
export const cases: Case[] = [256, 65_536].map((bins) => ({
  name: `histogram 2^22 u32, ${bins} bins`,
  target: { slowdownAtMost: 1.5 },
  lineup(gpu) {
    const counting = (name: string, samples: Uint32Array) => {
      const expected = new Uint32Array(bins);
      for (const sample of samples) expected[Math.floor((sample * bins) / UPPER)]++;
      return intoOutput(
        gpu,
        name,
        samples,
        expected,
        () => (input, counts) => histogram(input, counts, { lower: 0, upper: UPPER }),
      );
    };
    const words = randomWords(2 ** 22);
    return {
      subject: counting(
        'all in one bin',
        words.map((word) => word % 1000),
      ),
      rivals: [
        counting(
          'spread evenly',
          words.map((word) => word % UPPER),
        ),
      ],
    };
  },
}));
