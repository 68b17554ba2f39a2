/** What a new length, a new call and a small problem cost. */
import { complex, f32, functor } from 'impulse-gpu';
import { fftconvolve, fftPlan } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectThrow, optionsFor, PLACES, SHAPES, suiteContext, testContext } from '../support/contexts.js';
import { randomFloats } from '../support/data.js';
import { dft, relativeError } from '../support/dft.js';

test.each(SHAPES)('twenty signal lengths within a factor of two share 30 %s kernels', async (kernels) => {
  const gpu = await testContext({ kernels });
  const taps = gpu.vector(f32, 100);
  for (const shortest of [3000, 100_000]) {
    const sources = gpu.inspect(() => {
      for (let k = 0; k < 20; k++) fftconvolve(gpu.vector(f32, Math.floor(shortest * (1 + k / 19))), taps);
    });
    expect(sources.length).toBeLessThanOrEqual(30);
  }
});

test.each([[[65536]], [[256, 256]]])('each pass of one %j has 128 workgroups', async (shape) => {
  const gpu = await testContext({ kernels: 'cooperative' });
  const passes = [
    ...fftPlan(gpu, { kind: 'c2c', shape })
      .explain()
      .matchAll(/radices ([\d ×]+), (\d+) lines/g),
  ];
  expect(passes).toHaveLength(2);
  for (const [, radices, lines] of passes) {
    const tile = radices.split('×').reduce((points, radix) => points * Number(radix), Number(lines));
    expect(65536 / tile).toBeGreaterThanOrEqual(128);
  }
});

describe.each(PLACES)('a plan that runs again on the same vectors (%s)', async (place) => {
  const gpu = await suiteContext({ ...optionsFor(place), cacheBytes: 2 ** 12 });
  const signal = (seed: number) => randomFloats(2 * 200, seed);

  test('sees new data, new values and the other direction', async () => {
    const gain = f32(1);
    const load = functor({ z: complex(f32) }, complex(f32))`${gain} * z`;
    const plan = fftPlan(gpu, { kind: 'c2c', shape: [200], norm: 'none', load });
    const [x, y] = [gpu.vector(complex(f32), 200), gpu.vector(complex(f32), 200)];
    for (const [seed, direction] of [
      [1, 'forward'],
      [2, 'forward'],
      [3, 'inverse'],
      [4, 'inverse'],
    ] as const) {
      gain.value = seed;
      x.write(signal(seed));
      plan.execute(x, y, { direction });
      expect(
        relativeError(await y.read(), dft(signal(seed), direction === 'forward' ? -1 : 1), seed),
      ).toBeLessThan(3e-7);
      // This pushes the plan's scratch and tables out of the cache.
      if (seed === 3)
        fftPlan(gpu, { kind: 'c2c', shape: [4096] }).execute(
          gpu.vector(complex(f32), 4096),
          gpu.vector(complex(f32), 4096),
        );
    }
  });

  test('still refuses those that were destroyed or resized', () => {
    const plan = fftPlan(gpu, { kind: 'c2c', shape: [200] });
    const x = gpu.vector(complex(f32), 200);
    const [resized, view] = [gpu.vector(complex(f32), 200), gpu.vector(f32, 400).as(complex(f32))];
    plan.execute(x, resized);
    resized.resize(100);
    expectThrow(() => plan.execute(x, resized), 'length-mismatch');
    plan.execute(x, view);
    view.destroy();
    expectThrow(() => plan.execute(x, view), 'destroyed');
  });
});
