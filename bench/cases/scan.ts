import { exclusiveScan, fill, u32, type Context, type ContextOptions } from 'impulse-gpu';
import { checked, type Case, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { alone } from '../ours.js';
import { vec4Copy } from '../peers/copy.js';
import { lumaExclusiveScan } from '../peers/luma.js';
import { randomWords } from '../random.js';

const COOPERATIVE = 'impulse-gpu, cooperative';

function ourScan(
  shared: Context,
  name: string,
  data: Uint32Array,
  options?: ContextOptions,
): Contender<Uint32Array> {
  const setUp = (gpu: Context) => {
    const [input, output] = [gpu.vector(u32, data), gpu.vector(u32, data.length)];
    return {
      run: () => exclusiveScan(input, output),
      eraseOutput: () => fill(output, 0),
      read: () => output.read(),
    };
  };
  return alone(shared, name, setUp, options);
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
    otherTargets: [
      { rival: 'vec4 copy', target: { slowdownAtMost: 1.6 } },
      { subject: COOPERATIVE, target: { speedupAtLeast: 1 } },
      { subject: COOPERATIVE, rival: 'vec4 copy', target: { slowdownAtMost: 2 } },
    ],
    lineup(gpu) {
      // Ten bits each, so that no sum wraps.
      const data = randomWords(2 ** 22).map((word) => word >>> 22);
      const check = equals(referenceExclusiveScan(data));
      return {
        subject: checked(ourScan(gpu, 'impulse-gpu', data), check),
        rivals: [checked(lumaExclusiveScan(data), check)],
        references: [
          checked(ourScan(gpu, COOPERATIVE, data, { kernels: 'cooperative' }), check),
          vec4Copy(gpu.device, data),
        ],
      };
    },
  },
];
