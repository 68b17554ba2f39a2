import {
  sort,
  sortByKey,
  take,
  topK,
  u32,
  type Context,
  type ContextOptions,
  type Operand,
  type U32,
} from 'impulse-gpu';
import { checked, type Case, type Check, type Contender } from '../case.js';
import { equals } from '../checks.js';
import { inPlace, intoOutput, reducing } from '../entries.js';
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

function topKOf(k: number, length: number, order: 'random' | 'ascending'): Case {
  return {
    name: `topK ${k} of ${length} ${order} u32`,
    target: { slowdownAtMost: 3 },
    lineup(gpu) {
      const keys = order === 'random' ? randomWords(length) : randomWords(length).sort();
      const best = keys.toSorted().reverse().subarray(0, k);
      return { subject: intoOutput(gpu, 'topK', keys, best, () => topK), rivals: [reducing(gpu, keys)] };
    },
  };
}

export const cases: Case[] = [
  {
    name: 'sortByKey 2^20 u32 keys, u32 values',
    target: { speedupAtLeast: 8 },
    otherTargets: [{ subject: COOPERATIVE, target: { speedupAtLeast: 3 } }],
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
  topKOf(100, 2 ** 22, 'random'),
  topKOf(100, 2 ** 22, 'ascending'),
  topKOf(150, 5_000_011, 'random'),
  {
    name: 'sort a take of 1000 from 2^22 u32, cooperative',
    target: { slowdownAtMost: 5 },
    lineup(gpu) {
      const keys = randomWords(1000);
      const sorting = (name: string, count: (own: Context) => Operand<U32>) => {
        const setUp = (own: Context) => {
          const vector = own.vector(u32, 2 ** 22);
          const taken = take(vector, count(own));
          return { restoreInput: () => vector.write(keys), run: () => sort(taken), read: () => taken.read() };
        };
        return checked(alone(gpu, name, setUp, { kernels: 'cooperative' }), equals(keys.toSorted()));
      };
      return {
        subject: sorting('length on the device', (own) => own.scalar(u32, keys.length)),
        rivals: [sorting('length on the host', () => keys.length)],
      };
    },
  },
];
