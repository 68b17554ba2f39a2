import {
  complex,
  conjugate,
  copy,
  f16,
  f32,
  f64,
  functor,
  magnitude,
  map,
  mapOutput,
  phase,
  polar,
  u32,
  zip,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { describeKernels, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { expectSame, wordSource } from '../../support/data.js';

const PRECISIONS = [
  { name: 'f32', type: f32, round: Math.fround, epsilon: 2 ** -23, maxExponent: 126 },
  {
    name: 'f64',
    type: f64 as unknown as typeof f32,
    round: (v: number) => v,
    epsilon: 2 ** -52,
    maxExponent: 1022,
  },
];

/** Zeros, infinities and NaN must be exact. `scale` is what an error is relative to. */
function expectNear(
  actual: number,
  expected: number,
  tolerance: number,
  scale: number,
  label: unknown,
): void {
  if (Number.isFinite(expected))
    expect(Math.abs(actual - expected), String(label)).toBeLessThanOrEqual(tolerance * scale);
  else expect(actual, String(label)).toBe(expected);
}

describeKernels(
  'complex built-ins',
  (gpu) => {
    describe.each(PRECISIONS)('in $name', ({ name, type, round, epsilon, maxExponent }) => {
      const slow = name === 'f64' && gpu.backend !== 'host' ? ' [slow]' : '';
      const word = wordSource(7);
      const unit = () => ((word() + word() / 2 ** 32) / 2 ** 32 + 1) * (word() % 2 ? 1 : -1);
      const exponent = () => (word() % (2 * maxExponent - 10)) - maxExponent + 5;
      const specials = [0, -0, 1, -1, Infinity, -Infinity, NaN, 2 ** (maxExponent + 1), 2 ** -maxExponent];
      const points = [
        ...specials.flatMap((re) => specials.map((im) => [re, im])),
        ...Array.from({ length: 600 }, exponent).map((e) => [
          unit() * 2 ** e,
          unit() * 2 ** (e - 2 + (word() % 5)),
        ]),
        ...Array.from({ length: 200 }, () => [unit() * 2 ** exponent(), unit() * 2 ** exponent()]),
      ].map((point) => point.map(round));
      const z = gpu.vector(complex(type), points.flat());

      test(`magnitude is hypot over the whole range${slow}`, async () => {
        const actual = await map(z, magnitude).read();
        points.forEach(([re, im], i) => {
          const expected = round(Math.hypot(re, im));
          expectNear(actual[i], expected, 3 * epsilon, expected, points[i]);
        });
      });

      test(`phase is atan2 over the whole range${slow}`, async () => {
        const actual = await map(z, phase).read();
        points.forEach(([re, im], i) => {
          const expected = Math.atan2(im, re);
          // A device may flush a subnormal result.
          expectNear(
            actual[i],
            expected,
            3 * epsilon,
            Math.max(Math.abs(expected), 2 ** -maxExponent / epsilon),
            points[i],
          );
        });
      });

      test(`polar takes an angle of any size${slow}`, async () => {
        const angles = [...points.flat(), ...Array.from({ length: 600 }, (_, k) => round(unit() * (k / 50)))];
        const radii = gpu.vector(
          type,
          angles.map(() => 2 ** maxExponent),
        );
        const actual = await map(zip(radii, gpu.vector(type, angles)), polar).read();
        angles.forEach((angle, i) => {
          const [re, im] = [actual[2 * i], actual[2 * i + 1]].map((part) => part / 2 ** maxExponent);
          expectNear(re, Math.cos(angle), 2 * epsilon, 1, angle);
          expectNear(im, Math.sin(angle), 2 * epsilon, Math.min(Math.abs(angle), 1), angle);
        });
      });

      test('conjugate negates the imaginary part', async () => {
        expectSame(await map(gpu.vector(complex(type), [1, 2, -3, -4]), conjugate).read(), [1, -2, -3, 4]);
      });
    });

    test('serve outputs, packed types and other functors', async () => {
      const sizes = gpu.vector(f16, 1);
      copy(gpu.vector(complex(f16), [30000, 40000]), mapOutput(sizes, magnitude));
      expectSame(await sizes.read(), [49984]);
      const root = functor(
        { z: complex(f32) },
        complex(f32),
      )`${conjugate}(${polar}(sqrt(${magnitude}(z)), ${phase}(z) / 2))`;
      const [re, im] = await map(gpu.vector(complex(f32), [-3, 4]), root).read();
      expect(Math.hypot(re - 1, im + 2)).toBeLessThan(1e-6);
    });
  },
  FULL_SIZE.filter(([name]) => name !== 'cooperative'),
);

test('complex built-ins refuse other types', () => {
  for (const builtin of [magnitude, phase, conjugate])
    expectThrow(() => builtin.of(f32), 'type-mismatch', /not defined for f32/);
  expectThrow(() => polar.of(u32), 'type-mismatch', /polar is not defined for u32/);
});
