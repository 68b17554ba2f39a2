/**
 * What the cooperative radix kernels do with a tile. It is ordered in workgroup memory first, so that neighbouring
 * invocations write neighbouring places. Only tags are sorted, each with a key's digit in its high half and the key's
 * position in its low half, so the memory needed does not depend on the size of a record.
 */
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { RADIX, tileLength, type Tiling } from '../tuning/tilings.js';
import { eachPosition, exchange } from '../workgroup/exchange.js';
import { workgroupRank } from '../workgroup/rank.js';
import { tileScan } from '../workgroup/tile-scan.js';

export interface RadixTileArgs extends Tiling {
  readonly keys: Range;
  /** `fn(key, field: vec2u) -> u32` */
  readonly readDigit: Source;
  readonly from: Range;
  readonly to: Range;
}

/** Statements for all invocations, in which `lane` is in scope. */
interface Placement {
  /** These run as soon as `countOf` is right. */
  readonly counted?: Part;
  /** These finish `places`. An invocation needs no barrier to see those of its own digits. */
  readonly place?: Part;
}

export interface RadixTile {
  /** Statements that all invocations run once, before the rest is used. */
  readonly setUp: Part;
  /** An array that says, for each digit, where the tile's first record with it goes. */
  readonly places: Source;
  /** How many of the tile's keys have a digit. */
  readonly countOf: (digit: Part) => Source;
  /** Statements that add to `places` the number of keys with a smaller digit, given the `total` of each. */
  readonly addSmaller: (total: (digit: string) => Part) => Source;
  /** Statements that move the `valid` records from `first` on into the order of `field`, where those are in scope. */
  readonly move: (placement: Placement) => Source;
  /** Statements that make a digit ready for the next tile, after a barrier. */
  readonly reset: (digit: string) => Source;
}

/** Runs `visit` for each of this invocation's digits. */
export const eachDigit = (
  { workgroupSize }: Pick<Tiling, 'workgroupSize'>,
  visit: (digit: string) => Part,
): Source =>
  code`for (var digit = lane; digit < ${RADIX}u; digit += ${workgroupSize}u) {
    ${visit('digit')}
  }`;

export function radixTile(args: RadixTileArgs): RadixTile {
  const { keys, readDigit, from, to, workgroupSize, rounds, subgroups } = args;
  const add = fn('add')`(a: u32, b: u32) -> u32 { return a + b; }`;
  const sums = tileScan({ type: u32, op: add, workgroupSize, rounds: 1, subgroups });
  const { word, sortByNibble } = workgroupRank(workgroupSize, rounds, sums);
  // Where each digit's tags begin and end once they are sorted. Both are 0 for a digit that no key has.
  const [begins, ends] = ['digit_begins', 'digit_ends'].map((name) => workgroupArray(name, u32, RADIX));
  const places = workgroupArray('digit_places', u32, RADIX);
  const countOf = (digit: Part): Source => code`(${ends}[${digit}] - ${begins}[${digit}])`;

  const sortTags = fn('sort_tags')`(lane: u32, first: u32, valid: u32, field: vec2u) {
    for (var position = lane; position < ${tileLength(args)}u; position += ${workgroupSize}u) {
      // Positions past the end take the last digit, and so stay at the end.
      var digit = ${RADIX - 1}u;
      if (position < valid) { digit = ${readDigit}(${keys.load}(first + position), field); }
      ${word('position')} = (digit << 16u) | position;
    }
    workgroupBarrier();
    for (var shift = 16u; ((field.y << 16u) >> shift) != 0u; shift += 4u) { ${sortByNibble}(lane, shift); }
  }`;

  // This advances a digit's place past the tile, and leaves in `begins` what leads from a tag's position to its record's place.
  const settle = (digit: string): Source => code`let shift = ${places}[${digit}] - ${begins}[${digit}];
    ${places}[${digit}] = shift + ${ends}[${digit}];
    ${begins}[${digit}] = shift;`;

  const move = ({ counted, place }: Placement): Source => code`
    ${sortTags}(lane, first, valid, field);
    var tags: array<u32, ${rounds}>;
    ${eachPosition(
      args,
      'valid',
      (position, round) => code`tags[${round}] = ${word(position)};
        let digit = tags[${round}] >> 16u;
        let previous = ${word(`max(${position}, 1u) - 1u`)} >> 16u;
        if (previous != digit) {
          ${begins}[digit] = ${position};
          ${ends}[previous] = ${position};
        }`,
    )}
    if (lane == 0u) { ${ends}[${word('valid - 1u')} >> 16u] = valid; }
    workgroupBarrier();
    ${counted}
    ${exchange(args, 'valid', {
      records: from,
      locate: (position) => code`first + ${position}`,
      source: (round) => `(tags[${round}] & 0xffffu)`,
      word,
      beforeStores: code`${place}
        ${eachDigit(args, settle)}
        workgroupBarrier();`,
      store: (record, position, round) =>
        code`${to.store}(${begins}[tags[${round}] >> 16u] + ${position}, ${record});`,
    })}`;

  const digitsEach = RADIX / workgroupSize;
  const addSmaller = (total: (digit: string) => Part): Source => code`{
    let first_digit = ${sums.entry('0u')} * ${digitsEach}u;
    var keys = 0u;
    for (var digit = first_digit; digit < first_digit + ${digitsEach}u; digit++) { keys += ${total('digit')}; }
    var smaller = ${sums.scan}(lane, array(keys), ${workgroupSize}u).before[0];
    for (var digit = first_digit; digit < first_digit + ${digitsEach}u; digit++) {
      ${places}[digit] += smaller;
      smaller += ${total('digit')};
    }
  }`;

  const reset = (digit: string): Source => code`${begins}[${digit}] = 0u;
    ${ends}[${digit}] = 0u;`;
  return { setUp: sums.setUp, places, countOf, addSmaller, move, reset };
}
