import fc from 'fast-check';
import {
  atomics,
  counting,
  f16,
  f32,
  field,
  forEach,
  functor,
  hostVector,
  i32,
  map,
  negate,
  permute,
  slice,
  u32,
  vec3,
  writer,
  zip,
} from 'impulse-gpu';
import { test } from 'vitest';
import { describeKernels, expectRejection, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { expectSame, holds, iota } from '../../support/data.js';

describeKernels(
  'atomics',
  (gpu) => {
    test('on floats lose no update', () =>
      // Quarters add exactly, so the order cannot show.
      holds(
        fc.array(fc.tuple(fc.nat(3), fc.integer({ min: -4000, max: 4000 })), { maxLength: 900, size: 'max' }),
        async (updates) => {
          const [sums, lows, highs] = [0, Infinity, -Infinity].map((start) =>
            gpu.vector(f32, Array(4).fill(start)),
          );
          const [bins, values] = [
            gpu.vector(
              u32,
              updates.map(([bin]) => bin),
            ),
            gpu.vector(
              f32,
              updates.map(([, v]) => v / 4),
            ),
          ];
          forEach(
            zip(bins, values),
            functor({ bin: u32, v: f32 })`
          ${atomics(sums).add}(bin, 3 * v);
          ${atomics(sums).sub}(bin, v);
          ${atomics(lows).min}(bin, v);
          ${atomics(highs).max}(bin, v);`,
          );
          const groups = [0, 1, 2, 3].map((bin) => updates.filter(([k]) => k === bin).map(([, v]) => v / 4));
          expectSame(
            await sums.read(),
            groups.map((group) => group.reduce((sum, v) => sum + 2 * v, 0)),
          );
          expectSame(
            await lows.read(),
            groups.map((group) => Math.min(...group)),
          );
          expectSame(
            await highs.read(),
            groups.map((group) => Math.max(...group)),
          );
        },
        6,
      ));

    test('give each caller the old float, through a field of a slice', async () => {
      const [forces, tickets] = [gpu.vector(vec3(f32), 2), gpu.vector(f32, 2000)];
      const { add } = atomics(field(slice(forces, 1), 'y'));
      forEach(counting(u32, 2000), functor({ i: u32 })`${writer(tickets)}(i, ${add}(0, 1.0))`);
      expectSame((await tickets.read()).sort(), iota(2000));
      expectSame(await forces.read(), [0, 0, 0, 0, 2000, 0]);
    });

    test('order NaN last, and end on it', async () => {
      const cells = gpu.vector(f32, [NaN, 1, NaN, 1, NaN, 1]);
      const { add, min, max, exchange } = atomics(cells);
      forEach(
        gpu.vector(f32, [NaN]),
        functor({ nan: f32 })`
        ${min}(0, 2.0); ${min}(1, nan); ${max}(2, 2.0); ${max}(3, nan); ${add}(4, 1.0); ${exchange}(5, -3.5);`,
      );
      expectSame(await cells.read(), [2, 1, NaN, NaN, NaN, -3.5]);
    });

    test.each([u32, i32])('compareExchange lets exactly one caller claim a slot (%#)', async (type) => {
      const [slots, wins] = [gpu.vector(type as typeof i32, [0, 0, 0, 77]), gpu.vector(u32, 1000)];
      forEach(
        counting(u32, 1000),
        functor({ i: u32 })`
        let old = ${atomics(slots).compareExchange}(i % 4, 0, ${type}(i + 1));
        ${writer(wins)}(i, u32(old == 0));`,
      );
      const winners = Array.from(await wins.read()).flatMap((won, i) => (won ? i : []));
      expectSame(await slots.read(), [...winners.sort((a, b) => (a % 4) - (b % 4)).map((i) => i + 1), 77]);
    });

    test('out of range change nothing, end, and reject the read', async () => {
      const sums = gpu.vector(f32, 2);
      const { add } = atomics(permute(sums, gpu.vector(u32, [1, 9])));
      forEach(counting(i32, 4, { start: -1 }), functor({ i: i32 })`${add}(i, 0.5)`);
      await expectRejection(sums.read(), 'out-of-range');
      expectSame(await sums.read(), [0, 0.5]);
    });
  },
  FULL_SIZE,
);

test('atomics take only words in memory', () => {
  expectThrow(() => atomics(hostVector(f16, 2) as never), 'type-mismatch', /holds f16; pass u32, i32 or f32/);
  expectThrow(() => atomics(map(hostVector(f32, 2), negate) as never), 'type-mismatch', /read-only/);
});
