/** The opening examples of the manual, on whatever `createContext` finds, and one of them on host vectors. */
import {
  bool,
  complex,
  copyIf,
  createContext,
  f32,
  functor,
  hostVector,
  type ImpulseError,
  map,
  reduce,
  sort,
  take,
  transform,
  u32,
  zip,
} from 'impulse-gpu';
import { fftPlan, rfft } from 'impulse-gpu/fft';
import { assertClose, assertEqual, noise, realDft } from './reference.js';

const samples = noise(2048);
const gpu = await createContext();
const x = gpu.vector(f32, samples);
const y = gpu.vector(f32, x.length);

const saxpy = (a: number) => functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`;
transform(zip(x, y), y, saxpy(2));
const energy = await reduce(map(y, functor({ v: f32 }, f32)`v * v`));
assertClose([energy], [samples.reduce((sum, v) => sum + 4 * v * v, 0)], 1e-5);

const loud = gpu.vector(f32, y.length);
const kept = copyIf(y, loud, functor({ v: f32 }, bool)`v > 0.5`);
sort(take(loud, kept));
assertEqual(
  await loud.read(0, await kept),
  samples
    .map((v) => 2 * v)
    .filter((v) => v > 0.5)
    .sort(),
);

assertClose(await rfft(x).read(), realDft(samples).flat(), 1e-5);

const weights = Float32Array.from({ length: 1024 }, (_, i) => Math.sin((Math.PI * i) / 1024) ** 2);
const [hann, frames] = [gpu.vector(f32, weights), 5];
const power = gpu.vector(f32, frames * 513);
fftPlan(gpu, {
  kind: 'r2c',
  shape: [1024],
  batch: frames,
  input: { distance: 256 },
  load: functor({ v: f32, i: u32 }, f32)`v * ${hann}(i % 1024u)`,
  store: functor({ z: complex(f32), i: u32 }, f32)`dot(z, z)`,
}).execute(x, power);
const last = realDft(weights.map((weight, i) => weight * samples[4 * 256 + i]));
assertClose(
  await power.read(4 * 513),
  last.map(([re, im]) => re * re + im * im),
  1e-5,
);

const onHost = hostVector(f32, [3, 1, 2]);
transform(zip(onHost, onHost), onHost, saxpy(2));
sort(onHost);
assertEqual(onHost.data, [3, 6, 9]);

const refusal = await createContext({ backend: 'webgpu' }).then(
  () => undefined,
  (error: ImpulseError) => error.message,
);
console.log(JSON.stringify({ backend: gpu.backend, adapter: gpu.adapter.description, refusal }));
