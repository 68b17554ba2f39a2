import { f32, vec3 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { densities } from '../../../examples/applications/neighbours.js';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { randomFloats } from '../../support/data.js';

function overAllPairs(coordinates: Float32Array, radius: number): Float64Array {
  const density = new Float64Array(coordinates.length / 3);
  for (let i = 0; i < density.length; i++) {
    for (let j = 0; j < density.length; j++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++)
        squared += (coordinates[3 * i + axis] - coordinates[3 * j + axis]) ** 2;
      if (i !== j) density[i] += Math.max(1 - squared / radius ** 2, 0) ** 3;
    }
  }
  return density;
}

describeKernels(
  'the neighbour search',
  (gpu) => {
    test.each([
      [1500, 0.13],
      [60, 2],
      [1, 0.5],
      [0, 0.5],
    ])('agrees with a search of all pairs of %i particles within %f', async (count, radius) => {
      // Some particles lie outside the grid.
      const coordinates = randomFloats(3 * count).map((v) => 0.5 + 0.55 * v);
      const actual = await densities(gpu, gpu.vector(vec3(f32), coordinates), radius).read();
      const errors = overAllPairs(coordinates, radius).map((v, i) => Math.abs(actual[i] - v) / (1 + v));
      expect(actual).toHaveLength(count);
      expect(Math.max(0, ...errors)).toBeLessThan(1e-5);
    });
  },
  FULL_SIZE,
);
