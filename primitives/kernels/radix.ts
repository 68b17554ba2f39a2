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
import { workgroupRank } from '../workgroup/rank.js';
import { tileIndex, visitRun } from './chunks.js';
import { scanInto } from './scan.js';

/** Returns a function that moves records into the order of `digit`, an `fn(key) -> u32` below `RADIX`. */
export function radixPasses(call: Call, extent: Extent): (from: Records, to: Records, digit: Source) => void {
  const { run, ...tiling } = radixTiling(call.runtime, u32, extent.length);
  const runs = Math.max(1, ceilDiv(extent.length, run));
  const workgroups = workgroupsFor(tiling, runs);
  // Digit by digit, and within a digit run by run: scanned, it says where each run's keys of each digit go.
  const table = call.scratch(u32, RADIX * runs);
  const sum = reductionOf(call.name, u32, { op: plus });
  return (from, to, digit) => {
    const args = {
      ...tiling,
      keys: from.keys,
      digit,
      table,
      count: sizeOf(extent),
      run: uint('run', run),
      runs: uint('runs', runs),
    };
    call.launch(countKernel, args, workgroups);
    scanInto(call, table, table, sum, table, 'exclusive');
    call.launch(scatterKernel, { ...args, from: from.whole, to: to.whole }, workgroups);
  };
}

interface CountArgs extends Tiling {
  readonly keys: Range;
  readonly digit: Source;
  readonly table: Range;
  readonly count: Source;
  readonly run: Source;
  readonly runs: Source;
}

interface ScatterArgs extends CountArgs {
  readonly from: Range;
  readonly to: Range;
}

function locateRun(args: CountArgs): Source {
  return code`
    let run = ${tileIndex(args)};
    if (run >= ${args.runs}) { return; }
    let first = run * ${args.run};
    let end = min(first + ${args.run}, ${args.count});`;
}

/** Runs `statements` for each `digit`, whose place in the table is `cell`. A workgroup shares the digits out. */
function eachDigit({ cooperative, workgroupSize, runs }: CountArgs, statements: Part): Source {
  return code`for (var digit = ${cooperative ? 'lane' : '0u'}; digit < ${RADIX}u; digit += ${cooperative ? workgroupSize : 1}u) {
    let cell = digit * ${runs} + run;
    ${statements}
  }`;
}

function countKernel(args: CountArgs): Entry {
  const { keys, digit, table, cooperative, workgroupSize } = args;
  const counts: Source = {
    parts: () => [],
    emit: (out) => out.workgroup('counts', `array<atomic<u32>, ${RADIX}>`, 4 * RADIX),
  };
  const body = cooperative
    ? code`${locateRun(args)}
      for (var i = first + lane; i < end; i += ${workgroupSize}u) {
        atomicAdd(&${counts}[${digit}(${keys.load}(i))], 1u);
      }
      workgroupBarrier();
      ${eachDigit(args, code`${table.store}(cell, atomicLoad(&${counts}[digit]));`)}`
    : code`${locateRun(args)}
      var counts: array<u32, ${RADIX}>;
      ${visitRun(keys, (key) => code`counts[${digit}(${key})]++;`)}
      ${eachDigit(args, code`${table.store}(cell, counts[digit]);`)}`;
  return { name: cooperative ? 'radix_count' : 'radix_count_serial', workgroupSize, body };
}

function scatterKernel(args: ScatterArgs): Entry {
  const { cooperative, workgroupSize } = args;
  const body = [locateRun(args), cooperative ? scatterTogether(args) : scatterAlone(args)];
  return { name: cooperative ? 'radix_scatter' : 'radix_scatter_serial', workgroupSize, body };
}

function scatterAlone(args: ScatterArgs): Source {
  const { keys, digit, table, from, to } = args;
  const place = (record: Part): Source => code`{
    let digit = ${digit}(${keyOf({ keys, whole: from }, record)});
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
  const { keys, digit, table, from, to, workgroupSize } = args;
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
        if (position < valid) { digit = ${digit}(${keys.load}(start + position)); }
        ${tags.entry('position')} = (digit << 16u) | position;
      }
      workgroupBarrier();
      for (var shift = 16u; shift < 24u; shift += 4u) { ${tags.sortByNibble}(lane, shift); }
      // While the tile is written, each digit's next place is lowered by the position where that digit begins.
      ${eachPosition(code`if (position == 0u || ${digitAt}(position - 1u) != digit) { ${next}[digit] -= position; }`)}
      ${eachPosition(code`${to.store}(${next}[digit] + position, ${from.load}(start + (${tags.entry('position')} & 0xffffu)));`)}
      ${eachPosition(code`if (position + 1u == valid || ${digitAt}(position + 1u) != digit) { ${next}[digit] += position + 1u; }`)}
    }`;
}
