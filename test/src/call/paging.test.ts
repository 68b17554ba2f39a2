import fc from 'fast-check';
import {
  asStrided,
  atomics,
  bool,
  complex,
  copy,
  counting,
  createContext,
  f32,
  fill,
  forEach,
  functor,
  gather,
  hostVector,
  i32,
  inclusiveScan,
  kernel,
  permute,
  reduce,
  reversed,
  slice,
  sort,
  sortByKey,
  take,
  transform,
  u8,
  u32,
  vec4,
  writer,
  zip,
} from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { Buffers } from '../../../scripts/soak/buffers.js';
import { expectRejection, expectThrow, PLACES, testContext } from '../../support/contexts.js';
import { expectSame, holds, iota, randomWords } from '../../support/data.js';
import { onDevice } from '../../primitives/thrust/layouts.js';
import { describePaged, pagesOf } from '../../support/paged-contexts.js';

const increment = functor({ v: u32 }, u32)`v + 1u`;
const sumOf = (words: Iterable<number>) => [...words].reduce((sum, word) => (sum + word) >>> 0, 0);

for (const place of PLACES) {
  describePaged('a vector of many pages', place, 256, (gpu) => {
    test('is written, resized and read at any byte', async () => {
      const size = fc.nat(1500);
      const steps = fc.array(fc.tuple(size, size, size), { minLength: 1, maxLength: 3 });
      await holds(
        steps,
        async (all) => {
          const x = gpu.vector(u8, 0);
          let model = new Uint8Array(0);
          for (const [length, a, b] of all) {
            x.resize(length);
            model = Uint8Array.from({ length }, (_, i) => model[i] ?? 0);
            const [start, end] = [a % (length + 1), b % (length + 1)].sort((p, q) => p - q);
            const data = Uint8Array.from(randomWords(end - start, a, 256));
            x.write(data, start);
            model.set(data, start);
            expectSame(await x.read(start, end), data);
          }
          expectSame(await x.read(), model);
          x.destroy();
        },
        15,
      );
    });

    test('is copied to and from the host, and between odd offsets', async () => {
      const data = Uint8Array.from(randomWords(3001, 1, 256));
      const [x, y, back] = [gpu.vector(u8, 3001), gpu.vector(u8, 3010), hostVector(u8, 3010)];
      await copy(hostVector(u8, data), x);
      await copy(slice(x, 2), slice(y, 5, 3004));
      await copy(y, back);
      expectSame(back.data, [0, 0, 0, 0, 0, ...data.subarray(2), 0, 0, 0, 0, 0, 0]);
    });

    test(`a zip of more vectors than there are bindings is read and written${place === 'serial' ? '' : ' [slow]'}`, async () => {
      const columns = [...iota(11)].map((k) => randomWords(150, k + 1));
      const [from, to] = [
        columns.map((data) => gpu.vector(u32, data)),
        columns.map(() => gpu.vector(u32, 150)),
      ];
      await copy(zip(...from), zip(...to));
      expect(await reduce(zip(...to))).toEqual(columns.map(sumOf));
      expectSame(await to[10].read(), columns[10]);
    });

    test('a few pages are reached in any order, and too many name the limits', async () => {
      const [data, indices] = [randomWords(1000), randomWords(50, 2, 250)];
      const [x, at, y] = [gpu.vector(u32, data), gpu.vector(u32, indices), gpu.vector(u32, 50)];
      await copy(permute(slice(x, 300, 550), at), y);
      const { dispatches, liveBytes } = gpu.stats;
      expectThrow(
        () => copy(permute(x, at), y),
        'limit-exceeded',
        /PerShaderStage is 8 and max\w+Size is 256/,
      );
      expect(gpu.stats).toMatchObject({ dispatches, liveBytes });
      expectSame(
        await y.read(),
        indices.map((index) => data[300 + index]),
      );
    });
  });
}

describePaged('kernels on many pages', 'serial', 256, (gpu) => {
  test('a custom kernel stores anywhere', async () => {
    const x = gpu.vector(u32, 1000);
    kernel({ workgroupSize: 10 })`${writer(x)}(index * 7u % 1000u, index);`.dispatch(100);
    expectSame(
      await x.read(),
      iota(1000).map((i) => (i * 143) % 1000),
    );
  });

  test('atomics reach several pages, and a kernel that has any is never run twice', async () => {
    const digits = randomWords(700, 3, 200);
    const [x, counts, wide] = [gpu.vector(u32, digits), gpu.vector(u32, 200), gpu.vector(u32, 1000)];
    const tally = functor({ v: u32 })`${atomics(counts).add}(v, 1u)`;
    forEach(x, tally);
    expectThrow(() => forEach(x, functor({ v: u32 })`${tally}(v); ${writer(wide)}(v, v);`), 'limit-exceeded');
    expectSame(
      await counts.read(),
      iota(200).map((digit) => digits.filter((v) => v === digit).length),
    );
  });

  test('a functor may index the very range that is being walked', async () => {
    const data = randomWords(200);
    const [x, y] = [gpu.vector(u32, data), gpu.vector(u32, 200)];
    transform(x, y, functor({ v: u32 }, u32)`${x}(v % 200u)`);
    expectSame(
      await y.read(),
      data.map((v) => data[v % 200]),
    );
  });

  test('a gather from many pages reports a stray index, and gives zero for it', async () => {
    const [x, y] = [gpu.vector(u32, iota(1000)), gpu.vector(u32, [9, 9, 9, 9])];
    gather(gpu.vector(i32, [999, -1, 64, 1000]), x, y);
    await expectRejection(y.read(), 'out-of-range', /index -1 /);
    expectSame(await y.read(), [999, 0, 64, 0]);
  });

  test('a few elements counted on the device go to the front of a long output', async () => {
    const y = gpu.vector(u32, 1000);
    for (const data of [[], [5, 6, 7]]) inclusiveScan(take(gpu.vector(u32, data), onDevice(gpu, 2)), y);
    expectSame(await y.read(0, 3), [5, 11, 0]);
  });

  test('a transposition is copied', async () => {
    const [x, y] = [gpu.vector(u32, iota(40 * 30)), gpu.vector(u32, 40 * 30)];
    await copy(asStrided(x, { shape: [30, 40], strides: [1, 30] }), reversed(y));
    expectSame(
      (await y.read()).reverse(),
      iota(1200).map((i) => (i % 40) * 30 + Math.floor(i / 40)),
    );
  });

  test('recorded calls replay, in a caller’s encoder too', async () => {
    const x = gpu.vector(u32, iota(1000));
    const step = gpu.record(() => {
      transform(x, x, increment);
      return reduce(x);
    });
    step.replay();
    const encoder = gpu.device.createCommandEncoder();
    gpu.encode(encoder, () => step.replay());
    gpu.device.queue.submit([encoder.finish()]);
    expect(await step.result).toBe(sumOf(iota(1000)) + 2000);
  });

  test('one buffer holds the pages if it can, and can be wrapped', async () => {
    const x = gpu.vector(u32, iota(1000));
    expect(x.buffer.size).toBe(4000);
    const buffer = gpu.device.createBuffer({ size: 1028, usage: 0x80 | 0x4 });
    const wrapped = gpu.wrap(u32, buffer);
    await copy(slice(x, 3, 260), wrapped);
    expectSame(await wrapped.read(), iota(260).subarray(3));
  });

  test('long work takes several submits', async () => {
    const x = gpu.vector(u32, 64 * 40);
    transform(x, x, increment);
    await gpu.done();
    const before = gpu.stats;
    transform(x, x, increment);
    await gpu.done();
    expect(gpu.stats.dispatches - before.dispatches).toBe(40);
    expect(gpu.stats.submits - before.submits).toBe(5);
    expectSame(await x.read(), new Uint32Array(64 * 40).fill(2));
  });
});

describe('limits', () => {
  test('one long kernel takes several submits, though it binds next to nothing', async () => {
    const gpu = await testContext({ kernels: 'serial' });
    const submitsFor = async (length: number) => {
      const before = gpu.stats.submits;
      const sum = reduce(counting(u32, length), { on: gpu });
      await gpu.done();
      const submits = gpu.stats.submits - before;
      expect(await sum).toBe(Number(((BigInt(length) * BigInt(length - 1)) / 2n) % 2n ** 32n));
      return submits;
    };
    expect([await submitsFor(2 ** 20), await submitsFor(2 ** 27 + 2 ** 20 + 1)]).toEqual([1, 3]);
  });

  test('a kernel with barriers names the limit, rather than share a binding between loads and stores', async () => {
    const gpu = await testContext({ kernels: 'cooperative', limits: { maxStorageBuffersPerShaderStage: 1 } });
    const [x, count] = [gpu.vector(u32, [5, 6, 7]), gpu.vector(u32, [2])];
    transform(x, x, functor({ v: u32 }, u32)`v * ${count}(0u)`);
    expectThrow(() => reduce(take(x, onDevice(gpu, 2))), 'limit-exceeded', /PerShaderStage is 1/);
    expectSame(await x.read(), [10, 12, 14]);
  });

  test('small vectors share bindings, even in a sort [slow]', async () => {
    const gpu = await testContext({ limits: { maxStorageBuffersPerShaderStage: 3 } });
    const keys = randomWords(300, 1, 50);
    const [x, ...values] = [keys, ...[0, 1, 2, 3].map((k) => iota(300).map((i) => i + k))].map((data) =>
      gpu.vector(u32, data),
    );
    sortByKey(x, zip(...values));
    const order = iota(300).sort((a, b) => keys[a] - keys[b] || a - b);
    for (const [k, vector] of values.entries())
      expectSame(
        await vector.read(),
        order.map((i) => i + k),
      );
  });

  test('a length on the device shares no binding with an output, so barriers may depend on it [slow]', async () => {
    const limits = { maxStorageBuffersPerShaderStage: 8, maxComputeInvocationsPerWorkgroup: 64 };
    const gpu = await testContext({ kernels: 'cooperative', limits });
    const columns = [...iota(9)].map((k) => randomWords(1500, k + 1));
    const vectors = columns.map((data) => gpu.vector(u32, data));
    const sums = await reduce(take(zip(...vectors.slice(1)), onDevice(gpu, 700)));
    expect(sums).toEqual(columns.slice(1).map((data) => sumOf(data.subarray(0, 700))));
    sortByKey(gpu.vector(u32, iota(1500).reverse()), zip(...vectors));
    expectSame(await vectors[8].read(), columns[8].reverse());
  });

  test('a vector past the maximum is refused before anything is allocated', async () => {
    const gpu = await testContext({ limits: pagesOf(256, true) });
    const buffers = await Buffers.watch(gpu.device);
    expectThrow(
      () => gpu.vector(vec4(f32), 2 ** 16 + 1),
      'limit-exceeded',
      /the most is 1048576 where maxBufferSize is 256/,
    );
    expect(buffers.undestroyed).toEqual([]);
    expect(gpu.stats.peakBytes).toBe(0);
  });

  test('a split vector has no one buffer', async () => {
    const [gpu, host] = await Promise.all([
      testContext({ limits: pagesOf(256, true) }),
      testContext({ backend: 'host', limits: pagesOf(256, true) }),
    ]);
    expectThrow(
      () => gpu.vector(u32, 65).buffer,
      'limit-exceeded',
      /several buffers, as maxBufferSize is 256/,
    );
    expectThrow(() => host.vector(u32, 65).data, 'limit-exceeded', /several buffers/);
  });

  test('all of a device’s limits can be passed, as they are or as a plain object', async () => {
    const { limits } = (await testContext()).device;
    const plain: Record<string, unknown> = {};
    for (const name in limits) plain[name] = limits[name as keyof GPUSupportedLimits];
    const [same, lower] = await Promise.all(
      [limits, { ...plain, maxBufferSize: 4096 }].map((given) =>
        testContext({ backend: 'host', limits: given }),
      ),
    );
    expect(same.limits.maxStorageBuffersPerShaderStage).toBe(
      Math.min(64, limits.maxStorageBuffersPerShaderStage),
    );
    expect(lower.limits.maxBufferSize).toBe(4096);
    await expectRejection(createContext({ limits: { ...plain, maxBuffer: 1 } as never }), 'invalid-argument');
  });
});

describe('running out of memory midway', () => {
  /** A driver that can allocate its largest buffer is asked for a larger one, which it refuses as invalid. */
  const expectRefusal = (read: PromiseLike<unknown>) =>
    expect(read).rejects.toMatchObject({
      code: expect.stringMatching(/^(out-of-memory|validation)$/) as string,
    });
  const data = randomWords(2048, 1, 1000);

  /** A context whose device refuses the buffer after the next `granted`. */
  async function failing(granted: number) {
    const gpu = await testContext({ limits: pagesOf(1024, true) });
    const x = gpu.vector(u32, data);
    const buffers = await Buffers.watch(gpu.device);
    buffers.shouldFail = () => granted-- === 0;
    return { gpu, x, buffers };
  }

  test('a sort is reported once, frees its scratch and leaves its keys as they were', async () => {
    const { gpu, x, buffers } = await failing(5);
    sort(x, { compare: functor({ a: u32, b: u32 }, bool)`a < b` });
    const total = reduce(x);
    await expectRefusal(x.read());
    expectSame(await x.read(), data);
    for (let k = 0; k < 2; k++) await expectRefusal(total);
    expect(gpu.stats).toMatchObject({ liveBytes: 4 * data.length, cachedBytes: 0 });
    expect(buffers.undestroyed.filter((size) => size === 1024)).toEqual([]);
  });

  test('an output stays failed until it is replaced', async () => {
    const { gpu, x } = await failing(8 + 3);
    const y = gpu.vector(complex(f32), 1024);
    fft(x.as(complex(f32)), { out: y });
    for (let k = 0; k < 2; k++) await expectRefusal(y.read());
    expectSame(await x.read(), data);
    fill(y, { re: 1, im: 1 });
    expectSame(await y.read(1023), [1, 1]);
  });

  test('a vector with one missing page cannot be read anywhere', async () => {
    const { gpu, buffers } = await failing(5);
    const y = gpu.vector(u32, data);
    await expectRefusal(y.read(0, 1));
    y.destroy();
    await gpu.done();
    expect(buffers.undestroyed.filter((size) => size === 1024)).toEqual([]);
  });
});
