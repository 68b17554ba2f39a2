/** Puts a tile's records in another order on their way through a workgroup, so that they are loaded side by side. */
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { wordsOf } from '../../src/types/element-type.js';
import { code, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Tiling } from '../tuning/tilings.js';

/** Larger records would crowd the registers, and fill most of a sector wherever they are loaded from. */
const MAX_WORDS = 6;

/** Runs `statements` for each `position` below `valid` that is this invocation's, the `k`th of them. */
export function eachPosition({ workgroupSize, chunks }: Tiling, statements: Part): Source {
  return code`for (var k = 0u; k < ${chunks}u; k++) {
    let position = k * ${workgroupSize}u + lane;
    if (position < valid) {
      ${statements}
    }
  }`;
}

export interface Reordering {
  readonly records: Range;
  /** The index among `records` of a position in the tile. */
  readonly locate: (position: Part) => Part;
  /** The position whose record is loaded by the invocation that has `position`, if that is another. */
  readonly loaded?: Part;
  /** The position that the record for an invocation's `k`th position comes from. It must be in registers. */
  readonly source: Part;
  /** A word of workgroup memory for each position, which is overwritten. */
  readonly word: (position: Part) => Part;
  /** Statements that store the record for `position`. */
  readonly put: (record: Part) => Part;
}

/** Statements that begin with a barrier. Records cross workgroup memory a word at a time, so their size needs no more of it. */
export function reorder(tiling: Tiling, reordering: Reordering): Source {
  const { records, locate, loaded = 'position', source, word, put } = reordering;
  const { type, load } = records;
  const count = wordsOf(type);
  if (count > MAX_WORDS) {
    return code`workgroupBarrier();
      ${eachPosition(tiling, put(code`${load}(${locate(source)})`))}`;
  }
  const words = times(count, (w) => `record_words[k][${w}]`);
  return code`
    var record_words: array<array<u32, ${count}>, ${tiling.chunks}>;
    ${eachPosition(
      tiling,
      code`let record = ${load}(${locate(loaded)});
      record_words[k] = array(${list(type.traits.encode('record'))});`,
    )}
    ${words.map(
      (held) => code`workgroupBarrier();
      ${eachPosition(tiling, code`${word(loaded)} = ${held};`)}
      workgroupBarrier();
      ${eachPosition(tiling, code`${held} = ${word(source)};`)}`,
    )}
    ${eachPosition(tiling, put(type.traits.decode(words)))}`;
}
