import { complex, type Context, f32, functor, u32 } from 'impulse-gpu';
import { type FftPlan, fftPlan } from 'impulse-gpu/fft';
import { FRAME_LENGTH, HOP } from './frames.js';

/** Gives a full-scale sine a power of 1: its bin's magnitude is half the window's sum. */
const POWER_SCALE = (4 / FRAME_LENGTH) ** 2;

/**
 * A plan from samples to `frames` rows of power. Framing is the input layout, and the window and the squared
 * magnitude are callbacks, so none of the three costs a pass over memory.
 */
export function spectrogramPlan(gpu: Context, frames: number): FftPlan {
  const hann = gpu.vector(
    f32,
    Float32Array.from({ length: FRAME_LENGTH }, (_, i) => Math.sin((Math.PI * i) / FRAME_LENGTH) ** 2),
  );
  return fftPlan(gpu, {
    kind: 'r2c',
    shape: [FRAME_LENGTH],
    batch: frames,
    input: { distance: HOP },
    load: functor({ v: f32, i: u32 }, f32)`v * ${hann}(i % ${u32(FRAME_LENGTH)})`,
    store: functor({ z: complex(f32), i: u32 }, f32)`${f32(POWER_SCALE)} * dot(z, z)`,
  });
}
