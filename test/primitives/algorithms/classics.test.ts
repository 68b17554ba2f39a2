import { f32 } from 'impulse-gpu';
import { expect, test } from 'vitest';
import { norm } from '../../../examples/classics/norm.js';
import { rotate } from '../../../examples/classics/rotate.js';
import { saxpy } from '../../../examples/classics/saxpy.js';
import { tally } from '../../../examples/classics/tally.js';
import { suiteContext } from '../../support/contexts.js';
import { randomFloats, randomWords } from '../../support/data.js';

const gpu = await suiteContext();
const [xs, ys] = [randomFloats(5000, 1), randomFloats(5000, 2)];

function expectNear(actual: Float32Array, expected: (i: number) => number): void {
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected(i))))).toBeLessThan(2e-6);
}

test('saxpy compiles nothing for a new factor', async () => {
  const [x, y] = [gpu.vector(f32, xs), gpu.vector(f32, ys)];
  saxpy(2, x, y);
  const { pipelines } = gpu.stats;
  saxpy(-0.5, x, y);
  expectNear(await y.read(), (i) => 1.5 * xs[i] + ys[i]);
  expect(gpu.stats.pipelines).toBe(pipelines);
});

test('the norm is that of the squares’ sum', async () => {
  expect(await norm(gpu.vector(f32, xs))).toBeCloseTo(Math.hypot(...xs), 3);
});

test('rotation turns every point, in one dispatch', async () => {
  const [x, y] = [gpu.vector(f32, xs), gpu.vector(f32, ys)];
  const { dispatches } = gpu.stats;
  rotate(x, y, 0.7);
  expect(gpu.stats.dispatches).toBe(dispatches + 1);
  expectNear(await x.read(), (i) => Math.cos(0.7) * xs[i] - Math.sin(0.7) * ys[i]);
  expectNear(await y.read(), (i) => Math.sin(0.7) * xs[i] + Math.cos(0.7) * ys[i]);
});

test('the tally lists the commonest first, and ties by value', async () => {
  const data = randomWords(5000, 3, 300);
  const counts = new Map<number, number>();
  for (const value of data) counts.set(value, (counts.get(value) ?? 0) + 1);
  expect(await tally(gpu, data)).toEqual([...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]));
  expect(await tally(gpu, [])).toEqual([]);
});
