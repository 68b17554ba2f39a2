/** Ten times the data should take ten times the time and the memory, whatever the keys. */
import { bool, type Context, functor, inclusiveScan, sort, u32 } from 'impulse-gpu';
import type { Case, Entry } from '../case.js';
import { inPlace, intoOutput } from '../entries.js';
import { randomWords } from '../random.js';

const [SMALL, LARGE] = [2 ** 20, 10 * 2 ** 20];

/** The small input fits a processor's cache and the large one does not, which is allowed to cost a quarter more. */
const LINEAR = 1.25 * (LARGE / SMALL);
const LINEARITHMIC = Number(((LINEAR * Math.log2(LARGE)) / Math.log2(SMALL)).toFixed(1));

function growth(
  name: string,
  slowdownAtMost: number,
  entry: (gpu: Context, name: string, length: number) => Entry,
): Case {
  return {
    name: `growth of ${name}`,
    target: { slowdownAtMost, memoryAtMost: 10.1 },
    lineup: (gpu) => ({ subject: entry(gpu, '10 x 2^20', LARGE), rivals: [entry(gpu, '2^20', SMALL)] }),
  };
}

const KEYS: Record<string, (length: number) => Uint32Array> = {
  random: randomWords,
  equal: (length) => new Uint32Array(length).fill(0x12345678),
  sorted: (length) => randomWords(length).sort(),
};

const SORTS = [
  { method: 'radix', limit: LINEAR, compare: undefined },
  { method: 'merge', limit: LINEARITHMIC, compare: functor({ a: u32, b: u32 }, bool)`a < b` },
];

export const cases: Case[] = [
  growth('inclusiveScan', LINEAR, (gpu, name, length) => {
    const data = randomWords(length);
    let sum = 0;
    return intoOutput(
      gpu,
      name,
      data,
      data.map((word) => (sum = (sum + word) >>> 0)),
      () => inclusiveScan,
    );
  }),
  ...SORTS.flatMap(({ method, limit, compare }) =>
    Object.entries(KEYS).map(([kind, makeKeys]) =>
      growth(`${method} sort, ${kind} keys`, limit, (gpu, name, length) => {
        const keys = makeKeys(length);
        return inPlace(gpu, name, keys, keys.toSorted(), () => (x) => sort(x, { compare }));
      }),
    ),
  ),
];
