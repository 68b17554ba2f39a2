import { cachePath } from '../cache.js';
import type { Contender } from '../case.js';
import type { TimedShape } from '../fft-shapes.js';
import { Harness } from '../native/harness.js';

/** Both sides of an out-of-place transform after it has run. */
export interface Transformed {
  input: Float32Array;
  output: Float32Array;
}

/** FFTW's measured plans are kept whenever the driver's compiled kernels are. */
function wisdom(): NodeJS.ProcessEnv {
  return process.env.MESA_SHADER_CACHE_DISABLE === 'true' ? {} : { FFTW_WISDOM: cachePath(['wisdom']) };
}

export function nativeFft(
  name: 'VkFFT' | 'FFTW',
  signal: Float32Array,
  { kind, shape, batch, repeats }: TimedShape,
  outputLength: number,
): Contender<Transformed> {
  return {
    name,
    async setUp() {
      const harness = new Harness([name.toLowerCase(), kind, batch, ...shape].map(String), wisdom());
      await harness.ask('write', signal);
      let elapsed = NaN;
      return {
        description: await harness.ask('device'),
        run: async () => {
          elapsed = Number(await harness.ask(`run ${repeats}`));
        },
        elapsed: () => elapsed,
        eraseOutput: () => harness.ask('erase'),
        read: async () => ({
          input: await harness.read('input', signal.length),
          output: await harness.read('output', outputLength),
        }),
        peakBytes: async () => Number(await harness.ask('memory')) || undefined,
        destroy: () => harness.close(),
      };
    },
  };
}
