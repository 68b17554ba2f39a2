import {
  atomics,
  bf16,
  complex,
  type Context,
  copy,
  counting,
  f16,
  f32,
  fill,
  functor,
  map,
  u32,
  wrapTexture,
  writer,
  zip,
} from 'impulse-gpu';
import {
  convolutionPlan,
  fft,
  fft2,
  fftn,
  fftPlan,
  type FftSolver,
  ifft,
  irfft,
  irfft2,
  rfft,
  rfft2,
} from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { matrixSolver } from '../../examples/matrix-fft/solver.js';
import { describeKernels, expectThrow, FULL_SIZE, testContext } from '../support/contexts.js';
import { expectSame, holds, iota, randomFloats } from '../support/data.js';
import { asComplex, batched, dft, relativeError } from '../support/dft.js';
import { coordinatesOf, indexOf, realParts, referenceTransform, sizeOf } from '../support/dft-nd.js';
import { anyTransform, checkTransform } from './any-transform.js';

const c32 = complex(f32);
const expectClose = (actual: ArrayLike<number>, expected: ArrayLike<number>, scale = 1) =>
  expect(relativeError(actual, expected, scale)).toBeLessThan(1e-6);

function dispatchesOf(gpu: Context, action: () => unknown): number {
  const before = gpu.stats.dispatches;
  action();
  return gpu.stats.dispatches - before;
}

describeKernels(
  'the whole FFT',
  (gpu) => {
    test('any kind, length, rank, layout, placement and storage [slow]', () =>
      holds(anyTransform(['f32', 'f32', 'f16', 'bf16']), (drawn) => checkTransform(gpu, drawn), 14));

    test.each([
      [17, /radices 17/],
      [101, /Rader/],
      [107, /Bluestein/],
      [2 * 1009, /Cooley-Tukey|Bluestein/],
    ])('length %i', async (n, method) => {
      const data = randomFloats(4 * n);
      const x = gpu.vector(c32, data);
      const plan = fftPlan(gpu, { kind: 'c2c', shape: [n], batch: 2 });
      expect(plan.explain()).toMatch(method);
      const dispatches = dispatchesOf(gpu, () => plan.execute(x, x));
      if (gpu.kernels === 'cooperative' && n < 1000) expect(dispatches).toBe(1);
      expectClose(await x.read(), batched(data, 2, dft));
    });

    test('real transforms in place, in the padded layout', async () => {
      const [rows, n, pitch] = [3, 7, 8];
      const data = randomFloats(rows * pitch);
      const samples = data.filter((_, i) => i % pitch < n);
      const x = gpu.vector(f32, data);
      const padded = { embed: [rows, pitch] };
      fftPlan(gpu, { kind: 'r2c', shape: [rows, n], input: padded }).execute(x, x.as(c32));
      expectClose(await x.read(), referenceTransform('r2c', asComplex(samples), [rows, n], [0, 1]));
      fftPlan(gpu, { kind: 'c2r', shape: [rows, n], output: padded }).execute(x.as(c32), x);
      expectClose(
        (await x.read()).filter((_, i) => i % pitch < n),
        samples,
      );
      expectThrow(
        () =>
          fftPlan(gpu, { kind: 'r2c', shape: [rows, n], input: { embed: [rows, n] } }).execute(x, x.as(c32)),
        'overlap',
      );
    });

    test.each([
      ['c2c', [37]],
      ['c2c', [47]],
      ['r2c', [3, 74]],
      ['dct2', [4, 6]],
      ['dst4', [5]],
    ] as const)('a store that redirects the results of %s %j runs once for each', async (kind, shape) => {
      const isReal = kind.startsWith('d');
      const count = sizeOf(kind === 'r2c' ? [3, 38] : shape);
      const [calls, firsts] = [gpu.vector(u32, count), gpu.vector(f32, count)];
      const data = randomFloats(sizeOf(shape));
      const source = gpu.vector(f32, data.toReversed());
      const sample = functor({ i: u32 }, f32)`${source}(${u32(data.length - 1)} - i)`;
      const load = kind === 'c2c' ? functor({ i: u32 }, c32)`vec2f(${sample}(i), 0)` : sample;
      const store = functor({
        z: isReal ? f32 : c32,
        i: u32,
      })`${atomics(calls).add}(i, 1u); ${writer(firsts)}(i, vec2f(z).x);`;
      fftPlan(gpu, { kind, shape, load, store }).execute(counting(u32, data.length), undefined);
      expectSame(await calls.read(), new Uint32Array(count).fill(1));
      expectClose(
        await firsts.read(),
        realParts(referenceTransform(kind, asComplex(data), shape, [...iota(shape.length)])),
      );
    });

    interface Convolving {
      kind: 'real' | 'complex';
      shape: number[];
      inputShape?: number[];
      kernelShape?: number[];
      batch?: number;
      kernelCount?: number;
      components?: 1 | 2 | 3;
      correlate?: boolean;
    }

    test.each<Convolving>([
      { kind: 'complex', shape: [60], batch: 3 },
      { kind: 'complex', shape: [37], correlate: true },
      { kind: 'real', shape: [12], inputShape: [8], kernelShape: [5], batch: 2 },
      { kind: 'real', shape: [6, 5], kernelShape: [2, 3], correlate: true },
      { kind: 'real', shape: [4, 6], batch: 2, kernelCount: 3 },
      { kind: 'complex', shape: [3, 4], components: 2, kernelCount: 2 },
      { kind: 'real', shape: [8], components: 3, batch: 2 },
    ])('convolution %j equals the direct sum', async (options) => {
      const {
        kind,
        shape,
        inputShape = shape,
        kernelShape = shape,
        batch = 1,
        kernelCount = 1,
        components = 1,
        correlate,
      } = options;
      const [inputs, taps, outputs] = [
        [batch, components, ...inputShape],
        [kernelCount, components, components, ...kernelShape],
        [batch, kernelCount, components, ...shape],
      ];
      const [x, h] = [inputs, taps].map((sizes, seed) =>
        randomFloats(2 * sizeOf(sizes), seed).map((v, i) => (kind === 'real' && i % 2 ? 0 : v)),
      );
      const expected = new Float64Array(2 * sizeOf(outputs));
      for (let i = 0; i < x.length / 2; i++) {
        for (let j = 0; j < h.length / 2; j++) {
          const [[b, c, ...at], [k, row, column, ...lag]] = [
            coordinatesOf(i, inputs),
            coordinatesOf(j, taps),
          ];
          if (c !== column) continue;
          const sign = correlate ? -1 : 1;
          const place =
            2 *
            indexOf([b, k, row, ...shape.map((n, axis) => (at[axis] + sign * lag[axis] + n) % n)], outputs);
          expected[place] += x[2 * i] * h[2 * j] - sign * x[2 * i + 1] * h[2 * j + 1];
          expected[place + 1] += sign * x[2 * i] * h[2 * j + 1] + x[2 * i + 1] * h[2 * j];
        }
      }
      const vector = (data: ArrayLike<number> & Iterable<number>) =>
        kind === 'real' ? gpu.vector(f32, realParts(data)) : gpu.vector(c32, data);
      const plan = convolutionPlan(gpu, options);
      const y = vector(new Float64Array(expected.length));
      plan.execute(vector(x), plan.kernelSpectrum(vector(h)), y);
      expectClose(await y.read(), kind === 'real' ? realParts(expected) : expected);
    });

    test('cross-power normalisation turns a shift into a spike', async () => {
      const image = randomFloats(30);
      const moved = gpu.vector(
        f32,
        Float32Array.from(iota(30), (i) => 3 * image[((Math.floor(i / 6) + 3) % 5) * 6 + ((i + 5) % 6)]),
      );
      const plan = convolutionPlan(gpu, { kind: 'real', shape: [5, 6], correlate: true, crossPower: true });
      plan.execute(moved, plan.kernelSpectrum(gpu.vector(f32, image)), moved);
      expect(
        relativeError(
          await moved.read(),
          iota(30).map((i) => Number(i === 2 * 6 + 1)),
        ),
      ).toBeLessThan(1e-5);
    });
  },
  FULL_SIZE.map(([name, options]) => [name === 'serial' ? 'serial [slow]' : name, options]),
);

test.each([
  [[16, 16], 1],
  [[8, 8, 8], 1],
  [[6, 20], 1],
  [[48, 64, 128], 3],
])('the cooperative shape takes %j in %i dispatches', async (shape, dispatches) => {
  const gpu = await testContext({
    kernels: 'cooperative',
    limits: { maxComputeWorkgroupStorageSize: 16384 },
  });
  const data = randomFloats(2 * sizeOf(shape));
  const [x, out] = [gpu.vector(c32, data), gpu.vector(c32, sizeOf(shape))];
  expect(dispatchesOf(gpu, () => fftn(x, { shape, out }))).toBe(dispatches);
  expect(gpu.stats.peakBytes).toBe(gpu.stats.liveBytes);
  expectClose(await out.read(), referenceTransform('c2c', data, shape, [...iota(shape.length)]));
});

test('a prime length in several cooperative passes', async () => {
  const gpu = await testContext({
    kernels: 'cooperative',
    limits: { maxComputeWorkgroupStorageSize: 1024, maxComputeInvocationsPerWorkgroup: 16 },
  });
  const data = randomFloats(2 * 577);
  expectClose(await fft(gpu.vector(c32, data)).read(), dft(data));
});

test('large lengths obey the laws of the DFT [slow]', async () => {
  const gpu = await testContext();
  const samples = randomFloats(10_001);
  expectClose(await irfft(rfft(gpu.vector(f32, samples)), { n: 10_001 }).read(), samples);

  const n = 65_537;
  const turned = (z: ArrayLike<number>, by: number) =>
    [...iota(n)].flatMap((k) => {
      const angle = (-2 * Math.PI * ((k * by) % n)) / n;
      return [
        z[2 * k] * Math.cos(angle) - z[2 * k + 1] * Math.sin(angle),
        z[2 * k] * Math.sin(angle) + z[2 * k + 1] * Math.cos(angle),
      ];
    });
  const spectrumOf = (data: Float32Array) => fft(gpu.vector(c32, data)).read();
  const [a, b] = [randomFloats(2 * n, 1), randomFloats(2 * n, 2)];
  const [ofA, ofB] = [await spectrumOf(a), await spectrumOf(b)];
  expectClose(
    await spectrumOf(a.map((v, i) => v + 2 * b[i])),
    ofA.map((v, i) => v + 2 * ofB[i]),
  );
  expectClose(
    await spectrumOf(a.map((_, i) => Number(i === 2 * 777))),
    turned(asComplex(new Float64Array(n).fill(1)), 777),
  );
  expectClose(await spectrumOf(a.map((_, i) => a[(i + 2 * (n - 5)) % (2 * n)])), turned(ofA, 5));
});

test('padding is never read, and lines of zeros are never transformed', async () => {
  const gpu = await testContext();
  const x = gpu.vector(
    c32,
    Float32Array.from(iota(128), (i) => (i < 32 && i % 16 < 8 ? 1 - (i % 2) : NaN)),
  );
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [8, 8], inputShape: [2, 4], input: { embed: [8, 8] } });
  const y = gpu.vector(c32, 64);
  plan.execute(x, y);
  expectClose(
    await y.read(),
    referenceTransform(
      'c2c',
      (await x.read()).map((v) => v || 0),
      [8, 8],
      [0, 1],
    ),
  );
  expect(plan.explain()).toMatch(/pass 1: .* moves 256 B\n.*pass 2: .* moves 1 KiB/s);
});

test('no intermediate overflows when the result fits', async () => {
  const gpu = await testContext();
  for (const [type, value] of [
    [f16, 60_000],
    [bf16, 2 ** 127],
  ] as const) {
    const [x, out] = [gpu.vector(complex(type), 100), gpu.vector(complex(type), 100)];
    fill(x, { re: value, im: 0 });
    ifft(x, { out });
    expect(
      relativeError(
        await out.read(),
        Array.from(iota(200), (i) => (i === 0 ? value : 0)),
      ),
    ).toBeLessThan(1e-3);
  }
});

test('planar data, and textures in and out', async () => {
  const gpu = await testContext();
  const shape = [4, 6];
  const pixels = randomFloats(24);
  const [from, to] = [0, 1].map(() =>
    gpu.device.createTexture({ size: [6, 4], format: 'r32float', usage: 0xe }),
  );
  gpu.device.queue.writeTexture({ texture: from }, pixels, { bytesPerRow: 24 }, [6, 4]);
  const halve = functor({ z: c32 }, c32)`z / 2`;
  irfft2(map(rfft2(wrapTexture(gpu, f32, from), { shape }), halve), {
    shape: [4, 4],
    out: wrapTexture(gpu, f32, to),
  });
  const [re, im] = [gpu.vector(f32, 24), gpu.vector(f32, 24)];
  fft2(zip(wrapTexture(gpu, f32, to), gpu.vector(f32, 24)), { shape, out: zip(re, im) });
  const expected = referenceTransform('c2c', asComplex(pixels), shape, [0, 1]);
  expectClose(await re.read(), realParts(expected), 0.5);
  expectClose(await im.read(), realParts(expected.subarray(1)), 0.5);
});

test('plans share a work area of the size that they state, and take no other memory', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const plans = [fftPlan(gpu, { kind: 'c2c', shape: [360] }), fftPlan(gpu, { kind: 'c2c', shape: [9, 40] })];
  expect(gpu.stats.peakBytes + gpu.stats.cachedBytes).toBe(0);
  const data = randomFloats(720);
  const [x, y] = [gpu.vector(c32, data), gpu.vector(c32, 360)];
  const workArea = gpu.vector(u32, Math.max(...plans.map(({ workBytes }) => workBytes)) / 4);
  for (const [k, shape] of [[360], [9, 40]].entries()) {
    plans[k].execute(x, y, { workArea });
    expectClose(await y.read(), referenceTransform('c2c', data, shape, [...iota(shape.length)]));
  }
  expect(gpu.stats.peakBytes).toBe(gpu.stats.liveBytes);
  expectThrow(
    () => plans[0].execute(x, y, { workArea: gpu.vector(u32, 4) }),
    'length-mismatch',
    /workArea has 16 bytes/,
  );
  expectThrow(() => plans[0].execute(x, y, { workArea: x }), 'overlap', /workArea/);
});

test.each([256, 4096, 65_536])('a solver of the user’s own: the matrix form at %i [slow]', async (n) => {
  const gpu = await testContext();
  const data = randomFloats(2 * n);
  const x = gpu.vector(c32, data);
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [n], solvers: [matrixSolver(gpu)] });
  expect(plan.explain().match(/matrix form/g)).toHaveLength(Math.log2(n) / 4 - 1);
  plan.execute(x, x, { direction: 'inverse' });
  expectClose(await x.read(), dft(data, 1), 1 / n);
  expectThrow(
    () => fftPlan(gpu, { kind: 'c2c', shape: [n], solvers: [(problem, solve) => void solve(problem)] }),
    'invalid-argument',
    /smaller/,
  );
});

test('a solver may make and destroy temporaries as it runs', async () => {
  const gpu = await testContext();
  const solver: FftSolver = () => ({
    name: 'through a temporary',
    run: (input, output) =>
      gpu.scope(() => {
        const temporary = gpu.vector(input.type, 1);
        void copy(input, temporary);
        void copy(temporary, output);
      }),
  });
  const x = gpu.vector(c32, [1, 2]);
  fftPlan(gpu, { kind: 'c2c', shape: [1], solvers: [solver] }).execute(x, x);
  expectSame(await x.read(), [1, 2]);
  expect(gpu.stats.liveBytes).toBe(16);
});
