import {
  array,
  bool,
  complex,
  type ElementType,
  f16,
  f32,
  f64,
  functor,
  i8,
  i32,
  i64,
  literal,
  map,
  mat2x2,
  reduce,
  struct,
  tuple,
  u32,
  u64,
  vec3,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { applied } from '../../support/templates.js';

describeKernels(
  'a literal',
  (gpu) => {
    test('sizes an array, and compiles once for each value', async () => {
      const sumOfSquares = (count: number) => {
        const size = literal(u32(count));
        return functor({ first: u32 }, u32)`
          var squares: array<u32, ${size}>;
          for (var k = 0u; k < ${size}; k++) { squares[k] = (first + k) * (first + k); }
          var sum = 0u;
          for (var k = 0u; k < ${size}; k++) { sum += squares[k]; }
          return sum;`;
      };
      const x = gpu.vector(u32, [1]);
      expect(await reduce(map(x, sumOfSquares(3)))).toBe(14);
      expect(await reduce(map(x, sumOfSquares(4)))).toBe(30);
      const { pipelines } = gpu.stats;
      expect(await reduce(map(x, sumOfSquares(3)))).toBe(14);
      expect(gpu.stats.pipelines).toBe(pipelines);
    });

    test('is a constant with the exact value, of any type', async () => {
      const cases: [ElementType, unknown][] = [
        [i32, -(2 ** 31)],
        [u32, 2 ** 32 - 1],
        [f32, Math.fround(0.1)],
        [f32, -(2 ** 128 - 2 ** 104)],
        [f32, 2 ** 66],
        [f16, -0.5],
        [i8, -128],
        [bool, true],
        [f64, -Infinity],
        [i64, -(2n ** 63n)],
        [u64, 2n ** 64n - 1n],
        [complex(f64), { re: 0.1, im: -2 }],
        [mat2x2(f32), [1, 2, 3, 4]],
        [struct({ at: vec3(i32), weights: array(f32, 2) }), { at: [1, -2, 3], weights: [0.5, -0.25] }],
      ];
      const [type, value] = [tuple(...cases.map(([each]) => each)), cases.map(([, each]) => each)];
      const f = functor({ unused: u32 }, type)`const all = ${literal(type(value))}; return all;`;
      expect(await applied(gpu, f, [u32], type, [[0]])).toEqual([value]);
    });

    test('keeps its type among operators, and the value that it was made with', async () => {
      const step = f64(0.2);
      const f = functor({ v: f64 }, f64)`v + ${literal(step)} * f64(1 -${literal(i32(-2))})`;
      step.value = 5;
      expect(await reduce(map(gpu.vector(f64, [0.1]), f))).toBe(0.1 + 0.2 * 3);
    });
  },
  FULL_SIZE.filter(([name]) => name !== 'cooperative'),
);

test('a literal takes only a finite typed value', () => {
  expectThrow(() => literal(16 as never), 'invalid-argument', /literal\(u32\(16\)\)/);
  expectThrow(() => literal('1; }' as never), 'invalid-argument');
  expectThrow(() => literal(f32(NaN)), 'invalid-argument', /must be finite/);
  expectThrow(() => literal(vec3(f32)([0, 1e39, 0])), 'invalid-argument', /must be finite/);
});
