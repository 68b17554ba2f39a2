import { interpolateInferno } from 'd3-scale-chromatic';
import {
  asStrided,
  type Complex,
  type Context,
  type F32,
  f32,
  type Functor,
  functor,
  transform,
  type U32,
  u32,
  u8,
  type Vector,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { BINS, FRAME_LENGTH } from '../../examples/spectrogram/frames.js';

export const FRAMES = 768;

export interface Callbacks {
  load: Functor<[F32, U32], F32>;
  store: Functor<[Complex<F32>, U32], F32>;
}

/** The samples from one frame to the next, so that the frames cover a recording of any length. */
const hopFor = (length: number): number => Math.max(1, Math.ceil((length - FRAME_LENGTH) / (FRAMES - 1)));

/** How many samples the picture of a recording spans. Those past its end are silence. */
export const spanFor = (length: number): number => (FRAMES - 1) * hopFor(length) + FRAME_LENGTH;

function paletteOn(gpu: Context): Vector<U32> {
  const bytes = Array.from({ length: 256 }, (_, k) => {
    const rgb = parseInt(interpolateInferno(k / 255).slice(1), 16);
    return [rgb >> 16, (rgb >> 8) & 255, rgb & 255, 255];
  });
  return gpu.vector(u8, bytes.flat()).as(u32);
}

/** A function that draws samples, with time to the right and frequency upwards. */
export function createPainter(
  gpu: Context,
): (samples: Float32Array, callbacks: Callbacks) => Promise<ImageData> {
  const palette = paletteOn(gpu);
  const colour = functor({ level: f32 }, u32)`${palette}(u32(255 * saturate(level)))`;

  return async (samples, { load, store }) => {
    // A read that has begun outlives its vector.
    const bytes = await gpu.scope(() => {
      const signal = gpu.vector(f32, spanFor(samples.length));
      const levels = gpu.vector(f32, FRAMES * BINS);
      const pixels = gpu.vector(u32, FRAMES * BINS);
      signal.write(samples);

      const input = { distance: hopFor(samples.length) };
      fftPlan(gpu, { kind: 'r2c', shape: [FRAME_LENGTH], batch: FRAMES, input, load, store }).execute(
        signal,
        levels,
      );
      const upright = asStrided(levels, { shape: [BINS, FRAMES], strides: [-1, BINS], offset: BINS - 1 });
      transform(upright, pixels, colour);
      return { read: pixels.readBytes() };
    }).read;
    return new ImageData(new Uint8ClampedArray(bytes.buffer), FRAMES);
  };
}
