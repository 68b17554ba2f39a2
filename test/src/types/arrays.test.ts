import fc from 'fast-check';
import * as impulse from 'impulse-gpu';
import {
  array,
  bool,
  convert,
  copy,
  counting,
  exclusiveScan,
  f16,
  f32,
  f64,
  field,
  fill,
  functor,
  i16,
  less,
  map,
  mat2x2,
  mat2x3,
  mat3x3,
  mat4x4,
  multiplies,
  negate,
  reduce,
  reversed,
  sort,
  struct,
  u8,
  u32,
  vec3,
  vec4,
  zip,
} from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { describeKernels, expectThrow, FULL_SIZE } from '../../support/contexts.js';
import { expectSame, holds, iota, randomWords } from '../../support/data.js';

const numbers = (length: number, first = 1) => Array.from(iota(length), (k) => first + k);

/** Of column-major matrices, where `a` has `rows` rows. */
function product(a: ArrayLike<number>, b: ArrayLike<number>, rows: number): number[] {
  const inner = a.length / rows;
  return Array.from({ length: (rows * b.length) / inner }, (_, at) =>
    numbers(inner, 0).reduce(
      (sum, k) => sum + a[k * rows + (at % rows)] * b[Math.floor(at / rows) * inner + k],
      0,
    ),
  );
}

const SHAPES = [2, 3, 4].flatMap((columns) => [2, 3, 4].map((rows) => [columns, rows]));

describeKernels(
  'matrices',
  (gpu) => {
    test.each(gpu.backend === 'host' ? SHAPES : [[2, 3]])(
      'mat%ix%i is a parameter and an element',
      async (columns, rows) => {
        const type = impulse[`mat${columns}x${rows}` as 'mat2x2'](f32);
        const [given, result] = [columns, rows].map((lanes) => impulse[`vec${lanes}` as 'vec2'](f32));
        const [a, b, v] = [numbers(columns * rows), numbers(columns * rows, -9), numbers(columns, 2)];
        const apply = functor({ m: type, v: given }, result)`(${type(Float32Array.from(a))} + m) * v`;
        const sum = a.map((value, k) => value + b[k]);
        const matrices = gpu.vector(type, [b, a]);
        expectSame(await matrices.read(), [...b, ...a]);
        expectSame(
          await map(zip(matrices, gpu.vector(given, [...v, ...v])), apply).read(0, 1),
          product(sum, v, rows),
        );
      },
    );

    test('are fields with the layout that WGSL gives them', async () => {
      const Node = struct({ id: u32, basis: mat3x3(f32), mass: f32 });
      const nodes = gpu.vector(Node, [{ id: 0, basis: numbers(9), mass: 10 }]);
      expectSame(await nodes.as(f32).read(), [0, 0, 0, 0, 1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0, 10, 0, 0, 0]);
      fill(field(field(nodes, 'basis'), 2), [-1, -2, -3]);
      expect(await nodes.read()).toEqual([{ id: 0, basis: [1, 2, 3, 4, 5, 6, -1, -2, -3], mass: 10 }]);
    });

    test('multiply in order', async () => {
      // Quarter turns and flips do not commute, and their products stay exact.
      const group = [
        [0, 1, -1, 0],
        [1, 0, 0, -1],
        [0, 1, 1, 0],
      ];
      const factors = Array.from(randomWords(3000), (word) => group[word % 3]);
      const prefixes = [[1, 0, 0, 1]];
      for (const factor of factors) prefixes.push(product(prefixes.at(-1)!, factor, 2));
      const x = gpu.vector(mat2x2(f32), factors);
      expectSame(
        (await reduce(x, { op: multiplies })).map((v) => v + 0),
        prefixes.pop()!,
      );
      exclusiveScan(x, x, { op: multiplies });
      expectSame(
        (await x.read()).map((v) => v + 0),
        prefixes.flat(),
      );
    });

    test('may be stored as f16', async () => {
      const x = gpu.vector(mat2x3(f16), [2049, 1, 2, 3, 4, 5]);
      expect(x.type.bytes).toBe(16);
      expect(await reduce(map(x, negate))).toEqual([-2048, -1, -2, -3, -4, -5]);
    });
  },
  FULL_SIZE,
);

describeKernels(
  'fixed arrays',
  (gpu) => {
    test('are parameters that a new value does not recompile', async () => {
      const pick = (table: number[]) => functor({ k: u32 }, f32)`${array(f32, 3)(table)}[k]`;
      const picks = gpu.vector(u32, [2, 0]);
      expect(await reduce(map(picks, pick([1, 10, 100])))).toBe(101);
      const { pipelines } = gpu.stats;
      expect(await reduce(map(picks, pick([2, 20, 200])))).toBe(202);
      expect(gpu.stats.pipelines).toBe(pipelines);
    });

    test('hold 64-bit numbers, matrices and structs', async () => {
      const Stage = struct({ turn: array(mat4x4(f32), 2), terms: array(f64, 2), on: array(bool, 1) });
      const stage = Stage({ turn: [numbers(16), numbers(16, 20)], terms: [0.1, 0.2], on: [true] });
      const f = functor({ k: u32 }, f64)`
        let stage = ${stage};
        return select(0, stage.terms[0] + stage.terms[k] * f64(stage.turn[k][3].w), stage.on[0]);`;
      expectSame(await map(gpu.vector(u32, [0, 1]), f).read(), [0.1 + 0.1 * 16, 0.1 + 0.2 * 35]);
    });

    test('of bytes are packed, and sort as in a dictionary', async () => {
      const words = ['pears', 'apple', 'peach', 'angle'];
      const keys = gpu.vector(array(u8, 5), new TextEncoder().encode(words.join('')));
      expect(keys.type.bytes).toBe(8);
      sort(keys);
      expect(new TextDecoder().decode(await keys.read())).toBe(words.toSorted().join(''));
      fill(field(keys, 0), 65);
      expect(new TextDecoder().decode(await keys.read(3))).toBe('Aears');
    });

    test('add, convert and fill a zip item by item', async () => {
      const x = gpu.vector(array(i16, 3), [1, 2, 3, 10, 20, -30]);
      expect(await reduce(x)).toEqual([11, 22, -27]);
      expectSame(await map(x, convert(x.type, vec3(f32))).read(1), [10, 20, -30]);
      const [a, b] = [gpu.vector(u32, 2), gpu.vector(u32, 2)];
      const pair = functor({ i: u32 }, array(u32, 2))`array(i, 7u * i)`;
      impulse.transform(counting(u32, 2), zip(a, b), pair as never);
      expectSame(await b.read(), [0, 7]);
    });

    // SwiftShader takes many seconds to compile a comparison of the longest arrays.
    const [length, slow] = gpu.backend === 'host' ? [256, ''] : [48, ' [slow]'];
    test(`compare to the last of ${length} items${slow}`, async () => {
      const Row = array(f32, length);
      const rows = gpu.vector(Row, [numbers(length), numbers(length).with(-1, 0)]);
      const below = functor({ row: Row }, bool)`${less}(row, ${Row(numbers(length))})`;
      expect(await map(rows, below).read()).toEqual([false, true]);
    });
  },
  FULL_SIZE,
);

test('any array survives a kernel, and its fields hold its items', async () => {
  const items = [u8, i16, f16, f32, f64, vec3(u8), vec3(f32), impulse.vec2(u8), mat2x3(f32), array(u8, 3)];
  await holds(
    fc.tuple(fc.constantFrom<impulse.ElementType>(...items), fc.integer({ min: 1, max: 5 })),
    async ([item, length]) => {
      const perItem = ((await impulse.hostVector(item, 1).read()) as number[]).length;
      const data = numbers(2 * length * perItem);
      const [x, y] = [data, 2].map((source) => impulse.hostVector(array(item, length), source as never));
      await copy(map(reversed(x), impulse.identity), y);
      expectSame((await y.read()) as number[], [
        ...data.slice(length * perItem),
        ...data.slice(0, length * perItem),
      ]);
      expectSame((await field(x, length - 1).read(1)) as number[], data.slice(-perItem));
    },
  );
});

test('an array of two numbers is a complex number to the FFT', async () => {
  const out = impulse.hostVector(array(i16, 2), 2);
  fft(impulse.hostVector(array(f32, 2), [1, 2, 3, 5]) as never, { out: out as never });
  expectSame(await out.read(), [4, 7, -2, -3]);
});

test('bad types and values are refused', () => {
  expectThrow(() => array(f32, 0), 'invalid-argument', /at least 1/);
  expectThrow(() => array(3 as never, f32 as never), 'invalid-argument', /item type is 3/);
  expectThrow(() => array(vec4(f32), 65), 'limit-exceeded', /at most 64 of vec4\(f32\).*vector/);
  expectThrow(() => array(u32, 2)([1, 0.5]), 'type-mismatch', /an array of 2, each an integer/);
  expectThrow(() => mat4x4(f64 as never), 'type-mismatch', /pass f32/);
  expectThrow(() => mat3x3(f32)(numbers(12)), 'type-mismatch', /9 numbers in column-major order/);
  expectThrow(() => impulse.hostVector(mat2x2(f32), numbers(6)), 'length-mismatch', /multiple of 4/);
  expectThrow(() => multiplies.of(mat2x3(f32)), 'type-mismatch', /not defined for mat2x3/);
  expectThrow(() => impulse.divides.of(mat2x2(f32)), 'type-mismatch');
  expectThrow(() => field(impulse.hostVector(array(f32, 2), 1), 2), 'invalid-argument', /one of 0, 1/);
});
