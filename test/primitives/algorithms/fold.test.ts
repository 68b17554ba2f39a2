import fc from 'fast-check';
import {
  bitAnd,
  bool,
  complex,
  constant,
  counting,
  exclusiveScan,
  f32,
  functor,
  i32,
  inclusiveScan,
  logicalAnd,
  map,
  mapOutput,
  maximum,
  minimum,
  multiplies,
  reduce,
  reversed,
  slice,
  square,
  struct,
  take,
  u32,
  vec2,
  vec3,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels } from '../../support/contexts.js';
import {
  anyLength,
  bitsOf,
  EDGE_LENGTHS,
  expectSame,
  holds,
  randomFloats,
  randomWords,
} from '../../support/data.js';

/** Composing maps v → v·g + x, in wrapping integers: associative, exact, and sensitive to order. */
const Affine = vec2(u32);
const compose = functor({ a: Affine, b: Affine }, Affine)`vec2u(a.x * b.y + b.x, a.y * b.y)`;
type Pair = [number, number];
const composed = ([x, g]: Pair, [y, h]: Pair): Pair => [(Math.imul(x, h) + y) >>> 0, Math.imul(g, h) >>> 0];

function randomPairs(n: number, seed: number): Pair[] {
  const words = randomWords(2 * n, seed);
  return Array.from({ length: n }, (_, i) => [words[2 * i], (words[2 * i + 1] | 1) >>> 0]);
}

function runningFold<T>(items: T[], op: (a: T, b: T) => T): T[] {
  const results: T[] = [];
  for (const item of items) results.push(results.length > 0 ? op(results[results.length - 1], item) : item);
  return results;
}

const add = (a: number, b: number) => (a + b) >>> 0;

describeKernels('reduce and scan', (gpu) => {
  test('sums are right at every edge length', async () => {
    for (const n of EDGE_LENGTHS) {
      const data = randomWords(n, n);
      const sums = runningFold([...data], add);
      const [x, y] = [gpu.vector(u32, data), gpu.vector(u32, n)];
      expect(await reduce(x)).toBe(sums.at(-1) ?? 0);
      inclusiveScan(x, y);
      expectSame(await y.read(), sums);
      exclusiveScan(x, x, { init: 5 });
      expectSame(await x.read(), runningFold([5, ...data], add).slice(0, n));
    }
  });

  test('operand order is kept at every edge length', async () => {
    for (const n of EDGE_LENGTHS) {
      const pairs = randomPairs(n, n);
      const folds = runningFold([[3, 5], ...pairs], composed);
      const [x, y] = [gpu.vector(Affine, pairs), gpu.vector(Affine, n)];
      expect(await reduce(x, { op: compose, init: [3, 5] })).toEqual(folds[n]);
      exclusiveScan(x, y, { op: compose, init: [3, 5] });
      expectSame(await y.read(), folds.slice(0, n).flat());
      inclusiveScan(x, y, { op: compose });
      expectSame(await y.read(), runningFold(pairs, composed).flat());
    }
  });

  test('operand order is kept through a zip, whose members move in quads', async () => {
    const pairs = randomPairs(9001, 4);
    const [x, g] = [0, 1].map((m) =>
      gpu.vector(
        u32,
        pairs.map((pair) => pair[m]),
      ),
    );
    const op = functor({ x: u32, g: u32, y: u32, h: u32 }, Affine)`vec2u(x * h + y, g * h)`;
    const folds = runningFold(pairs, composed);
    expect(await reduce(zip(x, g), { op })).toEqual(folds.at(-1));
    inclusiveScan(zip(x, g), zip(x, g), { op });
    expectSame(
      await x.read(),
      folds.map(([sum]) => sum),
    );
  });

  test('slices and device-side lengths leave neighbours untouched', () =>
    holds(fc.tuple(anyLength, fc.nat(9), fc.nat(3000)), async ([n, start, spare]) => {
      const data = randomWords(start + n + spare, n);
      const x = gpu.vector(u32, data);
      const part = take(slice(x, start), reduce(constant(u32, 1, n), { on: gpu }));
      const sums = runningFold([...data.subarray(start, start + n)], add);
      expect(await reduce(part, { init: 1 })).toBe(add(1, sums.at(-1) ?? 0));
      inclusiveScan(part, part);
      data.set(sums, start);
      expectSame(await x.read(), data);
    }));

  test('an operator sees only real elements, and needs no identity', async () => {
    // Any zero that reached it would spread to the result.
    const op = functor({ a: u32, b: u32 }, u32)`min(a, b)`;
    const data = randomWords(4101, 5).map((v) => v | 1);
    const [x, y] = [gpu.vector(u32, data), gpu.vector(u32, data.length)];
    const folds = runningFold([...data], (a, b) => Math.min(a, b));
    expect(await reduce(x, { op })).toBe(folds.at(-1));
    exclusiveScan(x, y, { op });
    expectSame(await y.read(), [0, ...folds.slice(0, -1)]);
  });

  test('extreme values need no special care', async () => {
    const x = gpu.vector(f32, [3, -2, 8]);
    expect(await reduce(x, { op: minimum, init: Infinity })).toBe(-2);
    expect(await reduce(gpu.vector(f32, [-Infinity]), { op: maximum })).toBe(-Infinity);
    expect(await reduce(gpu.vector(i32, [-7, -9]), { op: maximum, init: -2147483648 })).toBe(-7);
    expect(await reduce(gpu.vector(f32, [NaN, 2, 1]), { op: minimum })).toBe(1);
    expect(await reduce(gpu.vector(f32, [2, NaN, 1]), { op: maximum })).toBeNaN();
  });

  test('the fold of nothing is init, or the identity', async () => {
    expect(await reduce(gpu.vector(f32, 0), { init: 7 })).toBe(7);
    expect(await reduce(gpu.vector(f32, 0), { op: minimum })).toBe(Infinity);
    expect(await reduce(gpu.vector(i32, 0), { op: bitAnd })).toBe(-1);
    expect(await reduce(gpu.vector(bool, 0), { op: logicalAnd })).toBe(true);
    expect(await reduce(gpu.vector(complex(f32), 0), { op: multiplies })).toEqual({ re: 1, im: 0 });
    const y = gpu.vector(u32, 4);
    exclusiveScan(counting(u32, 4, { start: 2 }), y, { op: multiplies });
    expectSame(await y.read(), [1, 2, 6, 24]);
  });

  test('built-in operators serve composite types', async () => {
    expect(await reduce(gpu.vector(vec3(f32), [1, 5, 3, 4, 2, 6]), { op: minimum })).toEqual([1, 2, 3]);
    expect(await reduce(gpu.vector(complex(f32), [1, 2, 3, 4]), { op: multiplies })).toEqual({
      re: -5,
      im: 10,
    });
    expect(await reduce(zip(gpu.vector(f32, [4, 1, 1, 9]), counting(u32, 4)), { op: minimum })).toEqual([
      1, 1,
    ]);
    const tallies = gpu.vector(struct({ n: u32, sum: f32 }), [
      { n: 1, sum: 0.5 },
      { n: 2, sum: 2 },
    ]);
    expect(await reduce(tallies)).toEqual({ n: 3, sum: 2.5 });
  });

  test('ranges fuse on both sides, and a Scalar can be init', async () => {
    const y = gpu.vector(f32, 3);
    const roots = mapOutput(reversed(y), functor({ v: f32 }, f32)`sqrt(v)`);
    inclusiveScan(map(gpu.vector(f32, [0, 4, 12]), square), roots, { init: reduce(gpu.vector(f32, [4, 5])) });
    (await y.read()).forEach((v, i) => expect(v).toBeCloseTo([13, 5, 3][i], 5));
  });

  test('float results are accurate and the same every time', async () => {
    const n = gpu.limits.maxComputeInvocationsPerWorkgroup < 64 ? 25_000 : 250_000;
    const [x, y] = [constant(f32, 0.1, n), gpu.vector(f32, n)];
    inclusiveScan(x, y);
    const first = await y.read();
    expect(
      Math.max(...first.filter((_, i) => i % 7 === 0).map((v, k) => Math.abs(v / (0.1 * (7 * k + 1)) - 1))),
    ).toBeLessThan(1e-5);
    for (let run = 0; run < 9; run++) {
      inclusiveScan(x, y);
      expectSame(bitsOf(await y.read()), bitsOf(first));
    }
    const data = randomFloats(n);
    expect(await reduce(gpu.vector(f32, data))).toBeCloseTo(
      data.reduce((a, b) => a + b, 0),
      2,
    );
  });

  test('elements too large for a full tile in workgroup memory [slow]', async () => {
    const fields = Object.fromEntries(Array.from({ length: 12 }, (_, k) => [`f${k}`, vec3(u32)]));
    const value = (v: number) =>
      Object.fromEntries(
        Object.keys(fields).map((name, k) => [name, [v, v * k, 0] as [number, number, number]]),
      );
    const x = gpu.vector(
      struct(fields),
      Array.from({ length: 300 }, () => value(1)),
    );
    inclusiveScan(x, x);
    expect(await x.read(299)).toEqual([value(300)]);
  });
});
