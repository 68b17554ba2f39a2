import {
  complex,
  type Context,
  counting,
  f32,
  functor,
  transform,
  u32,
  vec4,
  wrapTexture,
  zip,
} from 'impulse-gpu';
import { fftPlan, fftshift } from 'impulse-gpu/fft';

/** The side of each texture. */
export const SIZE = 512;

export interface Textures {
  source: GPUTexture;
  spectrum: GPUTexture;
  result: GPUTexture;
}

export interface BandPass {
  /** Transforms the source, after it has changed. */
  analyse(): void;
  /** Keeps the frequencies from `low` to `high`, in cycles across the image, and the mean colour. */
  filter(low: number, high: number): void;
}

export function createBandPass(gpu: Context, { source, spectrum, result }: Textures): BandPass {
  const shape = [SIZE, SIZE];
  const [low, high, size] = [f32(0), f32(0), u32(SIZE)];
  const gain = functor({ i: u32 }, f32)`
    let bin = vec2u(i % ${size}, i / ${size});
    let cycles = length(vec2f(min(bin, ${size} - bin)));
    // Soft edges keep the picture from ringing.
    let above = saturate(cycles / ${low} - 0.5);
    let below = saturate(2.5 - 2 * cycles / ${high});
    return select(above * below, 1, i == 0);`;
  const shade = functor({ z: complex(f32), i: u32 }, vec4(f32))`
    let level = saturate(log(1 + length(z)) / 7);
    let kept = level * vec3f(1.9, 0.6 + level, 0.15 + level * level);
    return vec4f(mix(level * vec3f(0.35, 0.4, 0.8), kept, ${gain}(i)), 1);`;

  const forward = fftPlan(gpu, { kind: 'c2c', shape });
  const load = functor({ z: complex(f32), i: u32 }, complex(f32))`z * ${gain}(i)`;
  const back = fftPlan(gpu, { kind: 'c2c', shape, load });

  // The gain is real and even, so two channels can share a complex transform without mixing.
  const pairs = [0, 2].map((channel) => ({
    input: wrapTexture(gpu, complex(f32), source, { channel }),
    bins: gpu.vector(complex(f32), SIZE * SIZE),
    output: wrapTexture(gpu, complex(f32), result, { channel }),
  }));

  return {
    analyse() {
      for (const { input, bins } of pairs) forward.execute(input, bins);
    },
    filter(from, to) {
      low.value = from;
      high.value = to;
      for (const { bins, output } of pairs) back.execute(bins, output, { direction: 'inverse' });
      const centred = fftshift(zip(pairs[0].bins, counting(u32, SIZE * SIZE)), { shape });
      transform(centred, wrapTexture(gpu, vec4(f32), spectrum), shade);
    },
  };
}
