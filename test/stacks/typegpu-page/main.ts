import { createContext, f32, map } from 'impulse-gpu';
import { rfft } from 'impulse-gpu/fft';
import { toFunctor } from 'impulse-gpu/typegpu';
import { d, tgpu } from 'typegpu';

const multiply = tgpu.fn(
  [d.f32, d.f32],
  d.f32,
)((a, b) => {
  'use gpu';
  return a * b;
});

async function doubledSpectrum(backend: 'webgpu' | 'host'): Promise<number[]> {
  const gpu = await createContext({ backend });
  const doubled = map(gpu.vector(f32, [1, 2, 3, 4]), toFunctor(multiply, { bind: [f32(2)] }));
  return [...(await rfft(doubled).read())];
}

Object.assign(globalThis, { doubledSpectrum });
