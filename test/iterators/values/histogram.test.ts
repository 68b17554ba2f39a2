import fc from 'fast-check';
import { f16, f32, f64, histogram, maximum, reduce, u32 } from 'impulse-gpu';
import { test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { expectSame, holds } from '../../support/data.js';
import { untyped } from './chains.js';
import { evenCounts, evenEdges } from './even-counts.js';
import { F32, F64, type Numbers } from './numbers.js';

const TENTHS = Array.from({ length: 10 }, (_, k) => k / 10);

/** The number, and those whose bits are one less and one more. */
function withNeighbours(numbers: Numbers, value: number): number[] {
  const floats = (numbers === F64 ? Float64Array : Float32Array).of(value, value, value);
  const words = new Uint32Array(floats.buffer);
  words[0]--;
  words[words.length / 3]++;
  return [...floats];
}

describeKernels(
  'even bins of floats',
  (gpu) => {
    const countsOf = (type: unknown, samples: number[], lower: unknown, upper: unknown, bins: number) => {
      const counts = gpu.vector(u32, bins);
      untyped.histogram(gpu.vector(type as typeof f32, samples), counts, { lower, upper });
      return counts.read();
    };

    // The counts are numpy.histogram's.
    test.each([
      [f32, [-1e-8, 1e-8], -1, 1, [1, 1]],
      [f32, [-1e-45, -0, 1e-45], -1, 1, [1, 2]],
      [f16, [-6e-8, 6e-8], -1000, 1000, [1, 1]],
      [f32, TENTHS, 0, 1, [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]],
      [f32, TENTHS, 0.1, 0.8, [1, 1, 1, 1, 1, 1, 1]],
      [f64, TENTHS, 0, 1, [1, 1, 2, 0, 1, 2, 1, 0, 1, 1]],
      [f64, [1e306, 3e307, 6e307, 9e307], 0, 1e308, [1, 1, 1, 1]],
    ])('are those of NumPy (%#)', async (type, samples, lower, upper, expected) => {
      expectSame(await countsOf(type, samples, lower, upper, expected.length), expected);
    });

    test('may span the whole range, or only subnormals', async () => {
      expectSame(await countsOf(f64, [-1e308, -1, 0, 1e308], -1.7e308, 1.7e308, 4), [1, 1, 1, 1]);
      expectSame(await countsOf(f64, [0, 5e-324, 1e-323, 1.5e-323], 0, 2e-323, 2), [2, 2]);
      expectSame(await countsOf(f32, [0, 1e-45, 3e-45, 4e-45], 0, 6e-45, 2), [2, 2]);
    });

    test.each([F32, F64])('part the neighbours of every edge (%#)', (numbers) => {
      const bound = fc.oneof(
        numbers === F64 ? fc.double() : fc.float(),
        fc.integer({ min: -999, max: 999 }).map((k) => k / 10),
      );
      const bounds = fc
        .tuple(bound, bound)
        .map((pair) => pair.sort((a, b) => a - b))
        .filter((pair) => pair.every(Number.isFinite) && numbers.narrow(pair[0]) < numbers.narrow(pair[1]));
      return holds(
        fc.tuple(bounds, fc.integer({ min: 1, max: 250 })),
        async ([[lower, upper], bins]) => {
          const samples = evenEdges(numbers, lower, upper, bins).flatMap((edge) =>
            withNeighbours(numbers, edge),
          );
          expectSame(
            await countsOf(numbers.type, samples, lower, upper, bins),
            evenCounts(numbers, samples, lower, upper, bins),
          );
        },
        gpu.backend === 'host' ? 200 : 25,
      );
    });

    test('count nothing if a bound on the device is not finite', async () => {
      const [x, counts] = [gpu.vector(f32, [0, 1, Infinity]), gpu.vector(u32, [7, 7])];
      histogram(x, counts, { lower: 0, upper: reduce(x, { op: maximum }) });
      expectSame(await counts.read(), [0, 0]);
    });
  },
  FULL_SIZE,
);
