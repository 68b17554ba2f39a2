import {
  atomics,
  bool,
  copy,
  counting,
  f32,
  fill,
  forEach,
  functor,
  hostVector,
  i32,
  map,
  permute,
  plus,
  reduce,
  reversed,
  slice,
  strided,
  struct,
  take,
  transform,
  tuple,
  u32,
  vec2,
  vec3,
  writer,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, expectRejection } from '../../support/contexts.js';
import { bitsOf, EDGE_LENGTHS, expectSame, iota, randomWords } from '../../support/data.js';

const triple = functor({ v: u32 }, u32)`3u * v + 1u`;

describeKernels('element-wise algorithms', (gpu) => {
  test('transform is right at every edge length, in place too', async () => {
    for (const n of EDGE_LENGTHS) {
      const data = randomWords(n, n);
      const [x, y] = [gpu.vector(u32, data), gpu.vector(u32, n)];
      transform(x, y, triple);
      expectSame(await x.read(), data);
      transform(zip(x, y), x, plus);
      expectSame(
        await x.read(),
        data.map((v) => 4 * v + 1),
      );
    }
  });

  test('a prefix or slice leaves its neighbours untouched', async () => {
    for (const [start, end] of [
      [0, 0],
      [0, 5],
      [1, 2],
      [3, 1030],
      [4, 4099],
      [8, 8],
    ]) {
      const expected = iota(4200).map((v) => (v >= start && v < end ? 3 * v + 1 : v));
      const x = gpu.vector(u32, iota(4200));
      const part = start === 0 ? take(x, end) : slice(x, start, end);
      transform(part, part, triple);
      expectSame(await x.read(), expected);
    }
  });

  test('disjoint parts of one vector can be input and output', async () => {
    const x = gpu.vector(u32, iota(10));
    transform(take(x, 5), slice(x, 5), triple);
    expectSame(await x.read(), [0, 1, 2, 3, 4, 1, 4, 7, 10, 13]);
    copy(strided(x, 2), strided(slice(x, 1), 2));
    expectSame(await x.read(), [0, 0, 2, 2, 4, 4, 4, 4, 10, 10]);
    copy(zip(counting(u32, 5), counting(u32, 5, { start: 50 })), zip(take(x, 5), slice(x, 5)));
    expectSame(await x.read(), [0, 1, 2, 3, 4, 50, 51, 52, 53, 54]);
  });

  test('a zip is filled by a tuple, a struct or a vector', async () => {
    const [x, y] = [gpu.vector(f32, [1, 2, 3, 4, 5]), gpu.vector(f32, [6, 7, 8, 9, 10])];
    const [Pair, Point] = [tuple(f32, f32), struct({ x: f32, y: f32 })];
    transform(zip(x, y), zip(x, y), functor({ x: f32, y: f32 }, vec2(f32))`vec2f(-y, x)`);
    transform(zip(x, y), zip(x, y), functor({ p: Pair }, Pair)`${Pair}(p._0 + 1, p._1)`);
    transform(zip(x, y), zip(x, y), functor({ x: f32, y: f32 }, Point)`${Point}(x, 2 * y)`);
    expectSame(await x.read(), [-5, -6, -7, -8, -9]);
    expectSame(await y.read(), [2, 4, 6, 8, 10]);
  });

  test('forEach visits each element once', async () => {
    const digits = randomWords(5003, 2, 10);
    const counts = gpu.vector(u32, 10);
    forEach(gpu.vector(u32, digits), functor({ digit: u32 })`${atomics(counts).add}(digit, 1u)`);
    expectSame(
      await counts.read(),
      iota(10).map((digit) => digits.filter((d) => d === digit).length),
    );
  });

  test('forEach can write to its own input', async () => {
    const x = gpu.vector(u32, iota(300));
    forEach(zip(x, counting(u32, 300)), functor({ v: u32, i: u32 })`${writer(x)}(i, v * v)`);
    expectSame(
      await x.read(),
      iota(300).map((v) => v * v),
    );
  });

  test('atomics order signed numbers, through a view', async () => {
    const values = Int32Array.from(randomWords(700, 3));
    const cells = gpu.vector(i32, [7, 0, 0, 7]);
    const { min, max } = atomics(slice(cells, 1, 3));
    forEach(gpu.vector(i32, values), functor({ v: i32 })`${min}(0, v); ${max}(1, v);`);
    expectSame(await cells.read(), [7, Math.min(...values), Math.max(...values), 7]);
  });

  test('fill takes a plain value, a typed one or a Scalar', async () => {
    const Body = struct({ at: vec3(f32), alive: bool, id: i32 });
    const bodies = gpu.vector(Body, 7);
    fill(slice(bodies, 1), { at: [1, 2, 3], alive: true, id: -4 });
    expect(await bodies.read(0, 2)).toEqual([
      { at: [0, 0, 0], alive: false, id: 0 },
      { at: [1, 2, 3], alive: true, id: -4 },
    ]);
    const x = gpu.vector(f32, 6);
    fill(x, f32(-Infinity));
    fill(take(x, 3), reduce(gpu.vector(f32, [1, 2])));
    expectSame(await x.read(), [3, 3, 3, -Infinity, -Infinity, -Infinity]);
  });

  test('copy keeps every bit of a float', async () => {
    const words = Uint32Array.of(0x80000000, 0x00000001, 0x7f800001, 0xffc12345, 0x7f800000);
    const y = gpu.vector(f32, 5);
    copy(reversed(gpu.vector(f32, new Float32Array(words.buffer))), y);
    expectSame(bitsOf(await y.read()), words.reverse());
  });

  test('copy crosses between host and device, through any device range', async () => {
    const host = hostVector(u32, iota(8));
    const x = gpu.vector(u32, 8);
    copy(host, x);
    copy(slice(host, 5), reversed(take(x, 3)));
    host.data.fill(99);
    await copy(slice(x, 1, 5), slice(host, 4));
    await copy(map(permute(x, gpu.vector(u32, [7, 0])), triple), take(host, 2));
    expectSame(host.data, [22, 22, 99, 99, 6, 5, 3, 4]);
    const other = hostVector(u32, 8);
    copy(host, other);
    expectSame(other.data, host.data);
  });

  test('copy to the host stops at a length that lives on the device', async () => {
    const host = hostVector(u32, [9, 9, 9]);
    const x = gpu.vector(u32, iota(8));
    await copy(take(x, reduce(take(x, 2), { init: 1 })), host);
    expectSame(host.data, [0, 1, 9]);
    await expectRejection(copy(take(x, reduce(x)), host), 'out-of-range', /8 elements/);
    copy(reversed(host), take(x, 3));
    expectSame(await x.read(0, 3), [9, 1, 0]);
  });
});
