import {
  bool,
  complex,
  type Context,
  copyIf,
  exclusiveScan,
  f32,
  functor,
  ImpulseError,
  inclusiveScan,
  map,
  reduce,
  sort,
  sortByKey,
  take,
  transform,
  u32,
  zip,
} from 'impulse-gpu';
import { fft, fftPlan, ifft, irfft, rfft, streamedFftPlan } from 'impulse-gpu/fft';
import { assertClose, assertEqual, dftBin, noise, realDft } from './reference.js';

/** Several tiles of any kernel, and a partial one. */
const LENGTH = 10_007;

const integers = (below: number): Uint32Array => Uint32Array.from(noise(LENGTH), (v) => Math.abs(v) * below);

export const CASES: Record<string, (gpu: Context) => Promise<void>> = {
  async 'transform, fused reduce, copyIf and a sort of what it kept'(gpu) {
    const samples = noise(LENGTH);
    const x = gpu.vector(f32, samples);
    const y = gpu.vector(f32, x.length);
    const saxpy = (a: number) => functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`;
    transform(zip(x, y), y, saxpy(2));
    const square = functor({ v: f32 }, f32)`v * v`;
    const energy = await reduce(map(y, square));
    const loud = gpu.vector(f32, y.length);
    const kept = copyIf(y, loud, functor({ v: f32 }, bool)`v > 0.5`);
    sort(take(loud, kept));
    const result = await loud.read();

    const doubled = Array.from(samples, (v) => 2 * v);
    const expected = doubled.filter((v) => v > 0.5).sort((a, b) => a - b);
    assertClose([energy], [doubled.reduce((sum, v) => sum + v * v, 0)], 1e-5);
    assertEqual(result.subarray(0, await kept), expected);
  },

  async 'a spectrogram by one plan with callbacks'(gpu) {
    const frames = 5;
    const samples = noise(1024 + (frames - 1) * 256);
    const weights = Float32Array.from({ length: 1024 }, (_, i) => Math.sin((Math.PI * i) / 1024) ** 2);
    const hann = gpu.vector(f32, weights);
    const power = gpu.vector(f32, frames * 513);
    const plan = fftPlan(gpu, {
      kind: 'r2c',
      shape: [1024],
      batch: frames,
      input: { distance: 256 },
      load: functor({ v: f32, i: u32 }, f32)`v * ${hann}(i % 1024u)`,
      store: functor({ z: complex(f32), i: u32 }, f32)`dot(z, z)`,
    });
    plan.execute(gpu.vector(f32, samples), power);

    const spectra = Array.from({ length: frames }, (_, t) =>
      realDft(weights.map((w, i) => w * samples[t * 256 + i])),
    );
    assertClose(
      await power.read(),
      spectra.flat().map(([re, im]) => re * re + im * im),
    );
  },

  async 'both scans'(gpu) {
    const values = integers(1000);
    const input = gpu.vector(u32, values);
    const output = gpu.vector(u32, LENGTH);
    let total = 0;
    const sums = values.map((v) => (total += v));

    inclusiveScan(input, output);
    assertEqual(await output.read(), sums);
    exclusiveScan(input, output, { init: 7 });
    assertEqual(
      await output.read(),
      sums.map((sum, i) => 7 + sum - values[i]),
    );
  },

  async 'a stable sortByKey'(gpu) {
    const unsorted = integers(500).map((v) => Math.imul(v, 0x9e3779b1));
    const order = Array.from(unsorted.keys());
    const keys = gpu.vector(u32, unsorted);
    const values = gpu.vector(u32, order);
    sortByKey(keys, values);

    order.sort((a, b) => unsorted[a] - unsorted[b]);
    assertEqual(await values.read(), order);
    assertEqual(
      await keys.read(),
      order.map((i) => unsorted[i]),
    );
  },

  async 'a stable sort by a comparator'(gpu) {
    const unsorted = integers(1e6);
    const keys = gpu.vector(u32, unsorted);
    sort(keys, { compare: functor({ a: u32, b: u32 }, bool)`a % 100u < b % 100u` });
    assertEqual(
      await keys.read(),
      Array.from(unsorted).sort((a, b) => (a % 100) - (b % 100)),
    );
  },

  async 'a multi-pass complex FFT and its inverse'(gpu) {
    const length = 3 * 2 ** 14;
    const values = noise(2 * length);
    const input = gpu.vector(complex(f32), values);
    const before = gpu.stats.dispatches;
    const spectrum = fft(input);
    const actual = await spectrum.read();
    if (gpu.stats.dispatches - before < 2) throw new Error(`${length} points took a single pass`);

    const bins = Array.from({ length: 48 }, (_, i) => i * 1021);
    assertClose(
      bins.flatMap((k) => [actual[2 * k], actual[2 * k + 1]]),
      bins.flatMap((k) => dftBin(values, k)),
    );
    assertClose(await ifft(spectrum).read(), values);
  },

  async 'real FFTs of even and odd length, and their inverses'(gpu) {
    for (const n of [1000, 7 * 11 * 13]) {
      const samples = noise(n);
      const spectrum = rfft(gpu.vector(f32, samples));
      assertClose(await spectrum.read(), realDft(samples).flat());
      assertClose(await irfft(spectrum, { n }).read(), samples);
    }
  },

  async 'a streamed FFT, half of it in a worker'(gpu) {
    const samples = noise(256);
    const spectrum = new Float32Array(258);
    const plan = streamedFftPlan(gpu, { kind: 'r2c', shape: [256], workers: 1 });
    const { hostShare } = await plan.execute(samples, spectrum, { hostShare: 0.5 });
    assertClose(spectrum, realDft(samples).flat());
    assertClose([hostShare], [0.5], 0.1);
  },

  async "a functor that does not compile rejects the read with the user's line"(gpu) {
    const bystander = gpu.vector(f32, [1, 2, 3]);
    const output = gpu.vector(f32, 3);
    const broken = functor({ v: f32 }, f32)`
      let doubled = 2.0 * v;
      return doubled + misspelt;`;
    transform(bystander, output, broken);

    const outcome: unknown = await output.read().catch((error: unknown) => error);
    if (!(outcome instanceof ImpulseError && outcome.message.includes('return doubled + misspelt;'))) {
      throw new Error(`the read gave ${String(outcome)}`);
    }
    assertEqual(await bystander.read(), [1, 2, 3]);
  },
};
