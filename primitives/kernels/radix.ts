/** One stable pass of a radix sort: count each run's digits, scan the counts, and scatter. */
import type { Call } from '../../src/call.js';
import { plus } from '../../src/functors/arithmetic.js';
import { ceilDiv } from '../../src/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import type { Entry } from '../../src/wgsl/builder.js';
import { code, fn } from '../../src/wgsl/code.js';
import { uint } from '../../src/wgsl/parameter.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { keyOf, type Records } from '../records.js';
import { reductionOf } from '../reduction.js';
import { RADIX, radixTiling, tileLength, type Tiling, workgroupsFor } from '../tuning.js';
import { workgroupCounters } from '../workgroup/counters.js';
import { workgroupRank } from '../workgroup/rank.js';
import { tileIndex, visitRun } from './chunks.js';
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
    call.launch(scatterKernel, { ...args, from: from.whole, to: to.whole }, workgroups);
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
}

const note = ({ runs }: Args, k: number): Source => code`${RADIX}u * ${runs} + ${k}u`;

const digitOf = ({ readDigit }: Args, key: Part): Source => code`${readDigit}(${key}, chosen)`;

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
      ${visitRun(keys, (key) => code`counts[${digitOf(args, key)}]++;`)}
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
    ${cooperative ? scatterTogether(args) : scatterAlone(args)}`;
  return { name: cooperative ? 'radix_scatter' : 'radix_scatter_serial', workgroupSize, body };
}

function scatterAlone(args: ScatterArgs): Source {
  const { keys, table, from, to } = args;
  const place = (record: Part): Source => code`{
    let digit = ${digitOf(args, keyOf({ keys, whole: from }, record))};
    let place = next[digit];
    next[digit] = place + 1u;
    ${to.store}(place, ${record});
  }`;
  return code`
    var next: array<u32, ${RADIX}>;
    ${eachDigit(args, code`next[digit] = ${table.load}(cell);`)}
    ${visitRun(from, place)}`;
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
