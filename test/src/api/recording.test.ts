import {
  bool,
  copy,
  copyIf,
  f32,
  fill,
  functor,
  negate,
  permute,
  reduce,
  sort,
  take,
  transform,
  u32,
} from 'impulse-gpu';
import { irfft, rfft } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, testContext } from '../../support/contexts.js';
import { expectSame, iota, randomFloats, randomWords } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';

const broken = functor({ v: f32 }, f32)`v + nothing`;

describe('record', () => {
  test('replays with new values and new contents, and allocates and compiles nothing', async () => {
    const gpu = await testContext();
    const [x, kept, twice] = [gpu.vector(u32, 5000), gpu.vector(u32, 5000), gpu.vector(u32, 5000)];
    const limit = u32(0);
    const frame = gpu.record(() => {
      const count = copyIf(x, kept, functor({ v: u32 }, bool)`v < ${limit}`);
      sort(take(kept, count));
      return { count, again: copyIf(take(kept, count), twice, functor({ v: u32 }, bool)`true`) };
    });
    expect(gpu.stats.dispatches).toBe(0);
    await expectRejection(frame.result.count, 'invalid-argument', /replay/);
    const { pipelines, peakBytes, cachedBytes } = gpu.stats;
    for (const value of [700, 0, 30]) {
      const data = randomWords(5000, value, 1000);
      x.write(data);
      limit.value = value;
      frame.replay();
      limit.value = 1000;
      const expected = data.filter((v) => v < value).sort();
      expectSame(await kept.read(0, await frame.result.count), expected);
      expect(await frame.result.again).toBe(expected.length);
    }
    expect(gpu.stats).toMatchObject({ pipelines, peakBytes, cachedBytes });
    expectThrow(() => (limit.value = -1), 'type-mismatch');
  });

  test('keeps its temporaries, scratch and tables until it is destroyed', async () => {
    const gpu = await testContext({ cacheBytes: 0 });
    const data = randomFloats(200);
    const [x, out] = [gpu.vector(f32, data), gpu.vector(f32, 200)];
    const roundTrip = gpu.record(() => gpu.scope(() => void irfft(rfft(x), { out })));
    expect(gpu.stats.liveBytes).toBeGreaterThan(1600);
    await gpu.done();
    roundTrip.replay();
    roundTrip.destroy();
    expect(gpu.stats.liveBytes).toBe(1600);
    expect(relativeError(await out.read(), data)).toBeLessThan(5e-7);
    expectThrow(() => roundTrip.replay(), 'destroyed');
  });

  test('reports each replay’s own faults', async () => {
    const gpu = await testContext();
    const [x, index] = [gpu.vector(f32, [5, 6]), gpu.vector(u32, [2])];
    const pick = gpu.record(() => reduce(permute(x, index)));
    pick.replay();
    const bad = expectRejection(pick.result, 'out-of-range');
    index.write([1]);
    pick.replay();
    expect(await pick.result).toBe(6);
    await bad;
  });

  test('takes a copy, and keeps its vectors when a scope returns it', async () => {
    const gpu = await testContext();
    const y = gpu.vector(u32, 2);
    gpu.scope(() => gpu.record(() => copy(gpu.vector(u32, [4, 5]), y))).replay();
    expectSame(await y.read(), [4, 5]);
  });

  test('a replay that is only looked at computes nothing', async () => {
    const gpu = await testContext();
    const sum = gpu.record(() => reduce(gpu.vector(u32, [4, 5])));
    await gpu.warmUp(() => sum.replay());
    await expectRejection(sum.result, 'invalid-argument');
    gpu.record(() => sum.replay()).replay();
    expect(await sum.result).toBe(9);
  });

  test('refuses what it cannot replay', async () => {
    const gpu = await testContext();
    const x = gpu.vector(f32, [1]);
    expectThrow(() => gpu.record(() => x.write([2])), 'unsupported', /inside record/);
    expectThrow(() => gpu.record(() => x.read()), 'invalid-argument', /promise/);
    const flip = gpu.record(() => transform(x, x, negate));
    expectSame(await x.read(), [1]);
    x.destroy();
    expect(gpu.stats.liveBytes).toBe(0);
    expectThrow(() => flip.replay(), 'destroyed', /record it again/);
  });
});

describe('encode', () => {
  test('runs calls in the caller’s order, when the caller submits', async () => {
    const gpu = await testContext({ cacheBytes: 0 });
    const [source, x] = [gpu.vector(u32, [3, 1, 2, 0]), gpu.vector(u32, 4)];
    const gain = u32(10);
    const scale = gpu.record(() => transform(x, x, functor({ v: u32 }, u32)`v * ${gain}`));
    const encoder = gpu.device.createCommandEncoder();
    encoder.copyBufferToBuffer(source.buffer, 0, x.buffer, 0, 16);
    const total = gpu.encode(encoder, () => {
      sort(x);
      scale.replay();
      return reduce(x);
    });
    const pass = encoder.beginComputePass();
    gain.value = 2;
    gpu.encode(pass, () => scale.replay());
    pass.end();
    expectSame(await x.read(), [0, 0, 0, 0]);
    sort(source);
    fill(take(source, 1), 7);
    await gpu.done();
    gpu.device.queue.submit([encoder.finish()]);
    expectSame(await x.read(), [20, 40, 60, 140]);
    expect(await total).toBe(130);
  });

  test('a bad shader fails all that was encoded with it, and a throw changes nothing', async () => {
    const gpu = await testContext();
    const [x, y] = [gpu.vector(f32, 2), gpu.vector(f32, 2)];
    gpu.encode(gpu.device.createCommandEncoder(), () => {
      fill(x, 3);
      transform(y, y, broken);
    });
    await expectRejection(x.read(), 'shader');
    const abandoned = () => {
      fill(x, 1);
      throw new RangeError('stop');
    };
    expect(() => gpu.encode(gpu.device.createCommandEncoder(), abandoned)).toThrow('stop');
    await expectRejection(x.read(), 'shader');
  });

  test('reports faults and bad shaders', async () => {
    const gpu = await testContext({ onError: () => undefined });
    const [x, y] = [gpu.vector(f32, [1, 2]), gpu.vector(f32, 2)];
    const indices = gpu.vector(u32, [1, 5]);
    const frame = (body: () => unknown) => {
      const encoder = gpu.device.createCommandEncoder();
      gpu.encode(encoder, body);
      gpu.device.queue.submit([encoder.finish()]);
    };
    for (let k = 0; k < 40; k++) frame(() => void copy(permute(x, indices), y));
    await expectRejection(y.read(), 'out-of-range', /index 5/);
    indices.write([1, 0]);
    frame(() => void copy(permute(x, indices), y));
    expectSame(await y.read(), [2, 1]);
    await expectRejection(
      gpu.warmUp(() => transform(x, y, broken)),
      'shader',
      /nothing/,
    );
    expectThrow(() => frame(() => transform(x, y, broken)), 'shader');
    expectThrow(() => gpu.encode({} as never, () => 0), 'invalid-argument');
  });
});

test('warmUp and inspect run nothing and keep nothing', async () => {
  const gpu = await testContext();
  const x = gpu.vector(f32, iota(64));
  const work = () => {
    transform(x, x, functor({ v: f32 }, f32)`v * 0.125 + 1`);
    return rfft(x);
  };
  await gpu.warmUp(work);
  const shaders = gpu.inspect(work);
  expect(shaders[0]).toMatch(/return v \* 0\.125 \+ 1;.*@compute/s);
  expect(gpu.stats).toMatchObject({ dispatches: 0, liveBytes: 256, pipelines: shaders.length });
  expectSame(await x.read(), iota(64));
  expect((await work().read())[0]).toBe(316);
  expect(gpu.stats.pipelines).toBe(shaders.length);
});
