import { type Context, exclusiveScan, i32, negate, reduce, sort, transform } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { knobsOf, setTuning } from '../../../src/runtime/knobs.js';
import { SHAPES, testContext } from '../../support/contexts.js';

const KERNELS = ['for-each', 'fold', 'radix'] as const;

function tune(gpu: Context, pick: (candidates: readonly number[]) => unknown): void {
  const knobs = KERNELS.flatMap((kernel) => knobsOf(gpu.runtime, kernel, i32));
  setTuning(gpu.runtime, new Map(knobs.map(({ key, candidates }) => [key, pick(candidates)])));
}

describe.each(SHAPES)('measured sizes (%s)', (kernels) => {
  test('change the kernels only if they are candidates', async () => {
    const gpu = await testContext({ kernels });
    const x = gpu.vector(i32, 100);
    const shaders = (): string[] => gpu.inspect(() => [transform(x, x, negate), reduce(x)]);
    const untuned = shaders();
    for (const value of [7, '64', NaN, null, 2 ** 40]) {
      tune(gpu, () => value);
      expect(shaders()).toEqual(untuned);
    }
    tune(gpu, (candidates) => candidates[0]);
    expect(shaders().filter((shader) => untuned.includes(shader))).toEqual([]);
  });

  test.each([0, -1])('give the same results with candidate %i of each [slow]', async (which) => {
    const gpu = await testContext({ kernels });
    tune(gpu, (candidates) => candidates.at(which));
    const data = Int32Array.from({ length: 20_011 }, (_, i) => ((i * 7919) % 1009) - 500);
    const [x, sums] = [gpu.vector(i32, data), gpu.vector(i32, data.length)];
    exclusiveScan(x, sums);
    let total = 0;
    expect(await sums.read()).toEqual(data.map((value) => (total += value) - value));
    expect(await reduce(x)).toBe(total);
    transform(x, x, negate);
    sort(x);
    expect(await x.read()).toEqual(data.map((value) => -value).sort());
  });
});
