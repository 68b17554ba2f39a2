/** A radix pass for GPUs that needs no look-back. The table has a row for each strip, which a workgroup reads or writes whole, and a last row of totals. */
import type { Entry } from '../../src/codegen/builder.js';
import { ceilDivide, code } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { histogramCopies, RADIX, tileLength } from '../tuning/tilings.js';
import { workgroupHistogram } from '../workgroup/histogram.js';
import {
  type CountArgs,
  type ScatterArgs,
  storeTrailer,
  stripToCount,
  stripToScatter,
} from './radix-pass.js';
import { eachDigit, radixTile } from './radix-tile.js';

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
    ${eachDigit(args, (digit) => code`${table.store}(strip.index * ${RADIX}u + ${digit}, ${counts.total}(${digit}));`)}`;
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

export function scatterKernel(args: ScatterArgs): Entry {
  const { table, strips, workgroupSize, subgroups } = args;
  const tile = radixTile(args);
  const body = code`
    let strip = ${stripToScatter(args)};
    if (strip.is_skipped) { return; }
    let field = strip.field;
    ${tile.setUp}
    ${eachDigit(args, (digit) => code`${tile.places}[${digit}] = ${table.load}(strip.index * ${RADIX}u + ${digit});`)}
    ${tile.addSmaller((digit) => code`${table.load}(${strips} * ${RADIX}u + ${digit})`)}
    for (var first = strip.first; first < strip.end; first += ${tileLength(args)}u) {
      let valid = min(strip.end - first, ${tileLength(args)}u);
      ${tile.move({})}
      workgroupBarrier();
      ${eachDigit(args, tile.reset)}
    }`;
  return { name: 'radix_scatter', workgroupSize, subgroups, body };
}
