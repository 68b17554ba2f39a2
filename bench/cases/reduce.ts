import { f32, reduce, type Context } from 'impulse-gpu';
import { checked, type Case, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { ours } from '../ours.js';
import { lumaSum } from '../peers/luma.js';
import { stoneberrySum } from '../peers/stoneberry.js';
import { randomWords } from '../random.js';

function ourSum(gpu: Context, data: Float32Array): Contender<number[]> {
  return ours(gpu, () => {
    const input = gpu.vector(f32, data);
    let sum: PromiseLike<number>;
    return {
      run: () => {
        sum = reduce(input);
      },
      read: async () => [await sum],
      destroy: () => input.destroy(),
    };
  });
}

export const cases: Case[] = [
  {
    name: 'reduce 2^22 f32',
    target: { speedupAtLeast: 3 },
    lineup(gpu) {
      // Sums of 1s, 2s and 3s stay below 2^24, so they are exact in any order and one lost element shows.
      const data = new Float32Array(randomWords(2 ** 22).map((word) => 1 + (word % 3)));
      const check = equals([data.reduce((sum, value) => sum + value, 0)]);
      return {
        subject: checked(ourSum(gpu, data), check),
        rivals: [checked(stoneberrySum(data), check), checked(lumaSum(data), check)],
      };
    },
  },
];
