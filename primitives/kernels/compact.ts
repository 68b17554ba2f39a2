/** Compaction for GPUs. A tile's elements are packed in workgroup memory first, so that they are stored in whole sectors. */
import type { Entry } from '../../src/codegen/builder.js';
import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tileLength } from '../tuning/tilings.js';
import { beginTogether, type TileArgs } from './scan-tiles.js';

export interface Compaction {
  /** What is moved, as bits, unless it is the tested elements themselves. Only what is stored is loaded. */
  readonly elements: Range | undefined;
  readonly kept: Range;
  readonly keptRoom: Source;
  readonly rejected: Range | undefined;
  readonly rejectedRoom: Source;
  /** Statements that run once, unless there are no elements, with how many were kept as `through`. */
  readonly finish: Source;
}

export function compactKernel(args: TileArgs & Compaction): Entry {
  const { elements, kept, rejected, workgroupSize, subgroups } = args;
  const { type } = elements ?? args.input;
  const tile = tileLength(args);
  const { begin, eachChunk } = beginTogether(args);
  // An array for each word of an element keeps neighbouring lanes on neighbouring banks.
  const packed = times(wordsOf(type), () => workgroupArray('packed', u32, tile));
  const pack = code`let element = ${elements ? code`${elements.load}(first + chunk)` : 'own.items[round][0]'};
    let before = own.scanned.before[round];
    let slot = select(passed + chunk - before, before, passes);
    ${type.traits.encode('element').map((word, w) => code`${packed[w]}[slot] = ${word};`)}`;
  const drain = (output: Range, room: Source, slot: string, place: string, length: string): Part => code`{
    let start = ${place};
    // Lanes keep in step with the output's sectors, wherever the tile's elements start.
    for (var i = (start & ~31u) + lane; i < min(start + ${length}, ${room}); i += ${workgroupSize}u) {
      if (i >= start) { ${output.store}(i, ${type.traits.decode(packed.map((words) => code`${words}[${slot} + i - start]`))}); }
    }
  }`;
  const body = code`${begin}
    let passed = own.scanned.total;
    ${eachChunk(code`let passes = own.totals[round] != 0u;
      ${rejected ? pack : code`if (passes) {\n${pack}\n}`}`)}
    workgroupBarrier();
    ${drain(kept, args.keptRoom, '0u', 'carry', 'passed')}
    ${rejected && drain(rejected, args.rejectedRoom, 'passed', 'first - carry', 'end - first - passed')}
    if (lane == 0u && end == count) {
      let through = carry + passed;
      ${args.finish}
    }`;
  return { name: 'compact', workgroupSize, subgroups, body };
}
