/** Values at the ends of their types: integer outputs, the largest and smallest floats, and exact roots. */
import { bf16, complex, f32, f64, functor, i16, i32, i64, i8, u16, u32, u64, u8, zip } from 'impulse-gpu';
import {
  convolutionPlan,
  dct,
  fft,
  fftconvolve,
  fftPlan,
  getWindow,
  idct,
  ifft,
  irfft,
  istft,
  rfft,
  sparseFft,
  stft,
  streamedFftPlan,
} from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { rootOfUnity } from '../../fft/math/roots.js';
import { optionsFor, PLACES, suiteContext } from '../support/contexts.js';
import { randomFloats } from '../support/data.js';
import { dft, relativeError } from '../support/dft.js';

const contexts = new Map(
  await Promise.all(PLACES.map(async (place) => [place, await suiteContext(optionsFor(place))] as const)),
);
const host = contexts.get('host')!;

/** With no negative zeros. */
const numbers = (data: ArrayLike<number | bigint>) => Array.from(data, (value) => Number(value) + 0);

/** The error of `actual` against `unit` times `expected`, with no square to overflow. */
const errorIn = (unit: number, actual: ArrayLike<number>, expected: ArrayLike<number>) =>
  relativeError(
    Array.from(actual, (value) => value / unit),
    expected,
  );

describe.each(PLACES)('%s', (place) => {
  const gpu = contexts.get(place)!;
  const slow = place === 'host' ? '' : ' [slow]';

  test('a convolution rounds into integers', async () => {
    const out = gpu.vector(i32, 7);
    fftconvolve(gpu.vector(i32, [1, 2, 3, 4, 5, 6]), gpu.vector(i32, [1, 1]), { out });
    expect(numbers(await out.read())).toEqual([1, 3, 5, 7, 9, 11, 6]);
  });

  test.each(
    [f32, f64].flatMap(
      (from) =>
        [
          [from.name, 'u8', from, u8, 0n, 255n],
          [from.name, 'i8', from, i8, -128n, 127n],
          [from.name, 'u16', from, u16, 0n, 65_535n],
          [from.name, 'i16', from, i16, -32_768n, 32_767n],
          [from.name, 'u32', from, u32, 0n, 2n ** 32n - 1n],
          [from.name, 'i32', from, i32, -(2n ** 31n), 2n ** 31n - 1n],
          [from.name, 'u64', from, u64, 0n, 2n ** 64n - 1n],
          [from.name, 'i64', from, i64, -(2n ** 63n), 2n ** 63n - 1n],
        ] as const,
    ),
  )(`a result in %s is the nearest %s${slow}`, async (precision, _, from, to, lowest, highest) => {
    const values = [
      0.75,
      0.5,
      1.5,
      2.5,
      -0.75,
      -2.5,
      300.25,
      2 ** 31 - 128,
      2 ** 31,
      2 ** 32,
      2 ** 63,
      2 ** 70,
      -(2 ** 70),
      NaN,
    ];
    const nearest = [1, 0, 2, 2, -1, -2, 300, ...values.slice(7, -1), 0].map(BigInt);
    const out = gpu.vector(to as typeof i32, values.length);
    const plan = fftPlan(gpu, { kind: 'c2r', shape: [1], batch: values.length, precision });
    plan.execute(
      gpu.vector(
        complex(from as typeof f32),
        values.flatMap((value) => [value, 0]),
      ),
      out,
    );
    expect(Array.from(await out.read(), BigInt)).toEqual(
      nearest.map((n) => (n < lowest ? lowest : n > highest ? highest : n)),
    );
  });

  test('the spectrum of the largest f32 impulse is flat', async () => {
    const top = Math.fround(3e38);
    expect(numbers(await rfft(gpu.vector(f32, [top, 0, 0, 0])).read())).toEqual([top, 0, top, 0, top, 0]);
  });

  test.each([2 ** 127, 2 ** -125])('the inverse of bf16 %d keeps its size', async (value) => {
    const x = gpu.vector(bf16, new Float32Array(8).fill(value));
    expect(numbers(await ifft(x).read())).toEqual([value, ...Array<number>(15).fill(0)]);
  });

  test.each([1.5e308, 5e-324])(`the inverse of f64 %d keeps its size${slow}`, async (value) => {
    const x = gpu.vector(f64, [value, value, value, value]);
    expect(numbers(await ifft(x).read())).toEqual([value, 0, 0, 0, 0, 0, 0, 0]);
  });

  test(`a bf16 kernel may be near the largest float${slow}`, async () => {
    const [x, kernel] = [gpu.vector(f32, [0.5, 0.25, -0.5, 0.25]), gpu.vector(bf16, [2 ** 127, 2 ** 127])];
    expect(
      errorIn(2 ** 127, await fftconvolve(x, kernel).read(), [0.5, 0.75, -0.25, -0.25, 0.25]),
    ).toBeLessThan(1e-6);
  });

  test(`a constant f64 signal has one bin${slow}`, async () => {
    expect(numbers(await fft(gpu.vector(f64, [3, 3, 3])).read())).toEqual([9, 0, 0, 0, 0, 0]);
  });

  test(`a sparse spectrum near the largest float has its order and residual${slow}`, async () => {
    // Its spectrum is [2.5 + 2.5i, 3 + 3i] times 1e38.
    const x = gpu.vector(complex(f32), [2.75e38, 2.75e38, -0.25e38, -0.25e38]);
    const { indices, residual } = await sparseFft(x, { k: 1 });
    expect(numbers(await indices.read())).toEqual([1]);
    expect(residual).toBeCloseTo(2.5 / Math.hypot(2.5, 3), 5);
  });
});

describe('integer outputs', () => {
  const whole = [7, 250, 3, 0, 255, 1, 99, 13, 42];
  const x = host.vector(u8, whole);

  test('take back what they gave to a transform', async () => {
    const out = () => host.vector(u8, 9);
    const framing = { nperseg: 6, noverlap: 3 };
    const results = [
      irfft(rfft(x), { n: 9, out: out() }),
      idct(dct(x), { out: out() }),
      istft(stft(x, framing), { ...framing, out: out() }),
    ];
    for (const result of results) expect(numbers(await result.read())).toEqual(whole);
  });

  test('may be the parts of a complex one', async () => {
    const [re, im] = [host.vector(i16, 9), host.vector(f32, 9)];
    ifft(fft(x), { out: zip(re, im) });
    expect(numbers(await re.read())).toEqual(whole);
  });

  test('may be the argument of a store', async () => {
    const store = functor({ v: i32 }, i32)`2 * v`;
    const out = host.vector(i32, 9);
    fftPlan(host, { kind: 'c2r', shape: [9], store: store as never }).execute(rfft(x), out as never);
    expect(numbers(await out.read())).toEqual(whole.map((n) => 2 * n));
  });

  test('may be host data', async () => {
    const out = new Uint8Array(9);
    await streamedFftPlan(host, { kind: 'c2r', shape: [9] }).execute(await rfft(x).read(), out);
    expect([...out]).toEqual(whole);
  });
});

describe('the ends of the range', () => {
  test.each([37, 47, 74])('a chirp of %i points in f64 is not amplified past its spectrum', async (n) => {
    const chirp = Array.from({ length: n }, (_, k) => rootOfUnity(-k * k, 2 * n)).flat();
    const unit = 1e307;
    const spectrum = await fft(
      host.vector(
        complex(f64),
        chirp.map((value) => value * unit),
      ),
    ).read();
    expect(errorIn(unit, spectrum, dft(chirp))).toBeLessThan(1e-12);
  });

  test.each([
    [1e308, 1e-300],
    [1e-308, 1e308],
    [1e154, 1e153],
    [1e-154, 1e-153],
  ])('f64 %d is convolved with %d', async (a, b) => {
    const [x, kernel] = [host.vector(f64, Array(16).fill(a)), host.vector(f64, [b, b])];
    const expected = [1, ...Array<number>(15).fill(2), 1];
    expect(errorIn(a * b, await fftconvolve(x, kernel).read(), expected)).toBeLessThan(1e-12);
  });

  test('a plan convolves f32 with a bf16 kernel near the largest float', async () => {
    const plan = convolutionPlan(host, { kind: 'real', shape: [4], kernelShape: [1] });
    const x = host.vector(f32, [1, 1, 0.5, 1]);
    plan.execute(x, plan.kernelSpectrum(host.vector(bf16, [2 ** 127])), x);
    expect(errorIn(2 ** 127, await x.read(), [1, 1, 0.5, 1])).toBeLessThan(1e-6);
  });

  test('a huge line does not cost a small one in its batch any accuracy', async () => {
    const x = host.vector(f64, [1e308, 1e308, 1e-290, 1e-290]);
    expect(numbers(await ifft(x, { shape: [2, 2] }).read())).toEqual([1e308, 0, 0, 0, 1e-290, 0, 0, 0]);
  });

  test('short-time transforms take the largest f64', async () => {
    const x = host.vector(f64, Array(16).fill(1.5e308));
    const back = await istft(stft(x, { nperseg: 8 }), { nperseg: 8 }).read();
    expect(errorIn(1.5e308, back, Array(16).fill(1))).toBeLessThan(1e-12);
  });

  test.each([1e-60, 1e-8, 1e25, 1e300])('a window may be scaled by %d', async (scale) => {
    const [x, window] = [randomFloats(16), getWindow('hann', 8).map((weight) => weight * scale)];
    const back = await istft(stft(host.vector(f32, x), { window }), { window }).read();
    expect(relativeError(back, x)).toBeLessThan(1e-6);
  });
});

describe('roots of unity', () => {
  test('are exact where they can be, and symmetric', () => {
    for (let n = 1; n <= 120; n++) {
      const roots = Array.from({ length: n }, (_, k) => numbers(rootOfUnity(k, n)));
      const exact = (part: number) =>
        Math.abs(2 * part - Math.round(2 * part)) < 1e-9 ? Math.round(2 * part) / 2 + 0 : part;
      expect(roots).toEqual(roots.map((root) => root.map(exact)));
      expect(roots).toEqual(roots.map((_, k) => numbers([roots[(n - k) % n][0], -roots[(n - k) % n][1]])));
      if (n % 4 === 0)
        expect(roots).toEqual(
          roots.map((_, k) => numbers(roots[(1.25 * n - k) % n].map((part) => -part).reverse())),
        );
    }
  });

  test.each([3, 6, 9, 12])('leave a constant of %i points one bin', async (n) => {
    for (const type of [f32, f64] as (typeof f32)[]) {
      const x = host.vector(type, Array(n).fill(3));
      expect(numbers(await fft(x).read())).toEqual([3 * n, ...Array<number>(2 * n - 1).fill(0)]);
      expect(numbers(await dct(x).read())).toEqual([6 * n, ...Array<number>(n - 1).fill(0)]);
    }
  });

  test('make windows exact and symmetric', () => {
    expect([...getWindow('hann', 6)]).toEqual([0, 0.25, 0.75, 1, 0.75, 0.25]);
    for (const window of ['hamming', 'bartlett', ['kaiser', 5]] as const) {
      const weights = getWindow(window, 11, { symmetric: true });
      expect(weights).toEqual(weights.toReversed());
    }
  });
});
