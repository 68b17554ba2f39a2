import {
  bool,
  copyIf,
  createContext,
  f32,
  fill,
  functor,
  inclusiveScan,
  map,
  negate,
  reduce,
  sort,
  take,
  transform,
  u32,
  type Vector,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { expectRejection, expectThrow, testContext } from '../../support/contexts.js';
import { expectSame, iota } from '../../support/data.js';

const [STORAGE, COPY_SRC, COPY_DST] = [0x80, 0x4, 0x8];

test('the kernel shape suits the adapter, and limits can only be lowered', async () => {
  const gpu = await testContext({
    limits: { maxStorageBufferBindingSize: 1024, maxComputeWorkgroupSizeX: 2 ** 20 },
  });
  expect(gpu.backend).toBe('webgpu');
  expect(gpu.kernels).toBe(gpu.adapter.software ? 'serial' : 'cooperative');
  expect(gpu.limits.maxComputeWorkgroupSizeX).toBe(gpu.device.limits.maxComputeWorkgroupSizeX);
  expect(gpu.vector(f32, 2 ** 20).length).toBe(2 ** 20);
  expectThrow(() => gpu.vector(f32, 2 ** 20 + 1), 'limit-exceeded', /maxStorageBufferBindingSize/);
  await expectRejection(createContext({ kernels: 'fast' as never }), 'invalid-argument');
  await expectRejection(createContext({ limits: { maxBuffer: 1 } as never }), 'invalid-argument');
  await expectRejection(createContext({ device: {} as never }), 'invalid-argument');
});

test('queued calls share one submit, with the read', async () => {
  const gpu = await testContext();
  const [x, y] = [gpu.vector(u32, iota(5000)), gpu.vector(u32, 5000)];
  const kept = copyIf(x, y, functor({ v: u32 }, bool)`v % 2u == 1u`);
  sort(take(y, kept), { descending: true });
  inclusiveScan(y, y);
  expectSame(await y.read(0, 2), [4999, 9996]);
  expect(gpu.stats.submits).toBe(1);
});

test('a long synchronous loop is submitted as it goes', async () => {
  const gpu = await testContext();
  const x = gpu.vector(u32, 1);
  const add = (k: number) => transform(x, x, functor({ v: u32 }, u32)`v + ${u32(k)}`);
  add(0);
  await gpu.done();
  for (let k = 1; k <= 3000; k++) add(k);
  expect(gpu.stats).toMatchObject({ submits: 3, pipelines: 1, dispatches: 3001 });
  expectSame(await x.read(), [(3000 * 3001) / 2]);
});

test('an adopted device and a wrapped buffer outlive the context, with its work done', async () => {
  const owner = await testContext();
  const buffer = owner.device.createBuffer({ size: 12, usage: STORAGE | COPY_SRC | COPY_DST });
  const guest = await createContext({ device: owner.device });
  const wrapped = guest.wrap(f32, buffer);
  wrapped.write([1, 2, 3]);
  transform(wrapped, wrapped, negate);
  expectThrow(() => wrapped.resize(2), 'unsupported');
  wrapped.destroy();
  guest.destroy();
  expectSame(await owner.wrap(f32, buffer).read(), [-1, -2, -3]);
  expectSame(await owner.wrap(f32, buffer, { length: 2 }).read(), [-1, -2]);
});

test('wrap says which usage is missing', async () => {
  const gpu = await testContext();
  expectThrow(
    () => gpu.wrap(f32, gpu.device.createBuffer({ size: 16, usage: COPY_SRC })),
    'invalid-argument',
    /STORAGE/,
  );
  const x = gpu.wrap(u32, gpu.device.createBuffer({ size: 40, usage: STORAGE }));
  expectThrow(() => x.write([1]), 'unsupported', /COPY_DST/);
  await expectRejection(x.read(), 'unsupported', /COPY_SRC/);
  fill(x, 3);
  expect(await reduce(x)).toBe(30);
});

test('destroying a context frees everything, finishes its reads and refuses more', async () => {
  const gpu = await createContext();
  const x = gpu.vector(u32, [3, 1, 2]);
  sort(x);
  const read = x.read();
  gpu[Symbol.dispose]();
  expect(gpu.stats).toMatchObject({ liveBytes: 0, cachedBytes: 0 });
  expectSame(await read, [1, 2, 3]);
  expectThrow(() => sort(x), 'destroyed', /context/);
  expectThrow(() => gpu.vector(u32, 1), 'destroyed');
  await expectRejection(x.read(), 'destroyed');
  x.destroy();
});

test('scratch is reused, and the pool is bounded', async () => {
  const gpu = await testContext({ cacheBytes: 100_000 });
  const x = gpu.vector(u32, 10_000);
  sort(x);
  const { cachedBytes, peakBytes } = gpu.stats;
  sort(x);
  expect(gpu.stats).toMatchObject({ cachedBytes, peakBytes, liveBytes: 40_000 });
  sort(gpu.vector(u32, 100_000));
  expect(gpu.stats.cachedBytes).toBeLessThanOrEqual(100_000);
  await gpu.done();
});

test('a scope frees what it made, but for what it returns', async () => {
  const gpu = await testContext();
  let inner!: Vector;
  const { view, total } = gpu.scope(() => {
    const temporary = gpu.vector(f32, [1, 2, 3, 4]);
    inner = gpu.scope(() => gpu.vector(f32, 4));
    return { view: map(gpu.vector(f32, [5, 6, 7, 8]), negate), total: reduce(temporary) };
  });
  expect(gpu.stats.liveBytes).toBe(16);
  expect([await total, await reduce(view)]).toEqual([10, -26]);
  await expectRejection(inner.read(), 'destroyed');

  let plan!: ReturnType<typeof fftPlan>;
  const fail = () => {
    plan = fftPlan(gpu, { kind: 'c2c', shape: [4] });
    gpu.vector(f32, 100);
    throw new RangeError('stop');
  };
  expect(() => gpu.scope(fail)).toThrow('stop');
  expect(gpu.stats.liveBytes).toBe(16);
  expectThrow(() => plan.execute(view as never, view as never), 'destroyed');
});

test('a scope keeps a vector that it returns as another type', async () => {
  const gpu = await testContext();
  expectSame(await gpu.scope(() => gpu.vector(f32, [1]).as(u32)).read(), [0x3f800000]);
});

test('asynchronous scopes may overlap', async () => {
  const gpu = await testContext();
  const job = (rounds: number) =>
    gpu.scope(async () => {
      const vectors = [];
      for (let k = 0; k < rounds; k++) {
        vectors.push(gpu.vector(u32, [k]));
        await gpu.done();
      }
      return gpu.vector(u32, await Promise.all(vectors.map((vector) => reduce(vector))));
    });
  const [short, long] = await Promise.all([job(2), job(4)]);
  expectSame(await short.read(), [0, 1]);
  expectSame(await long.read(), [0, 1, 2, 3]);
  expect(gpu.stats.liveBytes).toBe(32);
});
