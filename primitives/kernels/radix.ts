/** One stable pass of a radix sort: count each run's digits, scan the counts, and scatter. */
import type { Call } from '../../src/call.js';
import { plus } from '../../src/functors/arithmetic.js';
import { ceilDiv, times } from '../../src/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Entry } from '../../src/wgsl/builder.js';
import { code, fn, list } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { keyOf, type Records, recordsOf } from '../records.js';
import { reductionOf } from '../reduction.js';
import {
  RADIX,
  radixTiling,
  STAGED_RUN,
  stagesRuns,
  tileLength,
  type Tiling,
  workgroupsFor,
} from '../tuning.js';
import { workgroupCounters } from '../workgroup/counters.js';
import { workgroupRank } from '../workgroup/rank.js';
import { tileIndex } from './chunks.js';
import { scanInto } from './scan.js';

/** After the counts, the table holds the pass's shift and mask and the number of keys, which saves the scatter two bindings. */
const NOTES = 3;

/**
 * Returns a function that moves records into the order of `digit`, a `vec2u` that `readDigit` takes after a key. If
 * the digit's mask turns out to be 0, every kernel of the pass exits at once and nothing moves.
 */
export function radixPasses(
  call: Call,
  extent: Extent,
  readDigit: Source,
): (from: Records, to: Records, digit: Source) => void {
  const { run, ...tiling } = radixTiling(call.runtime, u32, extent.length);
  const runs = Math.max(1, ceilDiv(extent.length, run));
  const workgroups = workgroupsFor(tiling, runs);
  // Digit by digit, and within a digit run by run: scanned, it says where each run's keys of each digit go.
  const cells = RADIX * runs;
  const table = call.scratch(u32, cells + NOTES);
  const sum = reductionOf(call.name, u32, { op: plus });
  const shared = { ...tiling, readDigit, table, run: uint('run', run), runs: uint('runs', runs) };
  return (from, to, digit) => {
    const args = { ...shared, keys: from.keys };
    call.launch(countKernel, { ...args, digit, count: sizeOf(extent) }, workgroups);
    const counted = {
      length: cells,
      deviceLength: code`select(0u, ${uint('cells', cells)}, ${digit}.y != 0u)`,
    };
    scanInto(call, table, counted, sum, table, 'exclusive');
    const staged = stagesRuns(call.runtime, extent.length, from.whole.type);
    call.launch(scatterKernel, { ...args, from: from.whole, to: to.whole, staged }, workgroups);
  };
}

interface Args extends Tiling {
  readonly keys: Range;
  readonly readDigit: Source;
  readonly table: Range;
  readonly run: Source;
  readonly runs: Source;
}

interface CountArgs extends Args {
  readonly digit: Source;
  readonly count: Source;
}

interface ScatterArgs extends Args {
  readonly from: Range;
  readonly to: Range;
  readonly staged: boolean;
}

const note = ({ runs }: Args, k: number): Source => code`${RADIX}u * ${runs} + ${k}u`;

const digitOf = ({ readDigit }: Args, key: Part): Source => code`${readDigit}(${key}, chosen)`;

/**
 * Statements that run `visit` on each record of the run, in order, with its digit. The digits of a quad are found
 * together, and masked so that a compiler can see that they need no bounds check.
 */
function visitRun(args: Args, records: Records, visit: (record: Part, digit: Part) => Part): Source {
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

/** Statements that follow the definitions of `chosen`, the pass's digit, and `count`. */
function locateRun(args: Args): Source {
  return code`
    let run = ${tileIndex(args)};
    if (run >= ${args.runs} || chosen.y == 0u) { return; }
    let first = run * ${args.run};
    let end = min(first + ${args.run}, count);`;
}

/** Runs `statements` for each `digit`, whose place in the table is `cell`. A workgroup shares the digits out. */
function eachDigit({ cooperative, workgroupSize, runs }: Args, statements: Part): Source {
  return code`for (var digit = ${cooperative ? 'lane' : '0u'}; digit < ${RADIX}u; digit += ${cooperative ? workgroupSize : 1}u) {
    let cell = digit * ${runs} + run;
    ${statements}
  }`;
}

function countKernel(args: CountArgs): Entry {
  const { keys, table, cooperative, workgroupSize } = args;
  const counts = workgroupCounters('counts', RADIX);
  const tally = cooperative
    ? code`
      for (var i = first + lane; i < end; i += ${workgroupSize}u) {
        atomicAdd(&${counts}[${digitOf(args, code`${keys.load}(i)`)}], 1u);
      }
      workgroupBarrier();
      ${eachDigit(args, code`${table.store}(cell, atomicLoad(&${counts}[digit]));`)}`
    : code`
      var counts: array<u32, ${RADIX}>;
      ${visitRun(args, recordsOf(keys), (_, digit) => code`counts[${digit}]++;`)}
      ${eachDigit(args, code`${table.store}(cell, counts[digit]);`)}`;
  const body = code`
    let chosen = ${args.digit};
    let count = ${args.count};
    if (group == 0u && lane == 0u) {
      ${['chosen.x', 'chosen.y', 'count'].map((value, k) => code`${table.store}(${note(args, k)}, ${value});`)}
    }
    ${locateRun(args)}
    ${tally}`;
  return { name: cooperative ? 'radix_count' : 'radix_count_serial', workgroupSize, body };
}

function scatterKernel(args: ScatterArgs): Entry {
  const { cooperative, workgroupSize } = args;
  const noted = (k: number): Source => code`${args.table.load}(${note(args, k)})`;
  const body = code`
    let chosen = vec2u(${noted(0)}, ${noted(1)});
    let count = ${noted(2)};
    ${locateRun(args)}
    ${cooperative ? scatterTogether(args) : args.staged ? scatterStaged(args) : scatterAlone(args)}`;
  return { name: cooperative ? 'radix_scatter' : 'radix_scatter_serial', workgroupSize, body };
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

function scatterAlone(args: ScatterArgs): Source {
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

/**
 * Each tile is ordered in workgroup memory first, so that neighbouring invocations write neighbouring places. Only
 * tags are ordered, a digit above an index, so the memory needed does not depend on the size of a record.
 */
function scatterTogether(args: ScatterArgs): Source {
  const { keys, table, from, to, workgroupSize } = args;
  const tile = tileLength(args);
  const tags = workgroupRank(workgroupSize);
  const next = workgroupArray('next', u32, RADIX);
  const digitAt = fn('digit_at')`(position: u32) -> u32 { return ${tags.entry('position')} >> 16u; }`;
  const eachPosition = (statements: Part): Source => code`
    for (var position = lane; position < valid; position += ${workgroupSize}u) {
      let digit = ${digitAt}(position);
      ${statements}
    }
    workgroupBarrier();`;
  return code`
    ${eachDigit(args, code`${next}[digit] = ${table.load}(cell);`)}
    for (var start = first; start < end; start += ${tile}u) {
      let valid = min(end - start, ${tile}u);
      for (var position = lane; position < ${tile}u; position += ${workgroupSize}u) {
        // Positions past the end take the last digit, and so stay at the end.
        var digit = ${RADIX - 1}u;
        if (position < valid) { digit = ${digitOf(args, code`${keys.load}(start + position)`)}; }
        ${tags.entry('position')} = (digit << 16u) | position;
      }
      workgroupBarrier();
      for (var shift = 16u; ((chosen.y << 16u) >> shift) != 0u; shift += 4u) { ${tags.sortByNibble}(lane, shift); }
      // While the tile is written, each digit's next place is lowered by the position where that digit begins.
      ${eachPosition(code`if (position == 0u || ${digitAt}(position - 1u) != digit) { ${next}[digit] -= position; }`)}
      ${eachPosition(code`${to.store}(${next}[digit] + position, ${from.load}(start + (${tags.entry('position')} & 0xffffu)));`)}
      ${eachPosition(code`if (position + 1u == valid || ${digitAt}(position + 1u) != digit) { ${next}[digit] += position + 1u; }`)}
    }`;
}
