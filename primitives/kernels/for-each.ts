/** The element-wise kernel. It only moves elements: all computing is in the ranges. */
import type { Entry } from '../../src/codegen/builder.js';
import { code } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import type { Tiling } from '../tuning/tilings.js';
import { tileIndex } from './tiles.js';

interface ForEachArgs extends Omit<Tiling, 'rounds' | 'subgroups'> {
  readonly input: Range;
  readonly output: Range;
  readonly count: Source;
  readonly rounds: Part;
}

/** Moves the elements after the last whole quad. */
function moveTail({ input, output }: ForEachArgs, count: string): Source {
  return code`for (var i = ${count} & ~3u; i < ${count}; i++) {
    ${output.storeOwned}(i, ${input.load}(i));
  }`;
}

export function serialForEachKernel(args: ForEachArgs): Entry {
  const { input, output, count, width, rounds, workgroupSize } = args;
  const [load, store] = width === 4 ? [input.loadQuad, output.storeQuad] : [input.load, output.store];
  const tail = code`if (first <= count / 4u && count / 4u < end) {
    ${moveTail(args, 'count')}
  }`;
  const body = code`
    let count = ${count};
    let first = ${tileIndex(args)} * ${rounds};
    let end = first + ${rounds};
    for (var packet = first; packet < min(end, count / ${width}u); packet++) {
      ${store}(packet, ${load}(packet));
    }
    ${width === 4 && tail}`;
  return { name: 'for_each_serial', workgroupSize, body };
}

export function forEachKernel(args: ForEachArgs): Entry {
  const { input, output, count, width, rounds, workgroupSize } = args;
  const move =
    width === 1
      ? code`if (packet < count) { ${output.store}(packet, ${input.load}(packet)); }`
      : code`if (packet < count / 4u) {
          ${output.storeQuad}(packet, ${input.loadQuad}(packet));
        } else if (packet == count / 4u) {
          ${moveTail(args, 'count')}
        }`;
  const body = code`
    let count = ${count};
    for (var round = 0u; round < ${rounds}u; round++) {
      let packet = (group * ${rounds}u + round) * ${workgroupSize}u + lane;
      ${move}
    }`;
  return { name: 'for_each', workgroupSize, body };
}
