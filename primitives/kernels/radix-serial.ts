/**
 * A radix pass for software adapters and the host. The table goes digit by digit, and within a digit run by run: scanned,
 * it says where each run's keys of each digit go.
 */
import { times } from '../../src/core/math.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code, list } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { keyOf, type Records, recordsOf } from './records.js';
import { RADIX, STAGED_RUN } from '../tuning/tilings.js';
import {
  beginCount,
  beginScatter,
  type CountArgs,
  digitOf,
  type PassArgs,
  type ScatterArgs,
} from './radix-pass.js';

export function serialCountKernel(args: CountArgs): Entry {
  const body = code`${beginCount(args)}
    var counts: array<u32, ${RADIX}>;
    ${visitRun(args, recordsOf(args.keys), (_, digit) => code`counts[${digit}]++;`)}
    ${eachDigit(args, code`${args.table.store}(cell, counts[digit]);`)}`;
  return { name: 'radix_count_serial', workgroupSize: args.workgroupSize, body };
}

export function serialScatterKernel(args: ScatterArgs & { readonly staged: boolean }): Entry {
  const body = [beginScatter(args), args.staged ? scatterStaged(args) : scatterDirect(args)];
  return { name: 'radix_scatter_serial', workgroupSize: args.workgroupSize, body };
}

/**
 * Statements that run `visit` on each record of the run, in order, with its digit. The digits of a quad are found
 * together, and masked so that a compiler can see that they need no bounds check.
 */
function visitRun(args: PassArgs, records: Records, visit: (record: Part, digit: Part) => Part): Source {
  const digit = (record: string): Source => digitOf(args, keyOf(records, record));
  return code`for (var quad = first / 4u; quad < end / 4u; quad++) {
      let items = ${records.whole.loadQuad}(quad);
      let digits = vec4u(${list(times(4, (k) => code`${digit(`items[${k}]`)} & ${RADIX - 1}u`))});
      ${times(4, (k) => visit(`items[${k}]`, `digits[${k}]`))}
    }
    for (var i = max(first, end & ~3u); i < end; i++) {
      let item = ${records.whole.load}(i);
      ${visit('item', digit('item'))}
    }`;
}

/** Runs `statements` for each `digit`, whose place in the table is `cell`. */
function eachDigit({ runs }: PassArgs, statements: Part): Source {
  return code`for (var digit = 0u; digit < ${RADIX}u; digit++) {
    let cell = digit * ${runs} + run;
    ${statements}
  }`;
}

/** Statements that run `put` on each record of the run, with the `place` that `next` holds for its digit. */
function placeRecords(args: ScatterArgs, put: (record: Part) => Part): Source {
  return visitRun(
    args,
    { keys: args.keys, whole: args.from },
    (record, digit) => code`{
    let digit = ${digit};
    let place = next[digit];
    next[digit] = place + 1u;
    ${put(record)}
  }`,
  );
}

function scatterDirect(args: ScatterArgs): Source {
  return code`
    var next: array<u32, ${RADIX}>;
    ${eachDigit(args, code`next[digit] = ${args.table.load}(cell);`)}
    ${placeRecords(args, (record) => code`${args.to.store}(place, ${record});`)}`;
}

/** The run is ordered in cache first, so that main memory is written a digit's records at a time. */
function scatterStaged(args: ScatterArgs): Source {
  const { table, from, to } = args;
  const staged = (position: string): string => `staged[(${position}) % ${STAGED_RUN}u]`;
  return code`
    var next: array<u32, ${RADIX}>;
    var staged: array<${from.type}, ${STAGED_RUN}>;
    var position = 0u;
    // The next cell is where these records end. That is not so for the last digit, whose number is not needed.
    ${eachDigit(
      args,
      code`next[digit] = position;
      position += ${table.load}(cell + 1u) - ${table.load}(cell);`,
    )}
    ${placeRecords(args, (record) => code`${staged('place')} = ${record};`)}
    position = 0u;
    ${eachDigit(
      args,
      code`let offset = ${table.load}(cell) - position;
      let stop = next[digit];
      for (; position + 4u <= stop; position += 4u) {
        let items = array(${list(times(4, (k) => staged(`position + ${k}u`)))});
        ${times(4, (k) => code`${to.store}(offset + position + ${k}u, items[${k}]);`)}
      }
      for (; position < stop; position++) { ${to.store}(offset + position, ${staged('position')}); }`,
    )}`;
}
