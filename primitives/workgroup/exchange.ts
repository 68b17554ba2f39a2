/** Puts a tile's records in another order on their way through a workgroup, so that they can be loaded side by side. */
import { code, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { type ElementType, wordsOf } from '../../src/types/element-type.js';

/** Larger records would crowd the registers, and fill most of a sector wherever they are loaded from. */
const MAX_WORDS = 6;

/** Whether `exchange` loads every record before it stores any. */
export const crossesWorkgroupMemory = (type: ElementType): boolean => wordsOf(type) <= MAX_WORDS;

/** The invocations that share a tile: a whole workgroup, or a team of this size in which `lane` names the member. */
interface Sharers {
  readonly workgroupSize: number | string;
  readonly lane?: string;
  readonly rounds: number;
}

/**
 * Runs `visit` for each of this invocation's positions in a tile of `valid` records. Neighbouring invocations have
 * neighbouring positions, and each has one in every round.
 */
export function eachPosition(
  { workgroupSize, lane = 'lane', rounds }: Sharers,
  valid: string,
  visit: (position: string, round: string) => Part,
): Source {
  const size = typeof workgroupSize === 'number' ? `${workgroupSize}u` : workgroupSize;
  return code`for (var round = 0u; round < ${rounds}u; round++) {
    let position = round * ${size} + ${lane};
    if (position < ${valid}) {
      ${visit('position', 'round')}
    }
  }`;
}

export interface Exchange {
  readonly records: Range;
  /** The index among `records` of a position in the tile. */
  readonly locate: (position: Part) => Part;
  /** The position whose record is loaded by the invocation that has `position`. By default it is the same. */
  readonly loadedAt?: (position: string) => Part;
  /** The position that an invocation's record of some round comes from. It must be in registers. */
  readonly source: (round: string) => Part;
  /** A word of workgroup memory for each position, which is overwritten. */
  readonly word: (position: Part) => Part;
  /** Statements that all invocations run as late as can be, but before any store. */
  readonly beforeStores?: Part;
  /** Statements that store a record in its new position. */
  readonly store: (record: Part, position: string, round: string) => Part;
}

/** Statements that begin with a barrier. Records cross workgroup memory a word at a time, so their size needs no more of it. */
export function exchange(tiling: Sharers, valid: string, how: Exchange): Source {
  const {
    records,
    locate,
    loadedAt = (position: string): Part => position,
    source,
    word,
    beforeStores,
    store,
  } = how;
  const { type, load } = records;
  const each = (visit: (position: string, round: string) => Part): Source =>
    eachPosition(tiling, valid, visit);
  const words = wordsOf(type);
  if (!crossesWorkgroupMemory(type)) {
    return code`workgroupBarrier();
      ${beforeStores}
      ${each((position, round) => store(code`${load}(${locate(source(round))})`, position, round))}`;
  }
  const exchangeWord = (w: number): Source => code`workgroupBarrier();
    ${each((position, round) => code`${word(loadedAt(position))} = record_words[${round}][${w}];`)}
    workgroupBarrier();
    ${each((_, round) => code`record_words[${round}][${w}] = ${word(source(round))};`)}`;
  const held = (round: string): Part =>
    type.traits.decode(times(words, (w) => `record_words[${round}][${w}]`));
  return code`
    var record_words: array<array<u32, ${words}>, ${tiling.rounds}>;
    ${each(
      (position, round) => code`let record = ${load}(${locate(loadedAt(position))});
        record_words[${round}] = array(${list(type.traits.encode('record'))});`,
    )}
    ${times(words, exchangeWord)}
    ${beforeStores}
    ${each((position, round) => store(held(round), position, round))}`;
}
