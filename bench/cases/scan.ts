import { exclusiveScan, u32, type Context } from 'impulse-gpu';
import { checked, type Case, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { ours } from '../ours.js';
import { lumaExclusiveScan } from '../peers/luma.js';
import { randomWords } from '../random.js';

function ourExclusiveScan(gpu: Context, data: Uint32Array): Contender<Uint32Array> {
  return ours(gpu, () => {
    const input = gpu.vector(u32, data);
    const output = gpu.vector(u32, data.length);
    return {
      run: () => {
        exclusiveScan(input, output);
      },
      eraseOutput: () => output.write(new Uint32Array(data.length)),
      read: () => output.read(),
      destroy: () => {
        input.destroy();
        output.destroy();
      },
    };
  });
}

function referenceExclusiveScan(data: Uint32Array): Float64Array {
  const sums = new Float64Array(data.length);
  for (let i = 1; i < data.length; i++) sums[i] = sums[i - 1] + data[i - 1];
  return sums;
}

export const cases: Case[] = [
  {
    name: 'exclusiveScan 2^22 u32',
    target: { speedupAtLeast: 4 },
    lineup(gpu) {
      // Ten bits each, so that no sum wraps.
      const data = randomWords(2 ** 22).map((word) => word >>> 22);
      const check = equals(referenceExclusiveScan(data));
      return {
        subject: checked(ourExclusiveScan(gpu, data), check),
        rivals: [checked(lumaExclusiveScan(data), check)],
      };
    },
  },
];
