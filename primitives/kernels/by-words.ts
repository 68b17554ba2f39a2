/** Storing one packed element takes two atomics. A contiguous run of them is stored as plain words instead. */
import { Computed } from '../../iterators/computed.js';
import { Reindexed } from '../../iterators/reindexed.js';
import { times } from '../../src/math.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { packWords, Stored } from '../../src/ranges/stored.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Source } from '../../src/wgsl/source.js';

type Move = readonly [input: Range, output: Range, extent: Extent];

/** The move as one of whole words, and one of the few elements around them, if the output is packed and contiguous. */
export function byWords(input: Range, output: Range, { length, deviceLength }: Extent): Move[] | undefined {
  const { bytes } = output.type;
  const place = bytes < 4 && !deviceLength ? output.contiguous() : undefined;
  if (!place) return undefined;
  const share = 4 / bytes;
  const head = Math.min((-place.offset & 3) / bytes, length);
  const words = { length: Math.floor((length - head) / share) };
  const to = shifted(new Stored(u32, words.length, place.storage), words, Math.ceil(place.offset / 4));
  const moves: Move[] = [[wordsOf(input, output, head, words), to, words]];

  const edges = { length: length - share * words.length };
  const index = code`select(i + ${uint('skipped', share * words.length)}, i, i < ${uint('head', head)})`;
  if (edges.length > 0) moves.push([picked(input, edges, index), picked(output, edges, index), edges]);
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
    return new Computed('packed', u32, words, { load: code`${pack}(i)` });
  }
  const start = place.offset + head * type.bytes;
  const source = shifted(new Stored(u32, words.length, place.storage), words, Math.floor(start / 4));
  if (start % 4 === 0) return source;
  const shift = uint('shift', 8 * (start % 4));
  return new Computed('realigned', u32, words, {
    load: code`(${source}(i) >> ${shift}) | (${source}(i + 1u) << (32u - ${shift}))`,
  });
}

const picked = (range: Range, extent: Extent, index: Source): Range =>
  new Reindexed(range, extent, { name: 'picked', index, footprint: (base) => base });

const shifted = (range: Range, extent: Extent, offset: number): Range =>
  offset === 0 ? range : picked(range, extent, code`${uint('offset', offset)} + i`);
