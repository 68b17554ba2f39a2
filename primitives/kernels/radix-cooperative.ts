/** A radix pass for GPUs. The table has a row for each strip, which a workgroup reads or writes whole, and a last row of totals. */
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { histogramCopies, RADIX, tileLength } from '../tuning/tilings.js';
import { eachPosition, exchange } from '../workgroup/exchange.js';
import { workgroupHistogram } from '../workgroup/histogram.js';
import { type WorkgroupRank, workgroupRank } from '../workgroup/rank.js';
import { type TileScan, tileScan } from '../workgroup/tile-scan.js';
import {
  type CountArgs,
  type ScatterArgs,
  storeTrailer,
  stripToCount,
  stripToScatter,
} from './radix-pass.js';

export function countKernel(args: CountArgs): Entry {
  const { keys, readDigit, table, workgroupSize } = args;
  const counts = workgroupHistogram(RADIX, histogramCopies(workgroupSize));
  const body = code`
    ${storeTrailer(args)}
    let strip = ${stripToCount(args)};
    if (strip.is_skipped) { return; }
    for (var i = strip.first + lane; i < strip.end; i += ${workgroupSize}u) {
      ${counts.add}(lane, ${readDigit}(${keys.load}(i), strip.field), 1u);
    }
    workgroupBarrier();
    for (var digit = lane; digit < ${RADIX}u; digit += ${workgroupSize}u) {
      ${table.store}(strip.index * ${RADIX}u + digit, ${counts.total}(digit));
    }`;
  return { name: 'radix_count', workgroupSize, body };
}

/** Eight words are a sector. */
export const columnsPerGroup = (workgroupSize: number): number => Math.min(8, workgroupSize);

interface OffsetsArgs {
  readonly workgroupSize: number;
  readonly table: Range;
  /** The number of strips, or 0 to leave the table alone. */
  readonly rows: Source;
}

/** Scans down each column of the table. A workgroup takes a few columns, and each invocation a band of rows in one. */
export function offsetsKernel({ workgroupSize, table, rows }: OffsetsArgs): Entry {
  const columns = columnsPerGroup(workgroupSize);
  const sums = workgroupArray('band_sums', u32, workgroupSize);
  const body = code`
    let rows = ${rows};
    let digit = group * ${columns}u + lane % ${columns}u;
    let band = ${ceilDivide('rows', workgroupSize / columns)};
    let first = lane / ${columns}u * band;
    let end = min(first + band, rows);
    var sum = 0u;
    for (var row = first; row < end; row++) { sum += ${table.load}(row * ${RADIX}u + digit); }
    ${sums}[lane] = sum;
    workgroupBarrier();
    var before = 0u;
    for (var above = lane % ${columns}u; above < lane; above += ${columns}u) { before += ${sums}[above]; }
    for (var row = first; row < end; row++) {
      let count = ${table.load}(row * ${RADIX}u + digit);
      ${table.store}(row * ${RADIX}u + digit, before);
      before += count;
    }
    if (first < end && end == rows) { ${table.store}(rows * ${RADIX}u + digit, before); }`;
  return { name: 'radix_offsets', workgroupSize, body };
}

/**
 * Each tile is ordered in workgroup memory first, so that neighbouring invocations write neighbouring places. Only tags
 * are sorted, each with a key's digit in its high half and the key's position in its low half, so the memory needed does
 * not depend on the size of a record.
 */
export function scatterKernel(args: ScatterArgs): Entry {
  const { workgroupSize, subgroups } = args;
  const add = fn('add')`(a: u32, b: u32) -> u32 { return a + b; }`;
  const sums = tileScan({ type: u32, op: add, workgroupSize, rounds: 1, subgroups });
  const tags = workgroupRank(workgroupSize, sums);
  const offsets = workgroupArray('digit_offsets', u32, RADIX);
  const body = code`
    let strip = ${stripToScatter(args)};
    if (strip.is_skipped) { return; }
    ${sums.setUp}
    ${offsetLoader(args, sums, offsets)}(lane, strip.index);
    for (var first = strip.first; first < strip.end; first += ${tileLength(args)}u) {
      let valid = min(strip.end - first, ${tileLength(args)}u);
      ${tagLoader(args, tags)}(lane, first, valid, strip.field);
      for (var shift = 16u; ((strip.field.y << 16u) >> shift) != 0u; shift += 4u) { ${tags.sortByNibble}(lane, shift); }
      ${tileStorer(args, tags, offsets)}(lane, first, valid);
    }`;
  return { name: 'radix_scatter', workgroupSize, subgroups, body };
}

/** `fn(lane, strip)`: sets `offsets` to where the strip's first key of each digit goes. */
function offsetLoader(
  { table, strips, workgroupSize }: ScatterArgs,
  sums: TileScan,
  offsets: Source,
): Source {
  const digitsEach = RADIX / workgroupSize;
  return fn('load_offsets')`(lane: u32, strip: u32) {
    let first = ${sums.entry('0u')} * ${digitsEach}u;
    let totals = ${strips} * ${RADIX}u;
    var keys = 0u;
    for (var digit = first; digit < first + ${digitsEach}u; digit++) { keys += ${table.load}(totals + digit); }
    var smaller = ${sums.scan}(lane, array(keys), ${workgroupSize}u).before[0];
    for (var digit = first; digit < first + ${digitsEach}u; digit++) {
      ${offsets}[digit] = smaller + ${table.load}(strip * ${RADIX}u + digit);
      smaller += ${table.load}(totals + digit);
    }
  }`;
}

/** `fn(lane, first, valid, field)`: makes the tags of a tile. It ends with a barrier. */
function tagLoader(args: ScatterArgs, { word }: WorkgroupRank): Source {
  const { keys, readDigit, workgroupSize } = args;
  return fn('load_tags')`(lane: u32, first: u32, valid: u32, field: vec2u) {
    for (var position = lane; position < ${tileLength(args)}u; position += ${workgroupSize}u) {
      // Positions past the end take the last digit, and so stay at the end.
      var digit = ${RADIX - 1}u;
      if (position < valid) { digit = ${readDigit}(${keys.load}(first + position), field); }
      ${word('position')} = (digit << 16u) | position;
    }
    workgroupBarrier();
  }`;
}

/** `fn(lane, first, valid)`: moves a tile's records in the order of its sorted tags, and advances `offsets` past them. */
function tileStorer(args: ScatterArgs, { word }: WorkgroupRank, offsets: Source): Source {
  const { from, to, rounds } = args;
  const digit = (round: string): string => `tags[${round}] >> 16u`;
  const previousDigit = (round: string): string => `previous_digits[${round}]`;
  return fn('store_tile')`(lane: u32, first: u32, valid: u32) {
    var tags: array<u32, ${rounds}>;
    var previous_digits: array<u32, ${rounds}>;
    // While the tile is stored, each digit's offset is lowered by the position where that digit begins.
    ${eachPosition(
      args,
      'valid',
      (position, round) => code`tags[${round}] = ${word(position)};
        ${previousDigit(round)} = ${word(`max(${position}, 1u) - 1u`)} >> 16u;
        if (${previousDigit(round)} != ${digit(round)}) { ${offsets}[${digit(round)}] -= ${position}; }`,
    )}
    ${exchange(args, 'valid', {
      records: from,
      locate: (position) => code`first + ${position}`,
      source: (round) => `(tags[${round}] & 0xffffu)`,
      word,
      store: (record, position, round) =>
        code`${to.store}(${offsets}[${digit(round)}] + ${position}, ${record});`,
    })}
    workgroupBarrier();
    ${eachPosition(
      args,
      'valid',
      (position, round) => code`
        if (${previousDigit(round)} != ${digit(round)}) { ${offsets}[${previousDigit(round)}] += ${position}; }
        if (${position} + 1u == valid) { ${offsets}[${digit(round)}] += valid; }`,
    )}
  }`;
}
