import {
  complex,
  copy,
  copyIf,
  counting,
  createContext,
  bool,
  f32,
  fill,
  functor,
  hostVector,
  inclusiveScan,
  negate,
  permute,
  reduce,
  reversed,
  slice,
  sort,
  sortByKey,
  strided,
  take,
  transform,
  u32,
  u8,
  vec4,
  zip,
} from 'impulse-gpu';
import { fft, fftPlan } from 'impulse-gpu/fft';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { expectRejection, expectThrow, suiteContext, testContext } from '../../../support/contexts.js';
import { expectSame, iota, randomFloats, randomWords } from '../../../support/data.js';

const host = await suiteContext({ backend: 'host' });

describe('host vectors', () => {
  test('have their results when a call returns, in a view that stays valid', () => {
    const x = hostVector(u32, [3, 1, 2]);
    const view = x.data;
    sort(hostVector(u32, randomWords(300_000)));
    view[0] = 9;
    sort(x);
    expectSame(view, [1, 2, 9]);
    expect(view.buffer.byteLength).toBe(16);
    expectSame(fft(x).data.subarray(0, 2), [12, 0]);
  });

  test('can be very many', async () => {
    const vectors = Array.from({ length: 20_000 }, (_, k) => hostVector(u32, [k, 1]));
    expect(await reduce(vectors[19_999])).toBe(20_000);
  });

  test('join the calls and plans of a host context', async () => {
    const [x, y] = [
      hostVector(
        complex(f32),
        [1, 0, 1, 0].map((re) => ({ re, im: 0 })),
      ),
      host.vector(complex(f32), 4),
    ];
    const { dispatches } = host.stats;
    fftPlan(host, { kind: 'c2c', shape: [4] }).execute(x, y);
    transform(y, x, negate);
    expect(host.stats.dispatches).toBe(dispatches + 2);
    expect(x.data[4]).toBe(-2);
    const other = await testContext({ backend: 'host' });
    expectThrow(() => transform(y, other.vector(complex(f32), 4), negate), 'context-mismatch');
  });

  test('reach a device through any view, and a count that a kernel made', async () => {
    const gpu = await testContext({ backend: 'webgpu' });
    const [x, kept, onDevice] = [hostVector(u32, iota(6)), hostVector(u32, 6), gpu.vector(u32, 4)];
    copy(take(kept, copyIf(reversed(x), kept, functor({ v: u32 }, bool)`v % 2 == 1`)), onDevice);
    await copy(onDevice, reversed(take(x, 4)));
    expectSame(x.data, [0, 1, 3, 5, 4, 5]);
  });

  test('never show the results of a call that failed', async () => {
    const [x, y] = [hostVector(u32, 4), hostVector(u32, 4)];
    transform(x, x, functor({ v: u32 }, u32)`v +`);
    for (let k = 0; k < 40; k++) transform(zip(x, y), y, functor({ a: u32, b: u32 }, u32)`a + b`);
    expectThrow(() => y.data, 'shader', /v \+/);
    await expectRejection(y.read(), 'shader');
    fill(y, 1);
    transform(permute(y, counting(u32, 4, { start: 1 })), x, functor({ v: u32 }, u32)`v`);
    expectThrow(() => x.data, 'out-of-range', /index 4/);
    expectSame(x.data.subarray(0, 3), [1, 1, 1]);
  });

  test('keep an index out of range from any other vector', async () => {
    const SECRET = 0xdeadbeef;
    const secret = hostVector(u32, new Uint32Array(100_000).fill(SECRET));
    const [small, seen] = [hostVector(u32, 8), hostVector(vec4(u32), 20_000)];
    sort(secret);
    transform(
      counting(u32, seen.length),
      seen,
      functor({ i: u32 }, vec4(u32))`
      var local: array<u32, 8>;
      local[i * 3u] = ${secret}(i) & 1u;
      return vec4u(${small}(i + 5000u), ${small}(5000u - i), ${small}(i * 0x9e3779b9u), local[0u - i]);`,
    );
    expect(seen.data.filter((word) => word > 1)).toHaveLength(0);
    expect(secret.data.every((word) => word === SECRET)).toBe(true);
  });
});

describe('inputs longer than the slices that the host works in', () => {
  const LENGTH = 300_007;
  const words = randomWords(LENGTH);

  test('transform through views, in place and packed', () => {
    const x = hostVector(u32, words);
    const half = (LENGTH - 1) / 2;
    transform(reversed(take(x, half)), slice(x, half + 1), functor({ v: u32 }, u32)`v + 1`);
    const expected = words.map((word, i) => (i > half ? words[2 * half - i] + 1 : word));
    expectSame(x.data, expected);
    const bytes = hostVector(u8, 3 * LENGTH);
    transform(x, strided(bytes, 3), functor({ v: u32 }, u8)`v & 255`);
    expectSame(
      bytes.data,
      new Uint8Array(3 * LENGTH).map((_, i) => (i % 3 ? 0 : expected[i / 3])),
    );
  });

  test('scan, and a sort of pairs by few bits', () => {
    const sums = hostVector(u32, words);
    inclusiveScan(sums, sums);
    let sum = 0;
    expectSame(
      sums.data,
      words.map((word) => (sum += word)),
    );
    const keys = words.map((word) => word & 0xff0ff0);
    const [sorted, order] = [hostVector(u32, keys), hostVector(u32, iota(LENGTH))];
    sortByKey(sorted, order, { descending: true });
    expectSame(
      order.data,
      iota(LENGTH).sort((a, b) => keys[b] - keys[a] || a - b),
    );
    expectSame(sorted.data, keys.toSorted().reverse());
  });
});

test('invocations that run in step give the bits that they would alone, and none runs past the end', async () => {
  const points = hostVector(complex(f32), 2 * 701 * 12);
  const signal = hostVector(complex(f32), randomFloats(2 * 701 * 12));
  const transformed = async (size: number) => {
    const gpu = await testContext({ backend: 'host', limits: { maxComputeInvocationsPerWorkgroup: size } });
    fftPlan(gpu, { kind: 'c2c', shape: [12], batch: 701 }).execute(signal, take(points, signal.length));
    return points.data.slice();
  };
  const [inStep, alone] = [await transformed(16), await transformed(3)];
  expectSame(inStep, alone);
  expect(inStep.subarray(2 * signal.length).some(Boolean)).toBe(false);
});

describe('a host context', () => {
  test('says what it is, and counts its memory', async () => {
    const gpu = await testContext({ backend: 'host' });
    expect([gpu.backend, gpu.kernels, gpu.adapter.description]).toEqual(['host', 'serial', 'host CPU']);
    const x = gpu.vector(u32, 100);
    expect(gpu.stats.liveBytes).toBe(400);
    gpu.destroy();
    expect(gpu.stats.liveBytes).toBe(0);
    expectThrow(() => x.data, 'destroyed');
  });

  test('replays a recording', () => {
    const [x, step] = [host.vector(u32, [1, 2]), u32(1)];
    const sequence = host.record(() => transform(x, x, functor({ v: u32 }, u32)`v + ${step}`));
    sequence.replay();
    step.value = 10;
    sequence.replay();
    expectSame(x.data, [12, 13]);
  });

  test('refuses what needs WebGPU, by name', async () => {
    expectThrow(() => host.device, 'unsupported', /^device:/);
    expectThrow(() => host.vector(u32, 1).buffer, 'unsupported', /^buffer:/);
    expectThrow(() => host.wrap(u32, {} as never), 'unsupported', /^wrap:/);
    expectThrow(() => host.encode({} as never, () => 0), 'unsupported', /^encode:/);
    await expectRejection(
      createContext({ backend: 'host', kernels: 'cooperative' }),
      'invalid-argument',
      /cooperative/,
    );
    const gpu = await testContext({ backend: 'webgpu' });
    await expectRejection(
      createContext({ backend: 'host', device: gpu.device }),
      'invalid-argument',
      /device/,
    );
    expectThrow(() => gpu.vector(u32, 1).data, 'unsupported', /read\(\)/);
  });

  test('stands in for a missing adapter, unless WebGPU was asked for', async () => {
    vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => null } });
    onTestFinished(() => void vi.unstubAllGlobals());
    const gpu = await createContext({ kernels: 'cooperative' });
    expect([gpu.backend, gpu.kernels]).toEqual(['host', 'serial']);
    expect(gpu.adapter.description).toMatch(/host.*no WebGPU adapter/);
    await expectRejection(createContext({ backend: 'webgpu' }), 'no-adapter', /driver/);
  });
});

test('a long scan of floats is as accurate as a short one', () => {
  const x = hostVector(f32, 2 ** 24 + 3);
  x.data.fill(0.1);
  inclusiveScan(x, x);
  for (let i = x.length - 1; i > 0; i = Math.floor(i / 1.5))
    expect(Math.abs(x.data[i] / (0.1 * (i + 1)) - 1), `at ${i}`).toBeLessThan(1e-5);
});
