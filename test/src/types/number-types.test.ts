import fc from 'fast-check';
import * as impulse from 'impulse-gpu';
import {
  bf16,
  complex,
  convert,
  copy,
  counting,
  type ElementType,
  f16,
  f32,
  f64,
  fill,
  i8,
  i16,
  i32,
  i64,
  inclusiveScan,
  map,
  permute,
  type Readable,
  reduce,
  slice,
  sortByKey,
  struct,
  transform,
  u8,
  u16,
  u32,
  u64,
  vec2,
  vec3,
  zip,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { describeKernels, expectThrow, suiteContext } from '../../support/contexts.js';
import { expectSame, holds, iota, randomWords } from '../../support/data.js';

const gpu = await suiteContext();

async function evaluate(range: Readable): Promise<ArrayLike<unknown>> {
  const result = gpu.vector(range.type, range.length);
  transform(range, result, impulse.identity);
  return (await result.read()) as ArrayLike<unknown>;
}

/** A vector with exactly these bytes. */
function fromBytes<T extends ElementType>(context: impulse.Context, type: T, data: ArrayBufferView) {
  const [bytes, length] = [new Uint8Array(data.buffer), data.byteLength / type.bytes];
  if (context.backend === 'webgpu') return context.wrap(type, context.vector(u8, bytes).buffer, { length });
  const vector = context.vector(type, length);
  new Uint8Array((vector.data as Uint8Array).buffer).set(bytes);
  return vector;
}

const withPairs = <T>(values: T[]): [T[], T[]] => [
  values.flatMap((v) => values.map(() => v)),
  values.flatMap(() => values),
];

describe.each([
  [f16, 10],
  [bf16, 7],
] as const)('16-bit floats %#', (type, fractionBits) => {
  const infinity = 0x8000 - 2 ** fractionBits;
  const bias = 2 ** (14 - fractionBits) - 1;
  /** The positive value of a bit pattern, where infinity stands for the power of two that rounding treats it as. */
  const valueOf = (bits: number) => {
    const [exponent, fraction] = [bits >> fractionBits, (bits % 2 ** fractionBits) / 2 ** fractionBits];
    return exponent === 0 ? fraction * 2 ** (1 - bias) : (1 + fraction) * 2 ** (exponent - bias);
  };

  test('every bit pattern has its value, on the host and on the device', async () => {
    const expected = Array.from(iota(0x10000), (bits) => {
      const magnitude = bits & 0x7fff;
      return (
        (bits > magnitude ? -1 : 1) *
        (magnitude > infinity ? NaN : magnitude === infinity ? Infinity : valueOf(magnitude))
      );
    });
    const x = fromBytes(gpu, type, Uint16Array.from(iota(0x10000)));
    expectSame(await x.read(), expected);
    expectSame(await evaluate(map(x, convert(type, f32))), expected);
  });

  test('every halfway case rounds to even, and its neighbours to nearest', async () => {
    const cases = [...iota(infinity)].flatMap((bits) => {
      const [middle] = new Uint32Array(Float32Array.of((valueOf(bits) + valueOf(bits + 1)) / 2).buffer);
      return [
        [middle - 1, bits],
        [middle, bits + (bits % 2)],
        [middle + 0x80000001, bits + 0x8001],
      ];
    });
    cases.push([0x7f7fffff, infinity], [0xff800000, infinity + 0x8000], [0x80000000, 0x8000], [1, 0]);
    const values = new Float32Array(Uint32Array.from(cases, ([word]) => word).buffer);
    const onDevice = gpu.vector(type, values.length);
    transform(gpu.vector(f32, values), onDevice, convert(f32, type));
    for (const vector of [onDevice, gpu.vector(type, values)]) {
      expectSame(
        new Uint16Array((await vector.readBytes()).buffer),
        cases.map(([, bits]) => bits),
      );
    }
    expectSame(
      await evaluate(map(fromBytes(gpu, f32, Uint32Array.of(0x7f800001, 0xffffffff)), convert(f32, type))),
      [NaN, NaN],
    );
  });

  test('a sum is rounded once, at the end', async () => {
    const x = gpu.vector(type, Float32Array.from(iota(8192), (i) => (i < 4096 ? 1000 : -1000)).fill(0, 8191));
    expect(await reduce(x)).toBe(1000);
  });
});

test('a double rounds to f16 directly, not through f32', () => {
  expect(f16(1 + 2 ** -11 + 2 ** -40).value).toBe(1 + 2 ** -10);
});

test('the data of a host vector of 16-bit floats is their bits', () => {
  expect(impulse.hostVector(f16, [1, -2, 0]).data).toEqual(Uint16Array.of(0x3c00, 0xc000, 0));
});

describe('64-bit arithmetic', () => {
  const SPECIAL = [
    0,
    -0,
    1,
    -1,
    0.1,
    3,
    1 + 2 ** -52,
    2 ** -53,
    5e-324,
    -3e-320,
    2.2250738585072014e-308,
    1e-160,
    1e160,
    Number.MAX_VALUE,
    -Number.MAX_VALUE,
    Infinity,
    -Infinity,
    NaN,
  ];
  const anyBits = (seed: number) => [...new Float64Array(randomWords(4000, seed).buffer)];
  const nearOne = (seed: number) => [
    ...new Float64Array(
      randomWords(4000, seed).map((word, i) => (i % 2 ? (word & 0x803fffff) | 0x3fc00000 : word)).buffer,
    ),
  ];
  const [p, q] = withPairs(SPECIAL);
  const [a, b] = [
    [...p, ...anyBits(1), ...nearOne(2)],
    [...q, ...anyBits(3), ...nearOne(4)],
  ];

  test.each<[string, (a: number, b: number) => number]>([
    ['plus', (x, y) => x + y],
    ['minus', (x, y) => x - y],
    ['multiplies', (x, y) => x * y],
    ['divides', (x, y) => x / y],
  ])('f64 %s is correctly rounded', async (name, reference) => {
    const results = await evaluate(map(zip(gpu.vector(f64, a), gpu.vector(f64, b)), impulse[name as 'plus']));
    expectSame(
      results,
      a.map((x, i) => reference(x, b[i])),
    );
  });

  test('f64 square roots and conversions are correctly rounded', async () => {
    const x = gpu.vector(f64, a);
    expectSame(await evaluate(map(x, impulse.squareRoot)), a.map(Math.sqrt));
    const edges = [...a, ...nearOne(5).flatMap((v) => [v * 1e-39, v * 2e38]), 1 + 2 ** -24, 1 + 3 * 2 ** -24];
    expectSame(await evaluate(map(gpu.vector(f64, edges), convert(f64, f32))), edges.map(Math.fround));
    expectSame(await evaluate(map(gpu.vector(f32, edges), convert(f32, f64))), edges.map(Math.fround));
    const floats = gpu.vector(f64, [2.9, -2.9, 3e9, -3e9, 2 ** 63, -1e30, NaN]);
    expectSame(await evaluate(map(floats, convert(f64, i32))), [
      2,
      -2,
      2 ** 31 - 1,
      -(2 ** 31),
      2 ** 31 - 1,
      -(2 ** 31),
      0,
    ]);
    expectSame(await evaluate(map(floats, convert(f64, u64))), [2n, 0n, 3000000000n, 0n, 2n ** 63n, 0n, 0n]);
    expectSame(await evaluate(counting(f64, 3, { start: 1e15, step: 0.25 })), [
      1e15,
      1e15 + 0.25,
      1e15 + 0.5,
    ]);
  });

  const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint> = {
    plus: (x, y) => x + y,
    minus: (x, y) => x - y,
    multiplies: (x, y) => x * y,
    divides: (x, y) => (y === 0n ? x : x / y),
    modulus: (x, y) => (y === 0n ? 0n : x % y),
    shiftLeft: (x, y) => x << (y & 63n),
    shiftRight: (x, y) => x >> (y & 63n),
    minimum: (x, y) => (x < y ? x : y),
  };

  test.each([
    [u64, BigInt.asUintN],
    [i64, BigInt.asIntN],
  ] as const)('integers are exact %#', async (type, wrap) => {
    const randoms = [...new BigInt64Array(randomWords(40).buffer)].map((v, k) => v >> BigInt(3 * k));
    const [x, y] = withPairs(
      [0n, 1n, -1n, 2n ** 32n, 2n ** 32n - 1n, 2n ** 63n, 2n ** 63n - 1n, ...randoms].map((v) => wrap(64, v)),
    );
    const [left, right] = [gpu.vector(type, x), gpu.vector(type, y)];
    for (const [name, reference] of Object.entries(OPERATIONS)) {
      const results = await evaluate(map(zip(left, right), impulse[name as 'plus']));
      expectSame(
        results,
        x.map((v, i) => wrap(64, reference(v, y[i]))),
        name,
      );
    }
    expectSame(await evaluate(map(right, convert(type, f64))), y.map(Number));
    expectSame(await evaluate(map(gpu.vector(i8, [-5, 5]), convert(i8, type))), [wrap(64, -5n), 5n]);
  });

  test('complex doubles', async () => {
    const [z, w] = [gpu.vector(complex(f64), [-4e200, 8e200]), gpu.vector(complex(f64), [2e200, 2e200])];
    expectSame(await evaluate(map(zip(z, w), impulse.divides)), [1, 3]);
    expectSame(
      await evaluate(map(map(gpu.vector(u8, [3]), convert(u8, complex(f64))), impulse.square)),
      [9, 0],
    );
    expectThrow(() => convert(vec3(f32), vec2(f32)), 'type-mismatch');
  });
});

test('composites of packed and wide numbers survive a kernel', async () => {
  const Sample = struct({ level: i8, z: complex(f16), count: u64, rgb: vec3(u8), at: vec3(f64) });
  const sample = {
    level: -3,
    z: { re: 0.5, im: -2 },
    count: 2n ** 40n,
    rgb: [1, 2, 255],
    at: [0.1, 0.2, 0.3],
  };
  expect(await evaluate(gpu.vector(Sample, [sample, sample] as never))).toEqual([sample, sample]);
  for (const type of [vec2(u8), vec3(i8), vec3(f16), complex(bf16)]) {
    expectSame(await evaluate(gpu.vector(type, iota(30))), iota(30), type.name);
  }
});

test('packed vectors are written, read and resized at any offset', () =>
  holds(
    fc.tuple(fc.uint8Array({ maxLength: 14 }), fc.uint8Array({ maxLength: 9 }), fc.nat(6), fc.nat(20)),
    async ([rest, patch, start, size]) => {
      const expected = Uint8Array.of(...new Uint8Array(start + patch.length).fill(7), ...rest);
      const x = gpu.vector(u8, expected);
      x.write(patch, start);
      expected.set(patch, start);
      expectSame(await x.read(start), expected.subarray(start));
      x.resize(size);
      x.resize(size + 5);
      expectSame(
        await x.read(),
        Uint8Array.from(iota(size + 5), (i) => (i < size ? expected[i] : 0)),
      );
    },
  ));

describeKernels('packed and wide elements', (gpu) => {
  test.each([
    [u8, Uint8Array],
    [i16, Int16Array],
  ] as const)('fill, copy and transform at any offset leave neighbours alone %#', (type, Data) =>
    holds(fc.tuple(fc.nat(5), fc.nat(5), fc.oneof(fc.nat(9), fc.nat(300))), async ([from, to, n]) => {
      const [source, expected] = [Data.from(randomWords(n + 9)), Data.from(randomWords(n + 9, 2))];
      const [x, y] = [gpu.vector(type, source), gpu.vector(type, expected)];
      const part = slice(y, to, to + n);
      fill(part, 77);
      expectSame(await y.read(), expected.fill(77, to, to + n));
      copy(slice(x, from, from + n), part);
      expected.set(source.subarray(from, from + n), to);
      expectSame(await y.read(), expected);
      transform(part, part, impulse.square);
      expectSame(
        await y.read(),
        expected.map((v, i) => (i >= to && i < to + n ? v * v : v)),
      );
    }),
  );

  test('a scatter into packed elements loses none', async () => {
    const keys = randomWords(5001);
    const order = iota(5001).sort((i, j) => keys[i] - keys[j]);
    const y = gpu.vector(u8, 5001);
    copy(gpu.vector(u8, Uint8Array.from(order)), permute(y, gpu.vector(u32, order)));
    expectSame(await y.read(), Uint8Array.from(iota(5001)));
  });

  test('folds [slow]', async () => {
    const x = gpu.vector(u16, Uint16Array.from(iota(5003)));
    inclusiveScan(x, x);
    expectSame(
      await x.read(),
      Uint16Array.from(iota(5003), (i) => (i * (i + 1)) / 2),
    );
    expect(await reduce(counting(u64, 5000, { step: 2n ** 40n }), { on: gpu })).toBe(
      2500n * 4999n * 2n ** 40n,
    );
    expect(await reduce(counting(f64, 5000, { start: 2 ** -25 }), { on: gpu })).toBe(
      2500 * 4999 + 5000 * 2 ** -25,
    );
  });

  const sorted = gpu.limits.maxComputeInvocationsPerWorkgroup < 64 ? [] : [i8, f16, i64, f64];
  for (const type of sorted) {
    test(`${type.name} sorts exactly`, async () => {
      const bytes = Uint8Array.from(randomWords(1001 * type.bytes, 7));
      const [keys, values] = [fromBytes(gpu, type, bytes), gpu.vector(u16, iota(1001))];
      const data = await keys.read();
      const isNaN = (i: number) => Number(Number.isNaN(data[i]));
      const order = [...iota(1001)].sort(
        (i, j) => isNaN(i) - isNaN(j) || Number(data[i] > data[j]) - Number(data[i] < data[j]),
      );
      sortByKey(keys, values);
      expectSame(await values.read(), order);
      expectSame(
        await keys.readBytes(),
        order.flatMap((i) => [...bytes.subarray(i * type.bytes, (i + 1) * type.bytes)]),
      );
    });
  }
});
