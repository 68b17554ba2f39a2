import { expect, test } from 'vitest';
import { soak } from '../scripts/soak/soak.js';

test('a short soak gives right results or typed rejections, and leaks nothing [slow]', async () => {
  const { outcomes, refusedAllocations, problems } = await soak({ operations: 250, seed: 1, devices: 1 });
  expect(problems).toEqual([]);
  expect(refusedAllocations).toBeGreaterThan(0);
  expect(Object.keys(outcomes)).toEqual(
    expect.arrayContaining(['right', 'shader', 'out-of-range', 'device-lost']),
  );
});
