import fc from 'fast-check';
import {
  asStrided,
  atomics,
  bool,
  complex,
  constant,
  copy,
  copyIf,
  counting,
  discard,
  drop,
  f16,
  f32,
  f64,
  field,
  fill,
  forEach,
  functor,
  i32,
  identity,
  inclusiveScan,
  map,
  mapInputOutput,
  negate,
  permute,
  reduce,
  reversed,
  slice,
  sort,
  sortByKey,
  struct,
  tabulateOutput,
  take,
  transform,
  tuple,
  u8,
  u32,
  vec2,
  vec3,
  writer,
  zip,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { describeKernels, expectRejection, expectThrow, suiteContext } from '../support/contexts.js';
import { anyLength, expectSame, holds, iota, randomWords } from '../support/data.js';

const Particle = struct({ id: u32, position: vec3(f32), mass: f32, spin: tuple(i32, complex(f32)) });

const particle = (k: number) => ({
  id: k,
  position: [k, k + 0.25, k + 0.5] as [number, number, number],
  mass: 2 * k,
  spin: [0 - k, { re: k, im: 1 }] as [number, { re: number; im: number }],
});

const particles = (n: number) => Array.from(iota(n), particle);

const anyLayout = fc.array(fc.record({ size: fc.nat(7), stride: fc.integer({ min: -9, max: 9 }) }), {
  minLength: 1,
  maxLength: 3,
});

/** The index of each element, from the one that is lowest in memory. */
function indicesOf(axes: { size: number; stride: number }[]) {
  const offset = axes.reduce(
    (sum, { size, stride }) => sum + Math.max(0, (1 - Math.max(size, 1)) * stride),
    0,
  );
  const indices = axes.reduce(
    (outer, { size, stride }) => outer.flatMap((at) => Array.from(iota(size), (k) => at + k * stride)),
    [offset],
  );
  return {
    indices,
    layout: { shape: axes.map(({ size }) => size), strides: axes.map(({ stride }) => stride), offset },
  };
}

describeKernels('views', (gpu) => {
  const onDevice = (n: number) => reduce(constant(u32, 1, n), { on: gpu });

  test('drop reads and writes from a count on the device, cut to the length', () =>
    holds(
      fc.tuple(anyLength, anyLength),
      async ([n, count]) => {
        const data = randomWords(n, n, 1000);
        const x = gpu.vector(u32, data);
        const rest = drop(x, onDevice(count));
        expect(await reduce(rest)).toBe(data.subarray(count).reduce((a, b) => a + b, 0));
        fill(rest, 7);
        expectSame(await x.read(), data.fill(7, count));
      },
      12,
    ));

  test('fields of one vector are read and written side by side, and the others are left alone', () =>
    holds(
      fc.nat(1200),
      async (n) => {
        const x = gpu.vector(Particle, particles(n));
        const position = field(x, 'position');
        const moved = functor(
          { id: u32 },
          tuple(vec3(f32), f32),
        )`${tuple(vec3(f32), f32)}(vec3f(f32(id)), 5)`;
        transform(field(x, 'id'), zip(position, reversed(field(field(field(x, 'spin'), 1), 'im'))), moved);
        await copy(field(x, 'mass'), field(position, 'y'));
        expect(await x.read()).toEqual(
          particles(n).map((p, k) => ({
            ...p,
            position: [k, 2 * k, k],
            spin: [p.spin[0], { re: k, im: 5 }],
          })),
        );
      },
      6,
    ));

  test('asStrided reads any layout, and writes those that do not repeat', () =>
    holds(
      anyLayout,
      async (axes) => {
        const { indices, layout } = indicesOf(axes);
        const [x, y] = [gpu.vector(u32, iota(170)), gpu.vector(u32, indices.length)];
        const view = asStrided(x, layout);
        await copy(view, y);
        expectSame(await y.read(), indices);
        try {
          await copy(counting(u32, view.length, { start: 1000 }), view);
        } catch (error) {
          expect(error).toMatchObject({ code: 'overlap' });
          return;
        }
        expect(new Set(indices).size).toBe(indices.length);
        expectSame(
          await x.read(),
          iota(170).map((i) => (indices.includes(i) ? 1000 + indices.indexOf(i) : i)),
        );
      },
      40,
    ));
});

describe('views', async () => {
  const gpu = await suiteContext();
  const onDevice = (n: number) => reduce(constant(u32, 1, n), { on: gpu });

  test('drop takes a number, a range whose length is on the device, and appended output', async () => {
    const x = gpu.vector(u32, iota(6));
    expect(await reduce(drop(x, 4))).toBe(9);
    expect(await reduce(drop(take(x, onDevice(5)), onDevice(3)))).toBe(7);
    const [found, odd] = [gpu.vector(u32, 6), functor({ v: u32 }, bool)`v % 2u == 1u`];
    copyIf(reversed(x), drop(found, copyIf(x, found, odd)), odd);
    expectSame(await found.read(), [1, 3, 5, 5, 3, 1]);
    expectThrow(() => drop(x, 7), 'out-of-range', /drop: count is 7/);
    expectThrow(() => drop(x, reduce(gpu.vector(f32, 1)) as never), 'type-mismatch');
    expectThrow(() => copy(drop(x, onDevice(1)), x), 'overlap');
  });

  test('tabulateOutput calls its functor once for each index', async () => {
    const sums = gpu.vector(u32, 2500);
    const addPairs = functor({ i: u32, sum: u32 })`${atomics(sums).add}(i / 2u, sum)`;
    inclusiveScan(constant(u32, 1, 5000), tabulateOutput(u32, 5000, addPairs));
    expectSame(
      await sums.read(),
      iota(2500).map((k) => 4 * k + 3),
    );
    const overwrite = functor({ i: u32, v: u32 })`${writer(sums)}(0u, v)`;
    expectThrow(() => copy(sums, tabulateOutput(u32, 2500, overwrite)), 'overlap');
  });

  test('mapInputOutput converts both ways', async () => {
    const x = gpu.vector(i32, [1, 3, 2]);
    sort(mapInputOutput(x, negate, negate));
    expectSame(await x.read(), [3, 2, 1]);
    const tenths = mapInputOutput(
      x,
      functor({ v: i32 }, f32)`f32(v) / 10`,
      functor({ v: f32 }, i32)`i32(round(10 * v))`,
    );
    inclusiveScan(tenths, tenths);
    expectSame(await x.read(), [3, 5, 6]);
  });

  test('field reaches memory through slices, permutations, zips and device-side lengths', async () => {
    const x = gpu.vector(vec2(u32), iota(12));
    const view = take(
      zip(permute(slice(x, 1), gpu.vector(u32, [4, 2, 0, 1])), counting(u32, 4)),
      onDevice(3),
    );
    sortByKey(field(field(view, 0), 'x') as never, field(slice(x, 0, 3), 'y'));
    expectSame(await x.read(), [0, 5, 10, 3, 4, 1, 6, 7, 8, 9, 2, 11]);
  });

  test('field keeps the bits of floats, and takes atomics', async () => {
    const words = Uint32Array.of(0x7f800001, 0, 0x80000001, 0);
    const z = gpu.vector(complex(f32), new Float32Array(words.buffer));
    await copy(field(z, 're'), field(z, 'im'));
    expectSame(new Uint32Array((await z.read()).buffer), [0x7f800001, 0x7f800001, 0x80000001, 0x80000001]);
    const pairs = gpu.vector(vec2(u32), 2);
    forEach(counting(u32, 5), functor({ i: u32 })`${atomics(field(pairs, 'y')).add}(i % 2u, 1u)`);
    expectSame(await pairs.read(), [0, 3, 0, 2]);
  });

  test('field takes narrow and wide members', async () => {
    const x = gpu.vector(struct({ tag: u8, z: complex(f16), time: f64 }), [
      { tag: 1, z: { re: 2, im: 3 }, time: 0.1 },
    ]);
    await copy(
      zip(constant(u8, 255, 1), constant(f16, 0.5, 1)),
      zip(field(x, 'tag'), field(field(x, 'z'), 'im')),
    );
    transform(field(x, 'time'), field(x, 'time'), negate);
    expect(await x.read()).toEqual([{ tag: 255, z: { re: 2, im: 0.5 }, time: -0.1 }]);
    const pairs = gpu.vector(vec2(u8), [1, 2, 3, 4, 5, 6]);
    fill(field(pairs, 'y'), 9);
    expectSame(await pairs.read(), [1, 9, 3, 9, 5, 9]);
  });

  test('field of computed elements goes through whole ones', async () => {
    const x = gpu.vector(vec2(i32), [1, 2, 3, 4]);
    expect(await reduce(field(map(x, negate), 'y'))).toBe(-6);
    fill(field(mapInputOutput(x, negate, negate), 'x'), 9);
    expectSame(await x.read(), [-9, 2, -9, 4]);
  });

  test('field refuses what it cannot do', () => {
    const x = gpu.vector(Particle, 4);
    expectThrow(() => field(x, 'size' as never), 'invalid-argument', /"size"; pass one of "id", /);
    expectThrow(() => field(field(x, 'id'), 'x' as never), 'type-mismatch', /u32 has no members/);
    expectThrow(() => field(discard(Particle, 4), 'id'), 'type-mismatch', /write-only/);
    expectThrow(
      () =>
        transform(
          reversed(field(field(x, 'position'), 'z')),
          field(x, 'position'),
          functor({ z: f32 }, vec3(f32))`vec3f(z)`,
        ),
      'overlap',
    );
  });

  test('asStrided tells tiles and channels apart, and refuses a transpose in place', async () => {
    const x = gpu.vector(u32, iota(8));
    const tile = (offset: number) => asStrided(x, { shape: [2, 2], strides: [4, 1], offset });
    const channel = (offset: number) => asStrided(x, { shape: [2, 2], strides: [2, 4], offset });
    await copy(tile(2), tile(0));
    expectSame(await x.read(), [2, 3, 2, 3, 6, 7, 6, 7]);
    await copy(channel(1), channel(0));
    transform(tile(1), tile(1), identity);
    expectSame(await x.read(), [3, 3, 3, 3, 7, 7, 7, 7]);
    expectThrow(() => copy(tile(1), tile(0)), 'overlap');
    expectThrow(() => copy(asStrided(x, { shape: [2, 2], strides: [1, 4] }), tile(0)), 'overlap');
  });

  test('asStrided stays within its range', async () => {
    const x = gpu.vector(u32, iota(8));
    expectThrow(
      () => asStrided(x, { shape: [3, 3], strides: [3, 1] }),
      'out-of-range',
      /element 8 of a range of 8/,
    );
    expectThrow(() => asStrided(x, { shape: [2], strides: [-1] }), 'out-of-range', /element -1/);
    expectThrow(() => asStrided(x, { shape: [2, 2], strides: [1] }), 'invalid-argument');
    fill(asStrided(take(x, onDevice(5)), { shape: [4], strides: [2] }), 9);
    await expectRejection(x.read(), 'out-of-range', /index 6/);
    expectSame(await x.read(), [9, 1, 9, 3, 9, 5, 6, 7]);
  });
});
