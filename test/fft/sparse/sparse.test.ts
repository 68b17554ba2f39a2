import fc from 'fast-check';
import {
  complex,
  constant,
  type Context,
  counting,
  f32,
  f64,
  fill,
  functor,
  hostVector,
  i16,
  map,
  reduce,
  strided,
  take,
  transform,
  u32,
  zip,
} from 'impulse-gpu';
import { sparseFft, sparseFftPlan, sparseFftTracker } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import {
  COMPATIBILITY_LIMITS,
  describeKernels,
  expectRejection,
  expectThrow,
  suiteContext,
  testContext,
} from '../../support/contexts.js';
import { holds, randomFloats } from '../../support/data.js';
import { asComplex, dft, relativeError } from '../../support/dft.js';
import { find, type Found, judge } from './find.js';
import { addNoise, randomSpectrum, signalOf, type Spectrum } from './tones.js';

/** These lengths and `k` share one number of buckets, and so their kernels. */
const [N, K] = [2 ** 16, 50];

const EDGES = [0, 1, N - 1, N / 2, N / 2 + 1, 4000, 4001, 4002];

function expectExact(found: Found, method = 'sparse'): void {
  expect(found).toMatchObject({ method, missing: [] });
  expect(found.meanError).toBeLessThan(2e-6);
  expect(found.residual).toBeLessThan(1e-5);
  expect(new Set(found.indices).size).toBe(found.indices.length);
}

const upload = (gpu: Context, spectrum: Spectrum, n = N) => gpu.vector(complex(f32), signalOf(n, spectrum));

/** The same positions with other values. */
const nextFrame = (spectrum: Spectrum, seed: number, n = N) =>
  randomSpectrum(n, spectrum.size, seed, [...spectrum.keys()]);

test('the tests’ signals have the spectrum that they claim', () => {
  const spectrum = randomSpectrum(256, 20, 1, [0, 128]);
  const expected = Array.from({ length: 256 }, (_, f) => spectrum.get(f) ?? [0, 0]).flat();
  expect(relativeError(dft(signalOf(256, spectrum)), expected)).toBeLessThan(1e-7);
});

describeKernels(
  'the sparse FFT',
  (gpu) => {
    test('finds DC, Nyquist, adjacent and random tones', async () => {
      for (const seed of [1, 2]) {
        const spectrum = randomSpectrum(N, K, seed, EDGES);
        expectExact(await find(gpu, signalOf(N, spectrum), { k: K, seed }, spectrum));
      }
    });

    test('gives the same bits for the same seed, even if the signal is noise', async () => {
      const [first, again, other] = await Promise.all(
        [7, 7, 8].map((seed) => find(gpu, randomFloats(2 * N), { k: K, seed })),
      );
      expect(again).toEqual(first);
      expect(other.indices).not.toEqual(first.indices);
      expect(first.residual).toBeGreaterThan(0.9);
    });

    test('tracks known positions', async () => {
      const tracker = sparseFftTracker(gpu, { n: N, k: K, method: 'sparse' });
      const first = randomSpectrum(N, K, 3, EDGES);
      const second = nextFrame(first, 4);
      expectExact(await judge(tracker.execute(upload(gpu, first)), first));
      expectExact(await judge(tracker.execute(upload(gpu, second)), second), 'tracked');
    });

    test('goes the dense way for a short signal', async () => {
      const spectrum = randomSpectrum(64, 9, 5);
      expectExact(await judge(sparseFft(upload(gpu, spectrum, 64), { k: 9 }), spectrum), 'dense');
    });
  },
  [
    ['serial [slow]', { kernels: 'serial', limits: COMPATIBILITY_LIMITS }],
    ['cooperative [slow]', { kernels: 'cooperative', limits: COMPATIBILITY_LIMITS }],
    ['host', { backend: 'host' }],
  ],
);

// No step has a kernel shape of its own, so the rest runs where compiling is cheapest.
const gpu = await suiteContext({ backend: 'host' });

describe('the sparse path', () => {
  test('finds any tones, strongest first, with k exact or too large [slow]', () =>
    holds(
      fc.tuple(fc.integer({ min: 11, max: 15 }), fc.integer({ min: 1, max: 32 }), fc.nat(32), fc.nat()),
      async ([bits, tones, excess, seed]) => {
        const spectrum = randomSpectrum(2 ** bits, tones, seed, [], (i) => 0.8 ** i);
        const found = await find(gpu, signalOf(2 ** bits, spectrum), { k: tones + excess, seed }, spectrum);
        expectExact(found);
        expect(found.indices).toHaveLength(tones + excess);
        expect([...found.indices.subarray(0, tones)]).toEqual([...spectrum.keys()]);
      },
      12,
    ));

  test.each([
    [18, 50],
    [18, 1000],
    [5, 1],
    [12, 128],
  ])('finds among 2^%i frequencies %i tones [slow]', async (bits, k) => {
    const spectrum = randomSpectrum(2 ** bits, k, bits);
    expectExact(await find(gpu, signalOf(2 ** bits, spectrum), { k, seed: k }, spectrum));
  });

  test('finds tones in 20 dB of noise, and says how much there is', async () => {
    const spectrum = randomSpectrum(N, K, 6, EDGES);
    const signal = signalOf(N, spectrum);
    addNoise(signal, 20, 6);
    const { missing, meanError, residual } = await find(gpu, signal, { k: K }, spectrum);
    expect(missing).toEqual([]);
    expect(meanError).toBeLessThan(0.02);
    expect(residual).toBeCloseTo(0.1, 1.7);
  });

  test('takes the strongest if k is too small, and reports the rest', async () => {
    const spectrum = randomSpectrum(N, 40, 7, [], (i) => (i < 10 ? 2 : 0.5));
    const { indices, residual } = await find(gpu, signalOf(N, spectrum), { k: 10 });
    expect(new Set(indices)).toEqual(new Set([...spectrum.keys()].slice(0, 10)));
    expect(residual).toBeCloseTo(Math.sqrt(7.5 / 47.5), 1);
  });

  test.each([1e-22, 1e30])('is right for values of %d, whose squares are not in f32', async (size) => {
    const spectrum = randomSpectrum(N, K, 8, [], () => size);
    const found = await find(gpu, signalOf(N, spectrum), { k: K }, spectrum);
    expectExact({ ...found, meanError: found.meanError / size });
  });

  test('tells silence from a click that it did not sample', async () => {
    const signal = new Float32Array(2 * N);
    const { residual, indices, values } = await find(gpu, signal, { k: 3 });
    expect([residual, [...indices], Math.hypot(...values)]).toEqual([0, [0, 1, 2], 0]);
    signal[24_690] = 1;
    expect((await find(gpu, signal, { k: 3 })).residual).toBe(1);
  });

  test('reports NaN', async () => {
    expect((await find(gpu, new Float32Array(2 * N).fill(NaN), { k: 3 })).residual).toBeNaN();
  });

  test('reads real, planar and wide ranges', async () => {
    const cosine = (t: number) => 1000 * Math.cos((Math.PI * t * 1234) / N);
    const stereo = Int16Array.from({ length: 2 * N }, (_, t) => Math.round(cosine(t)));
    const left = strided(gpu.vector(i16, stereo), 2);
    const wide = hostVector(
      f64,
      Array.from({ length: N }, (_, t) => cosine(2 * t)),
    );
    for (const x of [left, zip(wide, constant(f64, 0, N))]) {
      const { indices, values } = await judge(sparseFft(x, { k: 2, method: 'sparse' }));
      expect(new Set(indices)).toEqual(new Set([1234, N - 1234]));
      expect(relativeError(values, [500 * N, 0, 500 * N, 0])).toBeLessThan(1e-4);
    }
  });

  test('reads a signal of more pages than there are bindings [slow]', async () => {
    const limits = { ...COMPATIBILITY_LIMITS, maxStorageBufferBindingSize: 2 ** 17 };
    const spectrum = randomSpectrum(2 ** 18, K, 10);
    expectExact(
      await find(
        await testContext({ backend: 'host', limits }),
        signalOf(2 ** 18, spectrum),
        { k: K },
        spectrum,
      ),
    );
  });

  test('reads a computed signal of 2^28 samples in a few megabytes [slow]', async () => {
    const own = await testContext({ backend: 'host' });
    const tone = functor({ t: u32 }, complex(f32))`
      let angle = f32((t * 123456789u) % (1u << 28u)) * (6.2831853 / 268435456.0);
      return vec2f(cos(angle), sin(angle));`;
    const { method, indices, values } = await judge(
      sparseFft(map(counting(u32, 2 ** 28), tone), { k: 1, on: own }),
    );
    expect([method, ...indices]).toEqual(['sparse', 123456789]);
    expect(relativeError(values, [2 ** 28, 0])).toBeLessThan(1e-5);
    expect(own.stats.peakBytes).toBeLessThan(2 ** 22);
  });
});

describe('the dense path', () => {
  test.each([1, 7, 60])(
    'takes %i of a length that is no power of two, with the exact residual',
    async (k) => {
      const data = randomFloats(60);
      const spectrum = dft(asComplex(data));
      const found = await judge(sparseFft(gpu.vector(f32, data), { k }));
      const entry = (f: number) => [...spectrum.subarray(2 * f, 2 * f + 2)];
      const sizes = Array.from(data, (_, f) => Math.hypot(...entry(f))).sort((a, b) => b - a);
      expect(found.method).toBe('dense');
      expect(new Set(found.indices).size).toBe(k);
      expect(relativeError(found.values, [...found.indices].flatMap(entry))).toBeLessThan(1e-6);
      expect(
        relativeError(
          Array.from(found.indices, (f) => Math.hypot(...entry(f))),
          sizes.slice(0, k),
        ),
      ).toBeLessThan(1e-6);
      expect(found.residual).toBeCloseTo(Math.hypot(...sizes.slice(k)) / Math.hypot(...sizes), 5);
    },
  );

  test('is chosen where it is cheaper, or the only way', () => {
    const methodFor = (n: number, k: number) => sparseFftPlan(gpu, { n, k }).method;
    expect([methodFor(2 ** 22, 50), methodFor(2 ** 22, 1000)]).toEqual(['sparse', 'sparse']);
    expect([methodFor(2 ** 12, 50), methodFor(2 ** 22, 2 ** 15), methodFor(2 ** 22 + 1, 50)]).toEqual([
      'dense',
      'dense',
      'dense',
    ]);
  });

  test('serves every frame of a tracker that cannot track', async () => {
    const [tracker, x] = [sparseFftTracker(gpu, { n: 60, k: 1 }), constant(f32, 1, 60)];
    for (let frame = 0; frame < 2; frame++)
      expectExact(await judge(tracker.execute(x), new Map([[0, [60, 0]]])), 'dense');
  });
});

describe('the tracker', () => {
  const first = randomSpectrum(N, K, 9, EDGES);
  /** One tone has moved. */
  const changed = new Map([...first].map(([f, value]) => [f === 4001 ? 4003 : f, value]));

  async function methodsFor(signals: Float32Array[], tolerance?: number): Promise<string[]> {
    const tracker = sparseFftTracker(gpu, { n: N, k: K, method: 'sparse', tolerance });
    const methods: string[] = [];
    // A frame's scope must not take what the tracker has learnt.
    for (const signal of signals)
      methods.push(
        await gpu.scope(async () => (await tracker.execute(gpu.vector(complex(f32), signal))).method),
      );
    return methods;
  }

  test('follows ten shifted frames in a steady order, and learns again when a tone moves or on reset', async () => {
    const tracker = sparseFftTracker(gpu, { n: N, k: K, method: 'sparse' });
    const { indices } = await judge(tracker.execute(upload(gpu, first)));
    for (let shift = 1; shift <= 10; shift++) {
      const shifted: Spectrum = new Map(
        [...first].map(([f, [re, im]]) => {
          const angle = (2 * Math.PI * f * 37 * shift) / N;
          return [
            f,
            [re * Math.cos(angle) - im * Math.sin(angle), re * Math.sin(angle) + im * Math.cos(angle)],
          ];
        }),
      );
      const found = await judge(tracker.execute(upload(gpu, shifted)), shifted);
      expectExact(found, 'tracked');
      expect(found.indices).toEqual(indices);
    }
    const x = upload(gpu, changed);
    for (const method of ['sparse', 'tracked']) expectExact(await judge(tracker.execute(x), changed), method);
    tracker.reset();
    expectExact(await judge(tracker.execute(x), changed));
  });

  test('tells steady noise from a change', async () => {
    const signals = [first, nextFrame(first, 1), nextFrame(first, 2), changed, changed].map((spectrum) =>
      signalOf(N, spectrum),
    );
    signals.forEach((signal, seed) => addNoise(signal, 20, seed));
    expect(await methodsFor(signals)).toEqual(['sparse', 'tracked', 'tracked', 'sparse', 'tracked']);
    expect(await methodsFor(signals.slice(2, 4), 0.5)).toEqual(['sparse', 'tracked']);
  });

  test('is not stuck on what it learnt from noise, silence or NaN', async () => {
    const tones = signalOf(N, first);
    for (const start of [randomFloats(2 * N), new Float32Array(2 * N), tones.map(() => NaN)])
      expect(await methodsFor([start, tones, tones])).toEqual(['sparse', 'sparse', 'tracked']);
  });
});

describe('bad input', () => {
  const x = gpu.vector(complex(f32), 64);

  test('throws at the call, and leaves nothing behind', () => {
    const before = gpu.stats;
    for (const k of [0, -1, 1.5, NaN, undefined, '2'] as number[]) {
      expectThrow(() => sparseFft(x, { k }), 'invalid-argument', /^sparseFft: k is/);
      expectThrow(() => sparseFftTracker(gpu, { n: 64, k }), 'invalid-argument', /^sparseFftTracker: k is/);
    }
    expectThrow(() => sparseFft(x, { k: 65 }), 'out-of-range', /k is 65; pass at most 64/);
    expectThrow(() => sparseFftPlan(gpu, { n: 64, k: 65 }), 'out-of-range', /k is 65/);
    expectThrow(() => sparseFft(take(x, 0), { k: 1 }), 'invalid-argument', /length n is 0/);
    expectThrow(() => sparseFft(x, undefined as never), 'invalid-argument', /options object/);
    expectThrow(() => sparseFft([1, 2] as never, { k: 1 }), 'invalid-argument', /pass a range/);
    expectThrow(() => sparseFft(x, { k: 1, seed: -1 }), 'invalid-argument', /^sparseFft: seed is -1/);
    expectThrow(() => sparseFft(x, { k: 1, method: 'quick' as never }), 'invalid-argument', /method/);
    expectThrow(() => sparseFft(x, { k: 3, method: 'sparse' }), 'unsupported', /it is 64 and k is 3/);
    expectThrow(() => sparseFft(take(x, 63), { k: 1, method: 'sparse' }), 'unsupported', /power of two/);
    expectThrow(() => sparseFft(zip(x, x) as never, { k: 1 }), 'type-mismatch', /real or complex/);
    expectThrow(() => sparseFft(constant(f32, 1, 8), { k: 1 }), 'invalid-argument', /on: gpu/);
    expectThrow(
      () => sparseFftTracker(gpu, { n: 64, k: 1, tolerance: 2 }),
      'invalid-argument',
      /tolerance is 2/,
    );
    expectThrow(() => gpu.record(() => sparseFft(x, { k: 1 })), 'unsupported', /record/);
    for (const make of [sparseFftPlan, sparseFftTracker]) {
      const plan = make(gpu, { n: 128, k: 1 });
      expectThrow(() => plan.execute(x), 'length-mismatch', /x has 64 elements but n is 128/);
      plan.destroy();
      expectThrow(() => plan.execute(x), 'destroyed');
    }
    expect(gpu.stats).toEqual(before);
    expectThrow(
      () => sparseFft(take(x, reduce(gpu.vector(u32, [8]))), { k: 1 }),
      'unsupported',
      /on the device/,
    );
  });

  test('a failed signal rejects, frees the result, and does not spoil the plan', async () => {
    const plan = sparseFftPlan(gpu, { n: N, k: 1, method: 'sparse' });
    const signal = gpu.vector(complex(f32), N);
    transform(signal, signal, functor({ z: complex(f32) }, complex(f32))`z * gain`);
    const { liveBytes } = gpu.stats;
    await expectRejection(plan.execute(signal), 'shader', /gain/);
    expect(gpu.stats.liveBytes).toBe(liveBytes);
    fill(signal, { re: 1 / N, im: 0 });
    expectExact(await judge(plan.execute(signal), new Map([[0, [1, 0]]])));
  });
});
