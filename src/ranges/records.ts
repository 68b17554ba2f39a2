/** Loads and stores of records: groups of words at equal distances in a buffer, such as elements or their fields. */
import { gcd, times } from '../core/math.js';
import { code, list } from '../codegen/code.js';
import type { Access, Part, Width } from '../codegen/source.js';
import type { Storage } from '../runtime/storage.js';
import { accessor } from './accessor.js';

/** Record `i` is the `count` words from word `stride * i + first` on. */
export interface Records {
  readonly stride: number;
  readonly first: number;
  readonly count: number;
}

/** Records of `count` words with nothing between them. */
export const denseRecords = (count: number): Records => ({ stride: count, first: 0, count });

/** The fewest aligned accesses that cover one record, with their indices in units of `width` words. */
function accessesOf({ stride, first, count }: Records, index: Part): { width: Width; indices: Part[] } {
  const width = [stride, first, count].reduce(gcd, 4) as Width;
  return {
    width,
    indices: times(count / width, (k) => code`${stride / width}u * ${index} + ${first / width + k}u`),
  };
}

/** Statements that load record `index`, and an expression for each of its words. */
export function loadRecord(
  storage: Storage,
  records: Records,
  index: Part,
): { statements: Part; words: Part[] } {
  const { width, indices } = accessesOf(records, index);
  return {
    statements: indices.map((at, k) => code`let word${k} = ${accessor(storage, 'load', width)}(${at});`),
    words: times(records.count, (k) =>
      width === 1 ? `word${k}` : `word${Math.floor(k / width)}.${'xyzw'[k % width]}`,
    ),
  };
}

/** Statements that store `words` as record `index`. */
export function storeRecord(
  storage: Storage,
  records: Records,
  index: Part,
  words: readonly Part[],
  access: Access = 'store',
): Part {
  const { width, indices } = accessesOf(records, index);
  return indices.map((at, k) => {
    const stored = list(words.slice(k * width, (k + 1) * width));
    return code`${accessor(storage, access, width)}(${at}, ${width === 1 ? stored : code`vec${width}u(${stored})`});`;
  });
}
