import {
  bf16,
  complex,
  copy,
  f16,
  f32,
  field,
  fill,
  functor,
  transform,
  u32,
  wrapTexture,
  writer,
} from 'impulse-gpu';
import { convolutionPlan, fft, fftconvolve, fftPlan, type FftSolver, ifft, stft } from 'impulse-gpu/fft';
import { expect, expectTypeOf, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext, testContext } from '../support/contexts.js';

const c32 = complex(f32);
const host = await suiteContext({ backend: 'host' });

test('a transform type-checks as the argument of another', () => {
  const roundTrip = () => ifft(fft(host.vector(f32, 4))).read();
  expectTypeOf(roundTrip).returns.resolves.toEqualTypeOf<Float32Array<ArrayBuffer>>();
});

test('workBytes is enough for both directions', () => {
  const [second, third] = (['dct2', 'dct3'] as const).map((kind) => fftPlan(host, { kind, shape: [74] }));
  expect(third.workBytes).toBe(second.workBytes);
});

test('a complex transform of real bf16 does not overflow on the way', async () => {
  const x = host.vector(bf16, new Float32Array(4).fill(2 ** 127));
  expect(Array.from(await ifft(x).read(), Math.abs)).toEqual([2 ** 127, 0, 0, 0, 0, 0, 0, 0]);
});

test('nor does a convolution of bf16', async () => {
  const x = host.vector(bf16, new Float32Array(4).fill(2 ** 127));
  const taps = host.vector(f32, [0.25, 0.25]);
  expect([...(await fftconvolve(x, taps, { mode: 'valid' }).read())]).toEqual(Array(3).fill(2 ** 126));
  const plan = convolutionPlan(host, { kind: 'real', shape: [4], kernelShape: [2] });
  plan.execute(x, plan.kernelSpectrum(taps), x);
  expect([...(await x.read())]).toEqual(Array(4).fill(2 ** 126));
});

test('an empty input with a layout is all padding', async () => {
  const gpu = await testContext();
  const y = gpu.vector(c32, new Float32Array(8).fill(7));
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [2], batch: 2, inputShape: [0], input: { distance: 3 } });
  plan.execute(gpu.vector(c32, 0), y);
  expect(Array.from(await y.read(), Math.abs)).toEqual(Array(8).fill(0));
});

test('options in place of the output are refused, also if the store returns nothing', () => {
  const store = functor({ z: c32, i: u32 })`${writer(host.vector(c32, 2))}(i, z);`;
  const plan = fftPlan(host, { kind: 'c2c', shape: [2], store });
  expectThrow(
    () => plan.execute(host.vector(c32, 2), { direction: 'inverse' } as never),
    'invalid-argument',
    /output/,
  );
});

test.each([[null], [[1, Infinity]], [[1, 2n]]])('stft refuses the window %s', (window) => {
  expectThrow(() => stft(host.vector(f32, 4), { window: window as never }), 'invalid-argument', /window/);
});

test.each<[string, FftSolver]>([
  ['work that is no array', () => ({ name: 'bad', work: 2 as never, run: () => undefined })],
  ['no child problem', (_, solve) => void solve(undefined as never)],
  [
    'a DCT-1 of one point',
    (problem, solve) =>
      void (problem.kind === 'c2c' && problem.length === 2 && solve({ ...problem, kind: 'dct1', length: 1 })),
  ],
])('a solver that asks for %s is refused', (_, solver) => {
  expectThrow(() => fftPlan(host, { kind: 'c2c', shape: [2], solvers: [solver] }), 'invalid-argument');
});

test('replacing one packed part does not hide a failure in the other', async () => {
  const z = host.vector(complex(f16), 2);
  transform(host.vector(f32, 2), field(z, 'im'), functor({ v: f32 }, f16)`unknown`);
  fill(field(z, 're'), 1);
  await expectRejection(z.read(), 'shader');
});

test('rectangles side by side in a texture do not overlap', async () => {
  const gpu = await testContext();
  const [TEXTURE_BINDING, STORAGE_BINDING] = [0x4, 0x8];
  const texture = gpu.device.createTexture({
    size: [4, 2],
    format: 'r32float',
    usage: TEXTURE_BINDING | STORAGE_BINDING,
  });
  const columns = (x: number, width = 2) => wrapTexture(gpu, f32, texture, { x, width });
  const all = gpu.vector(f32, [1, 2, 0, 0, 3, 4, 0, 0]);
  copy(all, columns(0, 4));
  copy(columns(0), columns(2));
  copy(columns(0, 4), all);
  expect([...(await all.read())]).toEqual([1, 2, 1, 2, 3, 4, 3, 4]);
  expectThrow(() => copy(columns(0), columns(1)), 'overlap');
});
