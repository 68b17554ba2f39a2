/** Compaction for GPUs. A tile's elements are packed in workgroup memory first, so that they are stored in whole sectors. */
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tileLength } from '../tuning/tilings.js';
import { type TileArgs, tileSteps } from './tile-prefix.js';

export interface Compaction {
  /** What is moved, as bits, unless it is the tested elements themselves. Only what is stored is loaded. */
  readonly elements: Range | undefined;
  readonly kept: Range;
  readonly keptRoom: Source;
  readonly rejected: Range | undefined;
  readonly rejectedRoom: Source;
  /** `fn(kept: u32)`. It is called once with how many elements were kept, unless there are none to test. */
  readonly finish: Source;
}

export function compactKernel(args: TileArgs & Compaction): Entry {
  const { elements, kept, rejected, workgroupSize, subgroups } = args;
  const { type } = elements ?? args.input;
  const { begin, carry, eachPacket } = tileSteps(args);

  // An array for each word of an element keeps neighbouring lanes on neighbouring banks.
  const packed = times(wordsOf(type), () => workgroupArray('packed', u32, tileLength(args)));
  const pack = fn('pack')`(slot: u32, element: ${type}) {
    ${type.traits.encode('element').map((word, w) => code`${packed[w]}[slot] = ${word};`)}
  }`;
  const storePacked = (output: Range, room: Source): Source =>
    fn('store_packed')`(lane: u32, slot: u32, length: u32, start: u32) {
      // Lanes keep in step with the output's sectors, wherever the tile's elements start.
      for (var i = (start & ~31u) + lane; i < min(start + length, ${room}); i += ${workgroupSize}u) {
        if (i >= start) { ${output.store}(i, ${type.traits.decode(packed.map((words) => code`${words}[slot + i - start]`))}); }
      }
    }`;

  const body = code`
    ${begin}
    let passed = own.scanned.total;
    let passed_earlier = ${carry}.value;
    ${eachPacket(({ round, packet }) => {
      const element = elements ? code`${elements.load}(first + ${packet})` : `own.items[${round}][0]`;
      return code`let passes = own.totals[${round}] != 0u;
        let before = own.scanned.before[${round}];
        ${
          rejected
            ? code`${pack}(select(passed + ${packet} - before, before, passes), ${element});`
            : code`if (passes) { ${pack}(before, ${element}); }`
        }`;
    })}
    workgroupBarrier();
    ${storePacked(kept, args.keptRoom)}(lane, 0u, passed, passed_earlier);
    ${rejected && code`${storePacked(rejected, args.rejectedRoom)}(lane, passed, length - passed, first - passed_earlier);`}
    if (lane == 0u && first + length == count) { ${args.finish}(passed_earlier + passed); }`;
  return { name: 'compact', workgroupSize, subgroups, body };
}
