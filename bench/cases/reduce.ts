import { f32, reduce, type Context, type ContextOptions } from 'impulse-gpu';
import { checked, type Case, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { alone } from '../ours.js';
import { vec4Copy } from '../peers/copy.js';
import { lumaSum } from '../peers/luma.js';
import { stoneberrySum } from '../peers/stoneberry.js';
import { randomWords } from '../random.js';

const COOPERATIVE = 'impulse-gpu, cooperative';

function ourSum(
  shared: Context,
  name: string,
  data: Float32Array,
  options?: ContextOptions,
): Contender<number[]> {
  const setUp = (gpu: Context) => {
    const input = gpu.vector(f32, data);
    let sum: PromiseLike<number>;
    return { run: () => void (sum = reduce(input)), read: async () => [await sum] };
  };
  return alone(shared, name, setUp, options);
}

export const cases: Case[] = [
  {
    name: 'reduce 2^22 f32',
    target: { speedupAtLeast: 3 },
    otherTargets: [
      { rival: 'vec4 copy', target: { slowdownAtMost: 0.6 } },
      { subject: COOPERATIVE, target: { speedupAtLeast: 1 } },
    ],
    lineup(gpu) {
      // Sums of 1s, 2s and 3s stay below 2^24, so they are exact in any order and one lost element shows.
      const data = new Float32Array(randomWords(2 ** 22).map((word) => 1 + (word % 3)));
      const check = equals([data.reduce((sum, value) => sum + value, 0)]);
      return {
        subject: checked(ourSum(gpu, 'impulse-gpu', data), check),
        rivals: [checked(stoneberrySum(data), check), checked(lumaSum(data), check)],
        references: [
          checked(ourSum(gpu, COOPERATIVE, data, { kernels: 'cooperative' }), check),
          vec4Copy(gpu.device, data),
        ],
      };
    },
  },
];
