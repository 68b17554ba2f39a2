import { f32, fill, functor, transform, type Context, type ContextOptions } from 'impulse-gpu';
import { checked, type Case, type Entry } from '../case.js';
import { equals } from '../checks.js';
import { alone } from '../ours.js';
import { vec4Copy } from '../peers/copy.js';
import { randomWords } from '../random.js';

function ourTransform(shared: Context, name: string, data: Float32Array, options?: ContextOptions): Entry {
  const affine = functor({ v: f32 }, f32)`2 * v + 1`;
  const setUp = (gpu: Context) => {
    const [input, output] = [gpu.vector(f32, data), gpu.vector(f32, data.length)];
    return {
      run: () => transform(input, output, affine),
      eraseOutput: () => fill(output, 0),
      read: () => output.read(),
    };
  };
  return checked(alone(shared, name, setUp, options), equals(data.map((value) => 2 * value + 1)));
}

export const cases: Case[] = [
  {
    name: 'transform 2^22 f32',
    target: { slowdownAtMost: 1.15 },
    lineup(gpu) {
      // Whole numbers of 20 bits, so that the results are exact.
      const data = new Float32Array(randomWords(2 ** 22).map((word) => word >>> 12));
      return {
        subject: ourTransform(gpu, 'impulse-gpu', data),
        rivals: [vec4Copy(gpu.device, data)],
        references: [ourTransform(gpu, 'impulse-gpu, cooperative', data, { kernels: 'cooperative' })],
      };
    },
  },
];
