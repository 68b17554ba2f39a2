import fc from 'fast-check';
import {
  bool,
  complex,
  copy,
  f32,
  fill,
  functor,
  hostVector,
  i32,
  map,
  reversed,
  struct,
  transform,
  tuple,
  u32,
  vec2,
  vec3,
  vec4,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext } from '../../support/contexts.js';
import { expectSame, holds, iota } from '../../support/data.js';

const gpu = await suiteContext();

describe.each([
  ['device', gpu.vector.bind(gpu)],
  ['host', hostVector],
])('%s vectors', (_, vector) => {
  test('are made from a length, a typed array, an array or an iterable', async () => {
    expect(await vector(f32, 2).read()).toEqual(Float32Array.of(0, 0));
    expect(await vector(f32, Float64Array.of(0.1, -2)).read()).toEqual(Float32Array.of(0.1, -2));
    expect(await vector(u32, iota(9).subarray(7)).read()).toEqual(Uint32Array.of(7, 8));
    expect(await vector(i32, new Set([-1, 5])).read()).toEqual(Int32Array.of(-1, 5));
    expect(await vector(bool, [true, false]).read()).toEqual([true, false]);
    expect(await vector(f32, []).read()).toEqual(new Float32Array());
  });

  test('take composite elements flat or one by one', async () => {
    expect(await vector(vec3(f32), [1, 2, 3, 4, 5, 6]).read(1)).toEqual(Float32Array.of(4, 5, 6));
    expect(await vector(vec2(i32), [[1, -2]]).read()).toEqual(Int32Array.of(1, -2));
    expect(await vector(complex(f32), [{ re: 1, im: 2 }]).read()).toEqual(Float32Array.of(1, 2));
    expect(await vector(tuple(u32, bool), [[3, true]]).read()).toEqual([[3, true]]);
    expect(new Float32Array((await vector(vec3(f32), [1, 2, 3]).readBytes()).buffer)).toEqual(
      Float32Array.of(1, 2, 3, 0),
    );
  });

  test('write, resize and read take effect in order', async () => {
    const x = vector(u32, [1, 2, 3]);
    const data = Uint32Array.of(8, 9);
    const before = x.read();
    x.write(data, 1);
    data.fill(0);
    x.resize(5);
    const grown = x.read();
    x.resize(2);
    const shrunk = x.read();
    x.resize(3);
    const regrown = x.read();
    x.destroy();
    expect((await Promise.all([before, grown, shrunk, regrown])).map((values) => [...values])).toEqual([
      [1, 2, 3],
      [1, 8, 9, 0, 0],
      [1, 8],
      [1, 8, 0],
    ]);
  });

  test('refuse bad data and keep their contents', async () => {
    const x = vector(u32, [1, 2]);
    expectThrow(() => x.write([5, -1]), 'type-mismatch', /write: item 1 is -1; u32 takes an integer/);
    expectThrow(() => x.write([5, 6], 1), 'length-mismatch');
    expectThrow(() => x.resize(1.5), 'invalid-argument');
    expectThrow(() => vector(vec2(f32), [1, 2, 3]), 'length-mismatch');
    expectThrow(() => vector(f32, -1), 'invalid-argument');
    expectThrow(() => vector(f32, '12' as never), 'invalid-argument');
    expectThrow(() => vector(struct({ a: f32 }), [{ b: 1 }] as never), 'type-mismatch');
    await expectRejection(x.read(0, 3), 'out-of-range');
    expectSame(await x.read(), [1, 2]);
    x[Symbol.dispose]();
    x.destroy();
    await expectRejection(x.read(), 'destroyed');
  });
});

test('a host vector’s data is a live view of a copy', async () => {
  const source = Float32Array.of(1, 2, 3);
  const x = hostVector(f32, source);
  x.data[0] = 7;
  expectSame(await x.read(), [7, 2, 3]);
  expect(source[0]).toBe(1);
});

test('a write waits for the kernels queued before it', async () => {
  const [x, y] = [gpu.vector(u32, [1, 2]), gpu.vector(u32, 2)];
  copy(x, y);
  x.write([3, 4]);
  expectSame(await y.read(), [1, 2]);
  expectSame(await x.read(), [3, 4]);
});

test('a view made before a resize is refused', () => {
  const x = gpu.vector(u32, 8);
  const view = reversed(x);
  x.resize(4);
  expectThrow(() => fill(view, 1), 'length-mismatch', /resized/);
});

const Inner = struct({ flag: bool, z: complex(f32) });
const Outer = struct({ id: u32, at: vec3(f32), mass: f32, inner: Inner, tint: vec4(i32) });

test('a struct is laid out as a shader of the user’s own sees it', async () => {
  const value = {
    id: 1,
    at: [2, 3, 4],
    mass: 5,
    inner: { flag: true, z: { re: 6, im: 7 } },
    tint: [8, 9, 10, -11],
  };
  const [records, sums] = [gpu.vector(Outer, [value, value] as never), gpu.vector(f32, 3)];
  const code = `
    struct Inner { flag: u32, z: vec2f }
    struct Outer { id: u32, at: vec3f, mass: f32, inner: Inner, tint: vec4i }
    @group(0) @binding(0) var<storage> records: array<Outer>;
    @group(0) @binding(1) var<storage, read_write> sums: array<f32>;
    @compute @workgroup_size(1) fn main() {
      sums[0] = records[1].at.z + 10 * records[1].mass;
      sums[1] = f32(records[1].inner.flag) + 10 * records[1].inner.z.y;
      sums[2] = f32(records[1].tint.w);
    }`;
  const { device } = gpu;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const entries = [records, sums].map(({ buffer }, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(1);
  pass.end();
  device.queue.submit([encoder.finish()]);
  expectSame(await sums.read(), [54, 71, -11]);
});

test('structs survive a trip through a functor', () => {
  const number = fc.integer({ min: 1, max: 999 });
  const record = fc.record({
    id: fc.nat(),
    at: fc.tuple(number, number, number),
    mass: number,
    inner: fc.record({ flag: fc.boolean(), z: fc.record({ re: number, im: number }) }),
    tint: fc.tuple(fc.integer(), number, number, fc.integer()),
  });
  return holds(fc.array(record), async (records) => {
    const x = gpu.vector(Outer, records);
    transform(
      map(x, functor({ r: Outer }, Outer)`r`),
      x,
      functor({ r: Outer }, Outer)`var s = r; s.mass += r.inner.z.y; return s;`,
    );
    expect(await x.read()).toEqual(records.map((r) => ({ ...r, mass: r.mass + r.inner.z.im })));
  });
});

test('a tuple in a struct has room for all its members', async () => {
  const Nested = struct({ pair: tuple(vec3(f32), f32), after: f32 });
  const x = gpu.vector(Nested, [{ pair: [[1, 2, 3], 4], after: 5 }]);
  transform(x, x, functor({ n: Nested }, Nested)`var m = n; m.after += n.pair._1; return m;`);
  expect(await x.read()).toEqual([{ pair: [[1, 2, 3], 4], after: 9 }]);
});

test('types are structural, and checked', () => {
  expect(struct({ a: vec2(f32) })).toBe(struct({ a: vec2(f32) }));
  expect(f32(0.1).value).toBe(Math.fround(0.1));
  expectThrow(() => u32(2 ** 32), 'type-mismatch');
  expectThrow(() => vec2(bool as never), 'type-mismatch');
  expectThrow(() => struct({}), 'invalid-argument');
  expectThrow(() => struct({ type: u32 }), 'invalid-argument', /"type" is reserved/);
  expectThrow(() => struct({ 'a: u32, b': u32 }), 'invalid-argument', /not a WGSL identifier/);
});
