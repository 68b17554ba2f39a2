/** A radix pass for GPUs. The table has a row for each run, which a workgroup reads or writes whole, and a last row of totals. */
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { RADIX, tallyCopies, tileLength } from '../tuning/tilings.js';
import { workgroupRank } from '../workgroup/rank.js';
import { workgroupTally } from '../workgroup/tally.js';
import { type TileScan, tileScan } from '../workgroup/tile-scan.js';
import { beginCount, beginScatter, type CountArgs, digitOf, type ScatterArgs } from './radix-pass.js';
import { eachPosition, reorder } from './reorder.js';

export function countKernel(args: CountArgs): Entry {
  const { keys, table, workgroupSize } = args;
  const tally = workgroupTally(RADIX, tallyCopies(workgroupSize));
  const body = code`${beginCount(args)}
    for (var i = first + lane; i < end; i += ${workgroupSize}u) {
      ${tally.add}(lane, ${digitOf(args, code`${keys.load}(i)`)}, 1u);
    }
    workgroupBarrier();
    for (var digit = lane; digit < ${RADIX}u; digit += ${workgroupSize}u) {
      ${table.store}(run * ${RADIX}u + digit, ${tally.total}(digit));
    }`;
  return { name: 'radix_count', workgroupSize, body };
}

/** Eight words are a sector. */
export const columnsPerGroup = (workgroupSize: number): number => Math.min(8, workgroupSize);

interface ColumnArgs {
  readonly workgroupSize: number;
  readonly table: Range;
  /** The number of runs, or 0 to leave the table alone. */
  readonly rows: Source;
}

/** Scans down each column of the table. A workgroup takes a few columns, and each invocation a band of rows in one. */
export function columnKernel({ workgroupSize, table, rows }: ColumnArgs): Entry {
  const columns = columnsPerGroup(workgroupSize);
  const sums = workgroupArray('band_sums', u32, workgroupSize);
  const eachRow = 'for (var row = first; row < end; row++)';
  const cell = `row * ${RADIX}u + digit`;
  const body = code`
    let rows = ${rows};
    let digit = group * ${columns}u + lane % ${columns}u;
    let band = ${ceilDivide('rows', workgroupSize / columns)};
    let first = lane / ${columns}u * band;
    let end = min(first + band, rows);
    var sum = 0u;
    ${eachRow} { sum += ${table.load}(${cell}); }
    ${sums}[lane] = sum;
    workgroupBarrier();
    var before = 0u;
    for (var above = lane % ${columns}u; above < lane; above += ${columns}u) { before += ${sums}[above]; }
    ${eachRow} {
      let count = ${table.load}(${cell});
      ${table.store}(${cell}, before);
      before += count;
    }
    if (first < end && end == rows) { ${table.store}(rows * ${RADIX}u + digit, before); }`;
  return { name: 'radix_offsets', workgroupSize, body };
}

/** Statements that set `next` to where the run's first key of each digit goes. */
function findPlaces({ table, runs, workgroupSize }: ScatterArgs, sums: TileScan, next: Source): Source {
  const share = RADIX / workgroupSize;
  const eachDigit = code`for (var digit = own * ${share}u; digit < (own + 1u) * ${share}u; digit++)`;
  const total = code`${table.load}(${runs} * ${RADIX}u + digit)`;
  return code`
    let own = ${sums.entry('0u')};
    var keys = 0u;
    ${eachDigit} { keys += ${total}; }
    var smaller = ${sums.scan}(lane, array(keys), ${workgroupSize}u).before[0];
    ${eachDigit} {
      ${next}[digit] = smaller + ${table.load}(run * ${RADIX}u + digit);
      smaller += ${total};
    }`;
}

/**
 * Each tile is ordered in workgroup memory first, so that neighbouring invocations write neighbouring places. Only
 * tags are ordered, a digit above a position, so the memory needed does not depend on the size of a record.
 */
export function scatterKernel(args: ScatterArgs): Entry {
  const { keys, from, to, workgroupSize, chunks, subgroups } = args;
  const tile = tileLength(args);
  const add = fn('add')`(a: u32, b: u32) -> u32 { return a + b; }`;
  const sums = tileScan({ type: u32, op: add, workgroupSize, chunks: 1, subgroups });
  const { word, sortByNibble } = workgroupRank(workgroupSize, sums);
  const next = workgroupArray('next', u32, RADIX);
  const each = (statements: Part): Source => eachPosition(args, statements);
  const moveRecords = reorder(args, {
    records: from,
    locate: (position) => code`start + ${position}`,
    source: '(tags[k] & 0xffffu)',
    word,
    put: (record) => code`${to.store}(${next}[tags[k] >> 16u] + position, ${record});`,
  });
  const body = code`${beginScatter(args)}
    ${sums.begin}
    ${findPlaces(args, sums, next)}
    for (var start = first; start < end; start += ${tile}u) {
      let valid = min(end - start, ${tile}u);
      for (var position = lane; position < ${tile}u; position += ${workgroupSize}u) {
        // Positions past the end take the last digit, and so stay at the end.
        var digit = ${RADIX - 1}u;
        if (position < valid) { digit = ${digitOf(args, code`${keys.load}(start + position)`)}; }
        ${word('position')} = (digit << 16u) | position;
      }
      workgroupBarrier();
      for (var shift = 16u; ((chosen.y << 16u) >> shift) != 0u; shift += 4u) { ${sortByNibble}(lane, shift); }
      var tags: array<u32, ${chunks}>;
      var previous_digits: array<u32, ${chunks}>;
      // While the tile is written, each digit's next place is lowered by the position where that digit begins.
      ${each(code`tags[k] = ${word('position')};
        previous_digits[k] = ${word('max(position, 1u) - 1u')} >> 16u;
        if (previous_digits[k] != tags[k] >> 16u) { ${next}[tags[k] >> 16u] -= position; }`)}
      ${moveRecords}
      workgroupBarrier();
      ${each(code`if (previous_digits[k] != tags[k] >> 16u) { ${next}[previous_digits[k]] += position; }
        if (position + 1u == valid) { ${next}[tags[k] >> 16u] += valid; }`)}
    }`;
  return { name: 'radix_scatter', workgroupSize, subgroups, body };
}
