import { readFileSync } from 'node:fs';
import { complex, copy, f32, f64, type Readable } from 'impulse-gpu';
import * as library from 'impulse-gpu/fft';
import {
  fftfreq,
  getWindow,
  istft,
  nextFastLen,
  prevFastLen,
  rfftfreq,
  type WindowSpec,
} from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { expectThrow, suiteContext } from '../support/contexts.js';
import { expectSame } from '../support/data.js';
import { relativeError } from '../support/dft.js';

interface Packed {
  shape: number[];
  complex: boolean;
  numbers: number[];
}

/** Made by scripts/scipy/fixtures.py. */
const { cases, windows } = JSON.parse(
  readFileSync(new URL('scipy-fixtures.json', import.meta.url), 'utf8'),
) as {
  cases: { name: string; inputs: Packed[]; options: object; result: Packed }[];
  windows: { window: WindowSpec; symmetric: boolean; weights: number[] }[];
};

const gpu = await suiteContext();
const host = await suiteContext({ backend: 'host' });

async function valuesOf(range: Readable, on = gpu): Promise<ArrayLike<number>> {
  const vector = on.vector(range.type, range.length);
  void copy(range, vector);
  return (await vector.read()) as ArrayLike<number>;
}

async function errorOf(
  { name, inputs, options, result }: (typeof cases)[number],
  scalar: typeof f32 | typeof f64,
  on = gpu,
): Promise<number> {
  const vectors = inputs.map((input) => on.vector(input.complex ? complex(scalar) : scalar, input.numbers));
  const shape = name.endsWith('stft') ? {} : { shape: inputs[0].shape };
  const actual = (library[name as 'fft'] as (...args: unknown[]) => Readable)(...vectors, {
    ...shape,
    ...options,
  });
  expect(actual.type).toBe(result.complex ? complex(scalar) : scalar);
  return relativeError(await valuesOf(actual, on), result.numbers);
}

test.each(cases)('$name of $inputs.0.shape with $options', async (fixture) => {
  expect(await errorOf(fixture, f32)).toBeLessThan(1e-6);
  expect(await errorOf(fixture, f32, host)).toBeLessThan(1e-6);
});

test.each(['fft', 'irfft', 'idct'])('%s in f64 [slow]', async (name) => {
  expect(
    await errorOf(
      cases.find((fixture) => fixture.name === name)!,
      f64,
    ),
  ).toBeLessThan(1e-12);
});

test.each([2, 3] as const)('the orthogonal DST of type %i has orthonormal rows', async (type) => {
  const identity = Float32Array.from({ length: 25 }, (_, i) => Number(i % 6 === 0));
  const rows = await library.dst(gpu.vector(f32, identity), { shape: [5, 5], type, norm: 'ortho' }).read();
  const row = (k: number) => rows.subarray(5 * k, 5 * k + 5);
  const products = identity.map((_, i) =>
    row(i % 5).reduce((sum, v, j) => sum + v * row(Math.floor(i / 5))[j], 0),
  );
  expect(relativeError(products, identity)).toBeLessThan(1e-6);
});

test.each(windows)('the window $window', ({ window, symmetric, weights }) => {
  expect(relativeError(getWindow(window, weights.length, { symmetric }), weights)).toBeLessThan(1e-14);
});

test('frequencies and fast lengths', async () => {
  expectSame(await valuesOf(fftfreq(4, { d: 0.5 })), [0, 0.5, -1, -0.5]);
  expectSame(await valuesOf(fftfreq(5, { d: 0.2 })), [0, 1, 2, -2, -1]);
  expectSame(await valuesOf(rfftfreq(4)), [0, 0.25, 0.5]);
  expect([0, 1, 17, 1009, 1001].map((n) => nextFastLen(n))).toEqual([0, 1, 18, 1014, 1001]);
  expect([nextFastLen(1001, { real: true }), prevFastLen(1009), prevFastLen(17, { real: true })]).toEqual([
    1008, 1008, 16,
  ]);
});

test('bad options throw, by name', () => {
  const x = gpu.vector(f32, 12);
  expectThrow(() => library.fftn(x, { shape: [3, 4], axes: [1, -1] }), 'invalid-argument', /axes/);
  expectThrow(() => library.fftn(x, { s: [0] }), 'invalid-argument', /s\[0\]/);
  expectThrow(() => library.rfftn(x, { axes: [] }), 'invalid-argument', /axes/);
  expectThrow(() => library.fft2(x), 'invalid-argument', /axes/);
  expectThrow(() => library.dct(x, { type: 1, n: 1 }), 'invalid-argument', /length n/);
  expectThrow(
    () => library.fftconvolve(x, x, { shape: [3, 4], kernelShape: [4, 3], mode: 'valid' }),
    'length-mismatch',
    /valid/,
  );
  expectThrow(() => getWindow('constructor' as never, 4), 'invalid-argument', /hann/);
  expectThrow(
    () => istft(gpu.vector(complex(f32), 10), { nperseg: 8, noverlap: 0 }),
    'invalid-argument',
    /noverlap/,
  );
  expect(library.fftconvolve(x, gpu.vector(f32, 0)).length).toBe(0);
});
