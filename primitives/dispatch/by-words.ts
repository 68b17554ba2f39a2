/** Storing one packed element takes two atomics. A contiguous run of them is stored as plain words instead. */
import { Computed } from '../../iterators/computed.js';
import { Reindexed } from '../../iterators/reindexed.js';
import { times } from '../../src/core/math.js';
import { packWords } from '../../src/ranges/packing.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { Stored } from '../../src/ranges/stored.js';
import type { Storage } from '../../src/runtime/storage.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';

type Move = readonly [input: Range, output: Range, extent: Extent];

/** The move as one of whole words, and one of the few elements around them, if the output is packed and contiguous. */
export function byWords(input: Range, output: Range, { length, deviceLength }: Extent): Move[] | undefined {
  const { bytes } = output.type;
  const place = bytes < 4 && !deviceLength ? output.contiguous() : undefined;
  if (!place) return undefined;
  const share = 4 / bytes;
  const head = Math.min((-place.offset & 3) / bytes, length);
  const words = { length: Math.floor((length - head) / share) };
  const to = shifted(wordsIn(place.storage), words, Math.ceil(place.offset / 4));
  const moves: Move[] = [[wordsOf(input, output, head, words), to, words]];

  const edges = { length: length - share * words.length };
  const skipped = share * words.length;
  const index = code`select(i + ${uint('skipped', skipped)}, i, i < ${uint('head', head)})`;
  const around = (range: Range): Range => {
    const { load, store } = range;
    return new Computed('edges', range.type, edges, {
      load: range === input ? code`${load}(${index})` : undefined,
      store: range === output ? code`${store}(${index}, value);` : undefined,
      reach: () => [
        [range, 0, head],
        [range, head + skipped, length],
      ],
    });
  };
  if (edges.length > 0) moves.push([around(input), around(output), edges]);
  return moves;
}

/** The input from element `head` on, as the words that store it in the output. */
function wordsOf(input: Range, { type }: Range, head: number, words: Extent): Range {
  const place = input.type === type ? input.contiguous() : undefined;
  if (!place) {
    const first = uint('head', head);
    const values = times(4 / type.bytes, (k) => `value${k}`);
    const pack = fn('pack_word')`(i: u32) -> u32 {
      ${values.map((value, k) => code`let ${value} = ${input.load}(${first} + ${values.length}u * i + ${k}u);`)}
      return ${packWords(type, values)[0]};
    }`;
    return new Computed('packed', u32, words, {
      load: code`${pack}(i)`,
      reach: (from, to) => [[input, head + values.length * from, head + values.length * to]],
    });
  }
  const start = place.offset + head * type.bytes;
  const source = shifted(wordsIn(place.storage), { length: words.length + 1 }, Math.floor(start / 4));
  if (start % 4 === 0) return source;
  const shift = uint('shift', 8 * (start % 4));
  return new Computed('realigned', u32, words, {
    load: code`(${source}(i) >> ${shift}) | (${source}(i + 1u) << (32u - ${shift}))`,
    reach: (from, to) => [[source, from, to + 1]],
  });
}

const wordsIn = (storage: Storage): Range => new Stored(u32, storage.bytes / 4, storage);

const shifted = (range: Range, extent: Extent, offset: number): Range =>
  offset === 0
    ? range
    : new Reindexed(range, extent, {
        name: 'shifted',
        index: code`${uint('offset', offset)} + i`,
        spans: (from, to) => [[offset + from, offset + to]],
        footprint: (base) => base,
      });
