/** The same elements as a million tiny segments and as a few huge ones. Neither may be far slower than the other. */
import { type Context, segmentedInclusiveScan, segmentedReduce, segmentedSort, u32 } from 'impulse-gpu';
import type { Case, Entry } from '../case.js';
import { inPlace, intoOutput } from '../entries.js';
import { randomWords } from '../random.js';

const LENGTH = 2 ** 22;

/** Cuts at random places, so that lengths vary and some tiny segments are empty. */
const offsetsFor = (segments: number): Uint32Array =>
  Uint32Array.from([0, ...randomWords(segments - 1, 7).map((word) => word % LENGTH), LENGTH]).sort();

const split = (data: Uint32Array, offsets: Uint32Array): Uint32Array[] =>
  Array.from(offsets.subarray(1), (end, s) => data.subarray(offsets[s], end));

type Make = (gpu: Context, name: string, data: Uint32Array, offsets: Uint32Array) => Entry;

/** `harder` is the kind of segment that the algorithm should find slower. */
function tinyAgainstHuge(
  algorithm: string,
  harder: 'tiny' | 'huge',
  slowdownAtMost: number,
  make: Make,
): Case {
  return {
    name: `${algorithm} 2^22 u32, tiny and huge segments`,
    target: { slowdownAtMost },
    lineup(gpu) {
      const data = randomWords(LENGTH);
      const tiny = make(gpu, '2^20 segments', data, offsetsFor(2 ** 20));
      const huge = make(gpu, '4 segments', data, offsetsFor(4));
      return harder === 'tiny' ? { subject: tiny, rivals: [huge] } : { subject: huge, rivals: [tiny] };
    },
  };
}

export const cases: Case[] = [
  tinyAgainstHuge('segmentedReduce', 'tiny', 10, (gpu, name, data, offsets) => {
    const sums = Uint32Array.from(split(data, offsets), (segment) =>
      segment.reduce((a, b) => (a + b) >>> 0, 0),
    );
    return intoOutput(gpu, name, data, sums, (own) => {
      const starts = own.vector(u32, offsets);
      return (input, output) => segmentedReduce(input, starts, output);
    });
  }),
  tinyAgainstHuge('segmentedInclusiveScan', 'tiny', 3, (gpu, name, data, offsets) => {
    const sums = data.slice();
    for (const segment of split(sums, offsets))
      for (let i = 1; i < segment.length; i++) segment[i] += segment[i - 1];
    return intoOutput(gpu, name, data, sums, (own) => {
      const starts = own.vector(u32, offsets);
      return (input, output) => segmentedInclusiveScan(input, starts, output);
    });
  }),
  tinyAgainstHuge('segmentedSort', 'huge', 5, (gpu, name, data, offsets) => {
    const sorted = data.slice();
    for (const segment of split(sorted, offsets)) segment.sort();
    return inPlace(gpu, name, data, sorted, (own) => {
      const starts = own.vector(u32, offsets);
      return (keys) => segmentedSort(keys, starts);
    });
  }),
];
