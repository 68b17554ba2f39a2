import {
  bool,
  type ElementType,
  f16,
  f32,
  f64,
  fill,
  functor,
  hostVector,
  i8,
  reduce,
  struct,
  transform,
  u32,
  u64,
  vec3,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  FULL_SIZE,
  testContext,
} from '../../support/contexts.js';

const VALUES: [ElementType, unknown][] = [
  [f32, 2 ** -149],
  [f32, NaN],
  [f16, -1.5],
  [i8, -7],
  [bool, true],
  [f64, 0.1],
  [u64, 2n ** 63n + 1n],
  [vec3(f32), [1, -0, 3]],
  [struct({ a: u32, b: f64 }), { a: 1, b: 1e300 }],
];

describeKernels(
  'gpu.scalar',
  (gpu) => {
    test('holds any value exactly, however it is given', async () => {
      for (const [type, value] of VALUES) {
        const [made, assigned, copied] = [gpu.scalar(type, value), gpu.scalar(type), gpu.scalar(type)];
        assigned.set(value);
        copied.set(made);
        copied.set(copied);
        const all = await Promise.all([made, assigned, copied, gpu.scalar(type, made)]);
        expect(all, type.name).toEqual([value, value, value, value]);
      }
      expect(await gpu.scalar(u32)).toBe(0);
    });

    test('set takes effect in order with calls and reads, and a new value compiles nothing', async () => {
      const [x, step] = [gpu.vector(u32, 2), gpu.scalar(u32, 1)];
      const add = functor({ v: u32 }, u32)`v * 10 + ${step}`;
      transform(x, x, add);
      const before = step.read();
      step.set(2);
      const { pipelines } = gpu.stats;
      transform(x, x, add);
      step.set(u32(3));
      transform(x, x, add);
      expect([await before, ...(await x.read())]).toEqual([1, 123, 123]);
      expect(gpu.stats.pipelines).toBe(pipelines);
    });

    test('a recording carries it from one replay to the next', async () => {
      const [x, total, latest, given] = [
        gpu.vector(f32, [1, 2]),
        gpu.scalar(f32, 3),
        gpu.scalar(f32),
        f32(0),
      ];
      const step = gpu.record(() => {
        total.set(reduce(x, { init: total }));
        latest.set(given);
      });
      expect(await total).toBe(3);
      for (given.value = 0; given.value < 4; given.value++) step.replay();
      expect([await total, await latest]).toEqual([15, 3]);
      total.set(0);
      step.replay();
      expect(await total).toBe(3);
    });
  },
  FULL_SIZE,
);

test('set passes on the failure of its value, and a good value replaces it', async () => {
  const gpu = await testContext({ backend: 'host', onError: () => undefined });
  const [x, total] = [gpu.vector(f32, 2), gpu.scalar(f32)];
  transform(x, x, functor({ v: f32 }, f32)`v +* 1`);
  total.set(reduce(x));
  await expectRejection(total, 'shader');
  total.set(4);
  fill(x, total);
  expect([...(await x.read())]).toEqual([4, 4]);
});

test('the result of a call on a host vector can be set', async () => {
  const total = reduce(hostVector(u32, [1, 2]));
  total.set(9);
  expect(await total).toBe(9);
});

test('bad values are refused at the call', async () => {
  const [gpu, other] = [await testContext(), await testContext()];
  const count = gpu.scalar(u32, 1);
  expectThrow(() => count.set(-1), 'type-mismatch', /^set: the value is -1/);
  expectThrow(() => count.set(gpu.scalar(f32) as never), 'type-mismatch', /has type f32/);
  expectThrow(() => count.set(other.scalar(u32)), 'context-mismatch');
  expectThrow(() => gpu.scalar(u32, 0.5), 'type-mismatch', /^scalar:/);
  expectThrow(() => gpu.scalar(3 as never), 'invalid-argument', /element type/);
  expect(await count).toBe(1);
  gpu.destroy();
  expectThrow(() => count.set(2), 'destroyed');
});
