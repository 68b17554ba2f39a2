/**
 * A radix pass for software adapters and the host. The table goes digit by digit, and within a digit strip by strip, so
 * one scan of it says where each strip's keys of each digit go.
 */
import type { Entry } from '../../src/codegen/builder.js';
import { code, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import { RADIX, STAGED_STRIP } from '../tuning/tilings.js';
import {
  type CountArgs,
  type PassArgs,
  type ScatterArgs,
  storeTrailer,
  stripToCount,
  stripToScatter,
} from './radix-pass.js';
import { keyOf, type Records, recordsOf } from './records.js';

export function serialCountKernel(args: CountArgs): Entry {
  const { keys, table, workgroupSize } = args;
  const body = code`
    ${storeTrailer(args)}
    let strip = ${stripToCount(args)};
    if (strip.is_skipped) { return; }
    var counts: array<u32, ${RADIX}>;
    ${eachRecord(args, 'strip', recordsOf(keys), (_, digit) => code`counts[${digit}]++;`)}
    ${eachDigit(args, 'strip', (digit, cell) => code`${table.store}(${cell}, counts[${digit}]);`)}`;
  return { name: 'radix_count_serial', workgroupSize, body };
}

export function serialScatterKernel(args: ScatterArgs): Entry {
  const { table, to, workgroupSize } = args;
  const body = code`
    let strip = ${stripToScatter(args)};
    if (strip.is_skipped) { return; }
    var offsets: array<u32, ${RADIX}>;
    ${eachDigit(args, 'strip', (digit, cell) => code`offsets[${digit}] = ${table.load}(${cell});`)}
    ${placeRecords(args, 'strip', 'offsets', (record, place) => code`${to.store}(${place}, ${record});`)}`;
  return { name: 'radix_scatter_serial', workgroupSize, body };
}

/** The strip is ordered in cache first, so that main memory is written one digit's records at a time. */
export function stagedScatterKernel(args: ScatterArgs): Entry {
  const { table, from, to, workgroupSize } = args;
  const staged = (position: string): string => `staged[(${position}) % ${STAGED_STRIP}u]`;
  const body = code`
    let strip = ${stripToScatter(args)};
    if (strip.is_skipped) { return; }
    var offsets: array<u32, ${RADIX}>;
    var staged: array<${from.type}, ${STAGED_STRIP}>;
    var position = 0u;
    // A digit's records end where those of the next cell begin. That is not so for the last digit, whose end is not needed.
    ${eachDigit(
      args,
      'strip',
      (digit, cell) => code`offsets[${digit}] = position;
        position += ${table.load}(${cell} + 1u) - ${table.load}(${cell});`,
    )}
    ${placeRecords(args, 'strip', 'offsets', (record, place) => code`${staged(place)} = ${record};`)}
    position = 0u;
    ${eachDigit(
      args,
      'strip',
      (digit, cell) => code`let shift = ${table.load}(${cell}) - position;
        let stop = offsets[${digit}];
        for (; position + 4u <= stop; position += 4u) {
          let items = array(${list(times(4, (k) => staged(k > 0 ? `position + ${k}u` : 'position')))});
          ${times(4, (k) => code`${to.store}(shift + position + ${k}u, items[${k}]);`)}
        }
        for (; position < stop; position++) { ${to.store}(shift + position, ${staged('position')}); }`,
    )}`;
  return { name: 'radix_scatter_serial', workgroupSize, body };
}

/**
 * Runs `visit` on each record of a `Strip`, in order, with its digit. The digits of a quad are found together, and masked
 * so that a compiler can see that they need no bounds check.
 */
function eachRecord(
  { readDigit }: PassArgs,
  strip: string,
  records: Records,
  visit: (record: Part, digit: Part) => Part,
): Source {
  const digitOf = (record: string): Source => code`${readDigit}(${keyOf(records, record)}, ${strip}.field)`;
  return code`for (var quad = ${strip}.first / 4u; quad < ${strip}.end / 4u; quad++) {
      let items = ${records.whole.loadQuad}(quad);
      let digits = vec4u(${list(times(4, (k) => code`${digitOf(`items[${k}]`)} & ${RADIX - 1}u`))});
      ${times(4, (k) => visit(`items[${k}]`, `digits[${k}]`))}
    }
    for (var i = max(${strip}.first, ${strip}.end & ~3u); i < ${strip}.end; i++) {
      let item = ${records.whole.load}(i);
      ${visit('item', digitOf('item'))}
    }`;
}

/** Runs `visit` for each digit, with the cell of the table that a `Strip` has for it. */
function eachDigit(
  { strips }: PassArgs,
  strip: string,
  visit: (digit: string, cell: string) => Part,
): Source {
  return code`for (var digit = 0u; digit < ${RADIX}u; digit++) {
    let cell = digit * ${strips} + ${strip}.index;
    ${visit('digit', 'cell')}
  }`;
}

/** Runs `store` on each record of a `Strip`, with the place that the array `offsets` holds for its digit, and advances that. */
function placeRecords(
  args: ScatterArgs,
  strip: string,
  offsets: string,
  store: (record: Part, place: string) => Part,
): Source {
  return eachRecord(
    args,
    strip,
    { keys: args.keys, whole: args.from },
    (record, digit) => code`{
      let digit = ${digit};
      let place = ${offsets}[digit];
      ${offsets}[digit] = place + 1u;
      ${store(record, 'place')}
    }`,
  );
}
