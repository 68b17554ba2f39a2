/** An application for bundlers. It has no top-level await, so that it can become a classic script or CommonJS. */
import { createContext, f32, functor, map } from 'impulse-gpu';
import { rfft } from 'impulse-gpu/fft';

async function doubledSpectrum(backend: 'auto' | 'webgpu' | 'host'): Promise<object> {
  const gpu = await createContext({ backend });
  const doubled = map(gpu.vector(f32, [1, 2, 3, 4]), functor({ v: f32 }, f32)`2.0 * v`);
  return { adapter: gpu.adapter.description, spectrum: [...(await rfft(doubled).read())] };
}

if ('document' in globalThis) Object.assign(globalThis, { doubledSpectrum });
else
  void doubledSpectrum('auto')
    .catch(({ code, message }) => ({ code, message }))
    .then((outcome) => console.log(JSON.stringify(outcome)));
