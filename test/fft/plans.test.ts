import fc from 'fast-check';
import {
  atomics,
  complex,
  counting,
  f32,
  functor,
  map,
  mapOutput,
  reduce,
  slice,
  take,
  u32,
  zip,
} from 'impulse-gpu';
import { fft, fftPlan, ifft, irfft, rfft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import {
  describeKernels,
  expectRejection,
  expectThrow,
  FULL_SIZE,
  testContext,
} from '../support/contexts.js';
import { expectSame, holds, iota, randomFloats } from '../support/data.js';
import { asComplex, batched, dft, inverseRealDft, realDft, relativeError } from '../support/dft.js';

const c32 = complex(f32);
const expectClose = (actual: ArrayLike<number>, expected: ArrayLike<number>, scale = 1) =>
  expect(relativeError(actual, expected, scale)).toBeLessThan(5e-7);

describeKernels(
  'FFT plans',
  (gpu) => {
    test.each([
      ['backward', 1, 1 / 60],
      ['ortho', 60 ** -0.5, 60 ** -0.5],
      ['forward', 1 / 60, 1],
      ['none', 1, 1],
    ] as const)('norm %s, both ways, in place', async (norm, forward, inverse) => {
      const data = randomFloats(360);
      const [x, y] = [gpu.vector(c32, data), gpu.vector(c32, data)];
      const plan = fftPlan(gpu, { kind: 'c2c', shape: [60], batch: 3, norm });
      plan.execute(x, x);
      plan.execute(y, y, { direction: 'inverse' });
      expectClose(await x.read(), batched(data, 3, dft), forward);
      expectClose(
        await y.read(),
        batched(data, 3, (line) => dft(line, 1)),
        inverse,
      );
    });

    const layout = fc.record({
      stride: fc.integer({ min: 1, max: 3 }),
      gap: fc.nat(4),
      offset: fc.nat(5),
      interleaved: fc.boolean(),
    });

    test('layouts place every element, and leave the gaps alone', () =>
      holds(
        fc.tuple(layout, layout),
        async (sides) => {
          const [n, batch] = [40, 3];
          const [input, output] = sides.map(({ stride, gap, offset, interleaved }) =>
            interleaved
              ? { stride: batch * stride + gap, distance: stride, offset }
              : { stride, distance: n * stride + gap, offset },
          );
          const places = ({ stride, distance, offset }: typeof input) =>
            [...iota(n * batch)].flatMap((i) =>
              [0, 1].map((part) => 2 * (offset + Math.floor(i / n) * distance + (i % n) * stride) + part),
            );
          const [data, old] = [randomFloats(1200), randomFloats(1200, 2)];
          const y = gpu.vector(c32, old);
          fftPlan(gpu, { kind: 'c2c', shape: [n], batch, input, output }).execute(gpu.vector(c32, data), y);
          const result = await y.read();
          expectClose(
            places(output).map((i) => result[i]),
            batched(
              places(input).map((i) => data[i]),
              batch,
              dft,
            ),
          );
          for (const i of places(output)) result[i] = old[i];
          expectSame(result, old);
        },
        12,
      ));

    test('a spectrogram is one plan, whose callbacks add no dispatch', async () => {
      const [n, hop, frames] = [256, 64, 65];
      const samples = randomFloats(n + hop * (frames - 1));
      const weights = Float32Array.from(iota(n), (i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / n));
      const [x, hann, power] = [
        gpu.vector(f32, samples),
        gpu.vector(f32, weights),
        gpu.vector(f32, frames * 129),
      ];
      const options = { kind: 'r2c', shape: [n], batch: frames, input: { distance: hop } } as const;
      const start = gpu.stats.dispatches;
      fftPlan(gpu, options).execute(x, gpu.vector(c32, power.length));
      const plain = gpu.stats.dispatches - start;
      fftPlan(gpu, {
        ...options,
        load: functor({ v: f32, i: u32 }, f32)`v * ${hann}(i % 256u)`,
        store: functor({ z: c32, i: u32 }, f32)`dot(z, z)`,
      }).execute(x, power);
      expect(gpu.stats.dispatches - start).toBe(2 * plain);
      expect(plain).toBe(gpu.kernels === 'cooperative' ? 1 : 2);
      const spectra = batched(
        Array.from(iota(frames * n), (i) => samples[Math.floor(i / n) * hop + (i % n)] * weights[i % n]),
        frames,
        realDft,
      );
      expectClose(
        await power.read(),
        Array.from(iota(power.length), (i) => spectra[2 * i] ** 2 + spectra[2 * i + 1] ** 2),
      );
    });

    test.each([
      ['c2c', 1],
      ['c2c', 96],
      ['r2c', 2],
      ['r2c', 12],
      ['r2c', 72],
      ['r2c', 90],
      ['r2c', 105],
      ['c2r', 72],
      ['c2r', 105],
    ] as const)('%s of %i stores each output once, under its logical index', async (kind, n) => {
      const bins = Math.floor(n / 2) + 1;
      const outputs = 3 * (kind === 'r2c' ? bins : n);
      const [calls, y] = [gpu.vector(u32, outputs), gpu.vector(u32, 2 * outputs)];
      const store = functor(
        { z: kind === 'c2r' ? f32 : c32, i: u32 },
        u32,
      )`${atomics(calls).add}(i, 1u); return i;`;
      const x = gpu.vector(kind === 'r2c' ? f32 : c32, 3 * (kind === 'c2r' ? bins : n));
      fftPlan(gpu, { kind, shape: [n], batch: 3, output: { stride: 2 }, store }).execute(x, y);
      expectSame(await calls.read(), new Uint32Array(outputs).fill(1));
      expectSame(
        (await y.read()).filter((_, i) => i % 2 === 0),
        iota(outputs),
      );
    });

    test('any ranges serve: planar data, and callbacks that change the type', async () => {
      const [re, im] = [gpu.vector(f32, 48), gpu.vector(f32, 48)];
      const plan = fftPlan(gpu, {
        kind: 'c2c',
        shape: [48],
        load: functor({ a: u32, b: f32 }, c32)`vec2f(f32(a), b)`,
      });
      plan.execute(
        zip(counting(u32, 48), counting(f32, 48, { step: -2 })),
        mapOutput(zip(re, im), functor({ z: c32 }, c32)`z`),
      );
      const expected = dft([...iota(48)].flatMap((i) => [i, -2 * i]));
      expectClose(
        await re.read(),
        expected.filter((_, i) => i % 2 === 0),
      );
      expectClose(
        await im.read(),
        expected.filter((_, i) => i % 2 === 1),
      );
    });

    test('one-shot transforms follow SciPy', async () => {
      const data = randomFloats(24);
      const x = gpu.vector(f32, data);
      expectClose(await fft(x).read(), dft(asComplex(data)));
      expectClose(await ifft(fft(x, { norm: 'ortho' }), { norm: 'ortho' }).read(), asComplex(data));
      expectClose(
        await rfft(x, { shape: [3, 8], n: 10 }).read(),
        batched(data, 3, (line) => realDft([...line, 0, 0])),
      );
      expectClose(
        await rfft(x, { shape: [3, 8], n: 5 }).read(),
        batched(data, 3, (line) => realDft(line.subarray(0, 5))),
      );
      expectClose(await irfft(gpu.vector(c32, data), { n: 8 }).read(), inverseRealDft(data, 8), 1 / 8);
      const out = gpu.vector(f32, 24);
      expect(irfft(rfft(x), { out })).toBe(out);
      expectClose(await out.read(), data);
      expectClose(await rfft(counting(u32, 6), { on: gpu }).read(), realDft(iota(6)));
      expect(rfft(gpu.vector(f32, 0), { shape: [0, 8] }).length).toBe(0);
    });

    test.each([6, 45, 80])('a middle axis of %i', async (n) => {
      const [outer, inner] = [2, 5];
      const data = randomFloats(outer * n * inner);
      const spectrum = rfft(gpu.vector(f32, data), { shape: [outer, n, inner], axis: 1 });
      const bins = Math.floor(n / 2) + 1;
      const lines = Array.from(iota(outer * inner), (l) =>
        realDft(Array.from(iota(n), (j) => data[(Math.floor(l / inner) * n + j) * inner + (l % inner)])),
      );
      const expected = [...iota(spectrum.length)].flatMap((i) => {
        const k = Math.floor(i / inner) % bins;
        return [...lines[Math.floor(i / inner / bins) * inner + (i % inner)].subarray(2 * k, 2 * k + 2)];
      });
      expectClose(await spectrum.read(), expected);
      expectClose(await irfft(spectrum, { shape: [outer, bins, inner], axis: -2, n }).read(), data);
    });

    test('irfft ignores imaginary parts that a real signal cannot have', async () => {
      const result = await irfft(gpu.vector(c32, [0, 0, 0, 1, 0, 2, 0, 3, 0, 4]), { n: 8 }).read();
      expectClose(result, [0, -1.2071068, 0.5, -0.2071068, 0, 0.2071068, -0.5, 1.2071068]);
      expectClose(await irfft(gpu.vector(c32, [5, NaN, 0, 0, 0, 0]), { n: 5 }).read(), [1, 1, 1, 1, 1]);
      expectSame(await irfft(rfft(gpu.vector(f32, [3])), { n: 1 }).read(), [3]);
    });

    test('a 25 × 25 × 25 round trip, axis by axis', async () => {
      const data = randomFloats(2 * 25 ** 3);
      const x = gpu.vector(c32, data);
      for (const transform of [fft, ifft])
        for (const axis of [0, 1, 2]) transform(x, { shape: [25, 25, 25], axis, out: x });
      expectClose(await x.read(), data);
    });

    test('scratch is at most one copy, and a batch whose scratch would not fit takes turns', async () => {
      const own = await testContext({
        kernels: gpu.kernels,
        limits: { maxStorageBufferBindingSize: 4096, maxComputeWorkgroupStorageSize: 512 },
      });
      const samples = randomFloats(400);
      const [x, y] = [own.vector(f32, samples), own.vector(f32, 7 * 129)];
      const plan = fftPlan(own, {
        kind: 'r2c',
        shape: [256],
        batch: 7,
        input: { distance: 16 },
        store: functor({ z: c32 }, f32)`z.x`,
      });
      plan.execute(x, y);
      expect(own.stats.peakBytes - own.stats.liveBytes).toBe(plan.workBytes);
      expect(plan.workBytes).toBe(3 * 1024);
      expectClose(
        await y.read(),
        [...iota(7)].flatMap((b) => [
          ...realDft(samples.subarray(16 * b, 16 * b + 256)).filter((_, i) => i % 2 === 0),
        ]),
      );
      expect(fftPlan(gpu, { kind: 'c2c', shape: [2 ** 20] }).workBytes).toBe(8 * 2 ** 20);
      expect(fftPlan(gpu, { kind: 'r2c', shape: [3 ** 12] }).workBytes).toBeLessThan(1.05 * 4 * 3 ** 12);
    });

    test('explain shows the passes that run', () => {
      const plan = fftPlan(gpu, { kind: 'c2c', shape: [1024], batch: 16 });
      expect(plan.explain()).toMatch(
        gpu.kernels === 'serial'
          ? /pass 2: radices 32,.*2 passes, 512 KiB moved, work memory 128 KiB/s
          : /radices 16 × 8 × 8.*1 pass, 256 KiB moved, work memory 0 B/s,
      );
    });
  },
  FULL_SIZE,
);

test('bad plans and bad ranges throw at the call', async () => {
  const gpu = await testContext();
  const plan = (options: object) => () => fftPlan(gpu, { kind: 'c2c', shape: [8], ...options });
  for (const shape of [[0], [2.5], [-8], [], 8]) expectThrow(plan({ shape }), 'invalid-argument', /shape/);
  expectThrow(plan({ kind: 'c2x' }), 'invalid-argument', /kind/);
  expectThrow(plan({ norm: 'unit' }), 'invalid-argument', /norm/);
  expectThrow(plan({ input: { strides: 2 } }), 'invalid-argument', /strides/);
  expectThrow(plan({ batch: 2, output: { distance: 7 } }), 'overlap', /output/);
  expectThrow(plan({ batch: 4, output: { stride: 3, distance: 2 } }), 'overlap');
  expect(plan({ batch: 3, output: { stride: 3, distance: 2 } })).not.toThrow();
  expectThrow(plan({ load: functor({ v: f32 }, f32)`v` }), 'type-mismatch', /load/);
  expectThrow(plan({ store: functor({ v: f32 }, f32)`v` }), 'type-mismatch', /store/);

  const [x, y] = [gpu.vector(c32, 9), gpu.vector(c32, 8)];
  expectThrow(() => plan({})().execute(x, y), 'length-mismatch', /input has 9/);
  expectThrow(() => plan({ input: { offset: 2 } })().execute(x, y), 'length-mismatch', /reaches 10/);
  expectThrow(() => plan({})().execute(gpu.vector(f32, 8) as never, y), 'type-mismatch');
  expectThrow(() => plan({})().execute(take(x, 8), slice(x, 1)), 'overlap');
  expectThrow(() => plan({})().execute(take(y, reduce(gpu.vector(u32, 1))), y), 'unsupported');
  expectThrow(
    () => plan({})().execute(y, y, { direction: 'backward' as never }),
    'invalid-argument',
    /direction/,
  );
  expectThrow(plan({ shape: [4, 4], axes: [0, -2] }), 'invalid-argument', /axes/);
  expectThrow(plan({ inputShape: [9] }), 'out-of-range', /inputShape/);
  const { liveBytes } = gpu.stats;
  expectThrow(() => rfft(x as never), 'type-mismatch', /^rfft: /);
  expectThrow(() => irfft(take(x, 1)), 'invalid-argument', /length n is 0/);
  expectThrow(() => fft(x, { shape: [2, 4] }), 'length-mismatch');
  expect(gpu.stats.liveBytes).toBe(liveBytes);
  await expectRejection(fft(map(y, functor({ z: c32 }, c32)`z.w`)).read(), 'shader', /z\.w/);
});

test('one-shot transforms of many lengths keep memory bounded [slow]', async () => {
  const gpu = await testContext({ cacheBytes: 8192 });
  for (const n of [36, 40, 42, 44, 48, 50, 54, 60, 63, 64, 70, 72]) {
    for (let batch = 1; batch <= 100; batch++)
      gpu.scope(() => void fft(gpu.vector(c32, n * batch), { shape: [batch, n] }));
    expect(gpu.stats.liveBytes).toBe(0);
    expect(gpu.stats.cachedBytes).toBeLessThanOrEqual(8192);
    await gpu.done();
  }
});
