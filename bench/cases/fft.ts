import { complex, f32, type Context } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { checked, type Case, type Contender } from '../case.js';
import { closeTo } from '../checks.js';
import { referenceDft } from '../dft.js';
import { ours } from '../ours.js';
import { fftJsFft } from '../peers/fft-js.js';
import { jaxFft } from '../peers/jax.js';
import { lumaFft } from '../peers/luma.js';
import { pffftFft } from '../peers/pffft.js';
import { randomFloats } from '../random.js';

const TOLERANCE = 1e-5;
/** The WebGPU peers take their twiddles from WGSL's `sin` and `cos`, which may be off by 2^-11 in each pass. */
const SHADER_TWIDDLE_TOLERANCE = 1e-2;

function ourFft(gpu: Context, signal: Float32Array, length: number): Contender<Float32Array> {
  return ours(gpu, () => {
    const batch = signal.length / 2 / length;
    const input = gpu.vector(complex(f32), signal);
    const output = gpu.vector(complex(f32), batch * length);
    const createPlan = () => fftPlan(gpu, { kind: 'c2c', shape: [length], batch });
    let plan: ReturnType<typeof createPlan> | undefined;
    return {
      run: () => {
        plan ??= createPlan();
        plan.execute(input, output);
      },
      eraseOutput: () => output.write(new Float32Array(signal.length)),
      read: () => output.read(),
      destroy: () => {
        plan?.destroy();
        input.destroy();
        output.destroy();
      },
    };
  });
}

export const cases: Case[] = [
  {
    name: 'fft c2c 1024, batch 1024',
    target: { speedupAtLeast: 8 },
    lineup(gpu) {
      const length = 1024;
      const batch = 1024;
      const signal = randomFloats(2 * length * batch);
      const expected = referenceDft(signal, length);
      const check = closeTo(expected, TOLERANCE);
      const looseCheck = closeTo(expected, SHADER_TWIDDLE_TOLERANCE);
      return {
        subject: checked(ourFft(gpu, signal, length), check),
        rivals: [checked(lumaFft(signal, length), looseCheck), checked(jaxFft(signal, length), looseCheck)],
        references: [checked(fftJsFft(signal, length), check), checked(pffftFft(signal, length), check)],
      };
    },
  },
];
