/** How often the forced sparse path finds every tone, in 100 seeded trials at each point. Pick points with `-t`. */
import { expect, test } from 'vitest';
import { find } from '../fft/sparse/find.js';
import { addNoise, randomSpectrum, signalOf } from '../fft/sparse/tones.js';
import { suiteContext } from '../support/contexts.js';

const TRIALS = 100;

const gpu = await suiteContext();

interface Variation {
  /** Positions that every trial has. */
  fixed?: (n: number, tones: number, seed: number) => number[];
  /** `k` over the number of tones. */
  excess?: number;
  noiseDecibels?: number;
  /** The strongest tone over the weakest. */
  range?: number;
}

function testPoint(name: string, bits: number, tones: number, variation: Variation = {}): void {
  const { fixed, excess = 1, noiseDecibels, range = 1 } = variation;
  const [n, k] = [2 ** bits, excess * tones];
  const title = `2^${bits}, ${tones} tones, ${name}`;
  test(title, async () => {
    let [exact, error] = [0, 0];
    for (let seed = 1; seed <= TRIALS; seed++) {
      const size = (i: number) => range ** (-i / (tones - 1));
      const spectrum = randomSpectrum(
        n,
        tones,
        seed + TRIALS * (tones + bits),
        fixed?.(n, tones, seed),
        size,
      );
      const signal = signalOf(n, spectrum);
      if (noiseDecibels) addNoise(signal, noiseDecibels, seed);
      const { missing, meanError } = await find(gpu, signal, { k, seed }, spectrum);
      exact += Number(missing.length === 0);
      error += meanError / TRIALS;
    }
    console.log(`${title}: ${exact} of ${TRIALS} exact, mean error ${error.toExponential(1)}`);
    expect(exact).toBeGreaterThanOrEqual(TRIALS - 1);
    // Noise is in the spectrum too, and a bucket gathers that of many frequencies.
    expect(error).toBeLessThanOrEqual(noiseDecibels ? 0.02 : 1e-4);
  });
}

for (const bits of [18, 19, 20, 21, 22])
  for (const tones of [50, 250, 1000]) testPoint('at random', bits, tones);

const series = (length: number, first: number, step: number) =>
  Array.from({ length }, (_, i) => first + step * i);

for (const [bits, tones] of [
  [18, 1000],
  [20, 50],
]) {
  testPoint('all adjacent', bits, tones, { fixed: (_, count, seed) => series(count, 997 * seed, 1) });
  testPoint('harmonics', bits, tones, { fixed: (_, count, seed) => series(count, 2 * seed, 2 * seed) });
  testPoint('with DC, Nyquist and their neighbours', bits, tones, {
    fixed: (n) => [0, 1, n - 1, ...series(3, n / 2 - 1, 1)],
  });
  testPoint('in 20 dB of noise', bits, tones, { noiseDecibels: 20 });
  testPoint('with k twice too large', bits, tones, { excess: 2 });
  testPoint('spread over 60 dB', bits, tones, { range: 1000 });
}
