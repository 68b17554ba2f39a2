import { sort, sortByKey, topK, u32, type Context, type ContextOptions } from 'impulse-gpu';
import { checked, type Case, type Check, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { inPlace, intoOutput } from '../entries.js';
import { alone } from '../ours.js';
import type { Pairs } from '../pairs.js';
import { lumaSortByKey } from '../peers/luma.js';
import { playCanvasSortByKey } from '../peers/playcanvas.js';
import { typedArraySort } from '../peers/typed-array.js';
import { randomWords } from '../random.js';

const COOPERATIVE = 'impulse-gpu, cooperative';

function ourSortByKey(
  shared: Context,
  name: string,
  pairs: Pairs,
  options?: ContextOptions,
): Contender<Pairs> {
  const setUp = (gpu: Context) => {
    const keys = gpu.vector(u32, pairs.keys.length);
    const values = gpu.vector(u32, pairs.values.length);
    return {
      restoreInput: () => {
        keys.write(pairs.keys);
        values.write(pairs.values);
      },
      run: () => {
        sortByKey(keys, values);
      },
      read: async () => ({ keys: await keys.read(), values: await values.read() }),
    };
  };
  return alone(shared, name, setUp, options);
}

/** One key in 64 repeats an earlier one, so that an unstable sort is caught. */
function randomPairs(length: number): Pairs {
  const keys = randomWords(length);
  for (let i = 64; i < length; i += 64) keys[i] = keys[keys[i] % i];
  return { keys, values: randomWords(length, 1) };
}

function referenceSortByKey({ keys, values }: Pairs): Pairs {
  const order = keys.map((_, i) => i).sort((a, b) => keys[a] - keys[b] || a - b);
  return { keys: order.map((i) => keys[i]), values: order.map((i) => values[i]) };
}

function equalsPairs(expected: Pairs): Check<Pairs> {
  return (actual) => {
    for (const part of ['keys', 'values'] as const) {
      const mismatch = equals(expected[part])(actual[part]);
      if (mismatch) return `${part}: ${mismatch}`;
    }
    return undefined;
  };
}

export const cases: Case[] = [
  {
    name: 'sortByKey 2^20 u32 keys, u32 values',
    target: { speedupAtLeast: 8 },
    otherTargets: [{ subject: COOPERATIVE, target: { speedupAtLeast: 1 } }],
    lineup(gpu) {
      const pairs = randomPairs(2 ** 20);
      const expected = referenceSortByKey(pairs);
      const check = equalsPairs(expected);
      return {
        subject: checked(ourSortByKey(gpu, 'impulse-gpu', pairs), check),
        rivals: [checked(playCanvasSortByKey(pairs), check), checked(lumaSortByKey(pairs), check)],
        references: [
          checked(ourSortByKey(gpu, COOPERATIVE, pairs, { kernels: 'cooperative' }), check),
          checked(typedArraySort(pairs.keys), equals(expected.keys)),
        ],
      };
    },
  },
  {
    name: 'sort 2^22 u32, full range',
    target: { speedupAtLeast: 2 },
    lineup(gpu) {
      const keys = randomWords(2 ** 22);
      const expected = keys.toSorted();
      return {
        subject: inPlace(gpu, 'impulse-gpu', keys, expected, () => sort),
        rivals: [checked(typedArraySort(keys), equals(expected))],
      };
    },
  },
  {
    name: 'sort 2^22 u32 keys below 16',
    target: { speedupAtLeast: 2.5 },
    lineup(gpu) {
      const sorting = (name: string, keys: Uint32Array) =>
        inPlace(gpu, name, keys, keys.toSorted(), () => sort);
      const keys = randomWords(2 ** 22);
      return {
        subject: sorting(
          'keys below 16',
          keys.map((key) => key % 16),
        ),
        rivals: [sorting('full-range keys', keys)],
      };
    },
  },
  {
    name: 'topK 100 of 2^22 u32',
    target: { speedupAtLeast: 2 },
    lineup(gpu) {
      const keys = randomWords(2 ** 22);
      const descending = keys.toSorted().reverse();
      return {
        subject: intoOutput(gpu, 'topK', keys, descending.subarray(0, 100), () => topK),
        rivals: [inPlace(gpu, 'sort', keys, descending, () => (x) => sort(x, { descending: true }))],
      };
    },
  },
];
