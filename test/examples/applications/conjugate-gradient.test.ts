import { f32, u32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { conjugateGradient } from '../../../examples/applications/conjugate-gradient.js';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { expectSame, iota, randomFloats } from '../../support/data.js';

type Row = [column: number, value: number][];

/** The five-point Laplacian of a square grid. */
const laplacian = (side: number): Row[] =>
  Array.from(iota(side * side), (at): Row => {
    const beside = [at % side > 0 ? at - 1 : -1, at % side < side - 1 ? at + 1 : -1, at - side, at + side];
    return [[at, 4], ...beside.filter((k) => k >= 0 && k < side * side).map((k): Row[0] => [k, -1])];
  });

describeKernels(
  'conjugate gradient',
  (gpu) => {
    function solve(rows: Row[], b: number[], options = {}) {
      const offsets = [0];
      for (const row of rows) offsets.push(offsets.at(-1)! + row.length);
      const [columns, values] = [0, 1].map((k) => rows.flat().map((entry) => entry[k]));
      const matrix = {
        offsets: gpu.vector(u32, offsets),
        columns: gpu.vector(u32, columns),
        values: gpu.vector(f32, values),
      };
      return conjugateGradient(gpu, matrix, gpu.vector(f32, b), options);
    }

    const rows = laplacian(12);
    const expected = randomFloats(rows.length);
    const b = rows.map((row) => row.reduce((sum, [column, value]) => sum + value * expected[column], 0));

    test('finds the vector that the right-hand side was made from', async () => {
      const { x, iterations, converged } = await solve(rows, b);
      expect(converged).toBe(true);
      // Steepest descent would take hundreds.
      expect(iterations).toBeLessThanOrEqual(48);
      expect(Math.max(...(await x.read()).map((v, k) => Math.abs(v - expected[k])))).toBeLessThan(2e-5);
    });

    test('says when it stops short', async () => {
      expect(await solve(rows, b, { maxIterations: 3 })).toMatchObject({ iterations: 3, converged: false });
    });

    test('keeps a solution that is exact before the next check', async () => {
      const { x } = await solve([[[0, 2]], [[1, 2]]], [4, -4]);
      expectSame(await x.read(), [2, -2]);
    });
  },
  FULL_SIZE,
);
