/** Log-mel spectrograms of a batch of clips, as speech models take them. */
import {
  complex,
  type Context,
  counting,
  f32,
  type F32,
  functor,
  map,
  mapOutput,
  type Readable,
  u32,
  type Vector,
} from 'impulse-gpu';
import { stft } from 'impulse-gpu/fft';

export const FRAME = 400;
export const HOP = 160;
export const BANDS = 80;
const BINS = FRAME / 2 + 1;

/** `stft` divides by the sum of the Hann window, and speech models do not. */
const WINDOW_SUM = FRAME / 2;

/** The least power, so that silence has a logarithm. */
const FLOOR = 1e-10;

/** Where each triangular band starts, in bins. It peaks where the next one starts, and ends at the one after that. */
function bandEdges(sampleRate: number): Float32Array {
  const topMel = Math.log1p(sampleRate / 2 / 700);
  return Float32Array.from({ length: BANDS + 2 }, (_, k) => {
    const hertz = 700 * Math.expm1((topMel * k) / (BANDS + 1));
    return (hertz * FRAME) / sampleRate;
  });
}

export const frameCount = (samples: number): number => 1 + Math.floor(samples / HOP);

/** The base-10 logarithms of the power in each band, as `[clips, frames, BANDS]`. The clips are of equal length. */
export function logMel(gpu: Context, samples: Readable<F32>, clips: number, sampleRate: number): Vector<F32> {
  const length = samples.length / clips;
  const frames = clips * frameCount(length);

  return gpu.scope(() => {
    // The reflection, the window and the squaring are all fused into the FFT's kernel.
    const power = gpu.vector(f32, frames * BINS);
    const squared = functor({ z: complex(f32) }, f32)`dot(z, z) * ${f32(WINDOW_SUM ** 2)}`;
    stft(samples, {
      shape: [clips, length],
      nperseg: FRAME,
      noverlap: FRAME - HOP,
      boundary: 'even',
      padded: false,
      out: mapOutput(power, squared),
    });

    const edges = gpu.vector(f32, bandEdges(sampleRate));
    const [bands, bins] = [u32(BANDS), u32(BINS)];
    const bandLevel = functor({ i: u32 }, f32)`
      let band = i % ${bands};
      let low = ${edges}(band);
      let peak = ${edges}(band + 1);
      let high = ${edges}(band + 2);
      var sum = 0.0;
      for (var bin = u32(ceil(low)); f32(bin) < high; bin++) {
        let weight = min((f32(bin) - low) / (peak - low), (high - f32(bin)) / (high - peak));
        sum += weight * ${power}(i / ${bands} * ${bins} + bin);
      }
      return log(max(sum, ${f32(FLOOR)})) * ${f32(Math.LOG10E)};`;
    return gpu.vector(map(counting(u32, frames * BANDS), bandLevel));
  });
}
