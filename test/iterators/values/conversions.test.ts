import {
  bf16,
  bool,
  complex,
  convert,
  copy,
  counting,
  f16,
  f32,
  f64,
  functor,
  inclusiveScan,
  innerProduct,
  map,
  mapOutput,
  maximum,
  randomNormal,
  randomUniform,
  type Readable,
  reduce,
  sequence,
  tabulateOutput,
  transform,
  transformReduce,
  u8,
  u32,
  writer,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, FULL_SIZE } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';
import { untyped } from './chains.js';
import { converted, NUMBERS } from './numbers.js';

/** A conversion is the same code in both kernel shapes. */
const ONE_SHAPE = FULL_SIZE.filter(([name]) => name !== 'cooperative');

describeKernels(
  'convert',
  (gpu) => {
    test.each(NUMBERS.map((from) => [from.type.name, from] as const))(
      'takes the extremes of %s to every number type',
      async (_, from) => {
        const x = gpu.vector(from.type, from.extremes as never);
        const types = [...NUMBERS.map(({ type }) => type), bool];
        const results = untyped.zip(...types.map((type) => untyped.map(x, convert(from.type, type))));
        const output = gpu.vector(results.type, x.length);
        copy(results, output);
        expect(await output.read()).toEqual(
          from.extremes.map((value) => [
            ...NUMBERS.map((to) => converted(value, from, to)),
            Number(value) !== 0,
          ]),
        );
      },
    );

    test('rounds once', async () => {
      const y = gpu.vector(f16, 2);
      transform(gpu.vector(f64, [65519.999, 1 + 2 ** -11 + 2 ** -40]), y, convert(f64, f16));
      expectSame(await y.read(), [65504, 1 + 2 ** -10]);
      const word = gpu.vector(u32, [2 ** 30 + 2 ** 22 + 1]);
      expect(await reduce(map(word, convert(u32, bf16)))).toBe(2 ** 30 + 2 ** 23);
    });

    test('narrows within a functor too', async () => {
      const low = functor({ v: u32 }, u32)`${convert(u32, u8)}(v)`;
      expect(await reduce(map(gpu.vector(u32, [256, 5]), low))).toBe(5);
    });
  },
  ONE_SHAPE,
);

describeKernels(
  'computed elements',
  (gpu) => {
    test('of a packed type are narrow', async () => {
      expect(await reduce(map(gpu.vector(u32, [256, 5]), convert(u32, u8)), { op: maximum })).toBe(5);
      expect(await reduce(counting(u8, 3, { start: 254 }), { op: maximum, on: gpu })).toBe(255);
      const x = gpu.vector(u8, [16, 3]);
      expect(await transformReduce(x, functor({ v: u8 }, u8)`v * v`, { op: maximum })).toBe(9);
      expect(await innerProduct(x, x, { op: maximum })).toBe(9);
      const pairs = zip(gpu.vector(f32, [2049, -2048]), gpu.vector(f32, [1, 2]));
      expect(await reduce(map(pairs, convert(pairs.type, complex(f16))))).toEqual({ re: 0, im: 3 });
    });

    test('of a packed type reach a computed output narrow', async () => {
      const [x, y] = [gpu.vector(u8, [200, 100]), gpu.vector(u32, 2)];
      inclusiveScan(x, mapOutput(y, convert(u8, u32)));
      expectSame(await y.read(), [200, 44]);
      inclusiveScan(x, tabulateOutput(u8, 2, functor({ i: u32, v: u8 })`${writer(y)}(i, v + 1u)`));
      expectSame(await y.read(), [201, 45]);
    });
  },
  FULL_SIZE,
);

describeKernels(
  'formulas',
  (gpu) => {
    const elementsOf = async (range: Readable<typeof f32>) => {
      const output = gpu.vector(f32, range.length);
      copy(range, output);
      return output.read();
    };

    test.each([
      [f32, 2 ** 126],
      [f64, 2 ** 1022],
    ] as const)('a sequence crosses the whole range (%#)', async (type, step) => {
      const x = gpu.vector(type, 7);
      sequence(x, { start: -3 * step, step });
      expectSame(
        await x.read(),
        [-3, -2, -1, 0, 1, 2, 3].map((k) => k * step),
      );
    });

    test.each([
      [-1.5, 1.5, 2 ** 127],
      [1, 1.125, 2 ** -125],
    ])('uniform numbers from %d to %d scale by %d', async (lower, upper, scale) => {
      const plain = await elementsOf(randomUniform(f32, 999, { lower, upper }));
      const scaled = await elementsOf(
        randomUniform(f32, 999, { lower: lower * scale, upper: upper * scale }),
      );
      expectSame(
        scaled,
        plain.map((v) => v * scale),
      );
    });

    test('normal numbers overflow only if their value does', async () => {
      const scale = 2 ** 127;
      const plain = await elementsOf(randomNormal(f32, 999, { mean: -1.75 }));
      const scaled = await elementsOf(randomNormal(f32, 999, { mean: -1.75 * scale, deviation: scale }));
      const fits = (_: number, i: number) => Math.abs(plain[i]) < 2;
      expect(plain.some((v) => v > 0.25 && v < 2)).toBe(true);
      expectSame(
        scaled.filter(fits),
        plain.filter(fits).map((v) => v * scale),
      );
    });
  },
  ONE_SHAPE,
);
