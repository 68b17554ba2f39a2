import { atomics, complex, type Context, f32, functor, slice, u32, zip } from 'impulse-gpu';
import { fftconvolve, type FftKind, fftPlan, fftshift, fft, istft, stft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { checkTransform } from './any-transform.js';
import { expectThrow, PLACES } from '../support/contexts.js';
import { expectSame, iota, randomFloats } from '../support/data.js';
import { batched, dft, relativeError } from '../support/dft.js';
import { describePaged } from '../support/paged-contexts.js';

const c32 = complex(f32);

/** A page holds 64 complex numbers. */
const PAGE = 512;

type Drawn = Parameters<typeof checkTransform>[1];
type Row = [what: string, kind: FftKind, sizes: number[], extras?: Partial<Drawn>];

const laidOut = (stride: number): Partial<Drawn> => {
  const layout = { stride, spare: 1, gap: 2, offset: 1 };
  return { layouts: [layout, layout] };
};

function testRows(gpu: Context, rows: Row[]): void {
  test.each(rows)('%s: %s of %j', (_, kind, sizes, extras = {}) =>
    checkTransform(gpu, {
      kind,
      sizes,
      axisSeed: 1,
      batch: 1,
      layouts: [undefined, undefined],
      precisions: ['f32', 'f32'],
      placement: 'apart',
      ...extras,
    }),
  );
}

const expectClose = (actual: ArrayLike<number>, expected: ArrayLike<number>) =>
  expect(relativeError(actual, expected)).toBeLessThan(1e-6);

for (const place of PLACES) {
  describePaged('the FFT on many pages', place, PAGE, (gpu) => {
    testRows(gpu, [
      ['a batch in parts', 'c2c', [8], { batch: 100, placement: 'work area' }],
      ['one long line', 'c2c', [256], { placement: 'in place' }],
    ]);
  });

  describePaged('the FFT on many pages [slow]', place, PAGE, (gpu) => {
    testRows(gpu, [
      ['a few pages at once', 'c2c', [81]],
      ['columns in slabs', 'r2c', [8, 8, 14]],
      ['a long real line', place === 'serial' ? 'c2r' : 'r2c', [512]],
    ]);
  });
}

describePaged('the FFT on many pages [slow]', 'host', PAGE, (gpu) => {
  testRows(gpu, [
    ['rows longer than a page', 'c2c', [3, 256], { placement: 'work area' }],
    ['corners of layouts', 'c2r', [16, 30], { placement: 'corners', ...laidOut(2) }],
    ['a small line spread over pages', 'c2c', [16], laidOut(40)],
    ['a prime', 'c2c', [251]],
    ['an odd real line', 'c2r', [405]],
    ['f64', 'c2c', [128], { precisions: ['f64', 'f64'] }],
    ['f16 storage', 'c2c', [256], { precisions: ['f16', 'f16'] }],
    ['a long line', 'dct1', [1025]],
    ['a long line', 'dst1', [1023]],
    ['a long line', 'dst2', [1024]],
    ['a long line', 'dct3', [1024]],
    ['a long line', 'dst4', [1024]],
  ]);

  test('callbacks see logical indices on planar data, and store runs once for each', async () => {
    const [batch, n] = [2, 256];
    const data = randomFloats(2 * batch * n);
    const [re, im] = [0, 1].map((part) =>
      gpu.vector(
        f32,
        data.filter((_, i) => i % 2 === part),
      ),
    );
    const [y, visits] = [gpu.vector(c32, batch * n), gpu.vector(u32, 2)];
    fftPlan(gpu, {
      kind: 'c2c',
      shape: [n],
      batch,
      load: functor({ re: f32, im: f32, i: u32 }, c32)`vec2f(re, im) * f32(i % 3u)`,
      store: functor({ z: c32, i: u32 }, c32)`
        ${atomics(visits).add}(0u, 1u);
        ${atomics(visits).add}(1u, i);
        return z;`,
    }).execute(zip(re, im), y);
    const loaded = Float64Array.from(data, (v, i) => v * ((i >> 1) % 3));
    expectClose(await y.read(), batched(loaded, batch, dft));
    expectSame(await visits.read(), [batch * n, (batch * n * (batch * n - 1)) / 2]);
  });

  test('a shifted input', async () => {
    const data = randomFloats(2 * 1024);
    const spectrum = fft(fftshift(gpu.vector(c32, data)));
    expectClose(await spectrum.read(), dft([...data.subarray(1024), ...data.subarray(0, 1024)]));
  });

  test('a long convolution', async () => {
    const [x, h] = [randomFloats(1000), randomFloats(25, 2)];
    const expected = [...iota(1024)].map((i) => h.reduce((sum, tap, k) => sum + tap * (x[i - k] ?? 0), 0));
    expectClose(await fftconvolve(gpu.vector(f32, x), gpu.vector(f32, h)).read(), expected);
  });

  test('a spectrogram and its inverse', async () => {
    const data = randomFloats(1600);
    const options = { nperseg: 16 };
    const signal = istft(stft(gpu.vector(f32, data), options), options);
    expectClose(await signal.read(0, 1600), data);
  });

  test('a plan explains itself, and refuses too small a work area', () => {
    const plan = fftPlan(gpu, { kind: 'c2c', shape: [1024] });
    const [x, area] = [gpu.vector(c32, 1024), gpu.vector(f32, plan.workBytes / 4)];
    expect(plan.explain()).toMatch(/four-step, 32 × 32/);
    expectThrow(() => plan.execute(x, x, { workArea: slice(area, 4) }), 'length-mismatch');
  });
});
