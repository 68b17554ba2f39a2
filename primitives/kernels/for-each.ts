/** The element-wise kernel. It only moves elements: all computing is in the ranges. */
import type { Call } from '../../src/call/call.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { forEachTiling, type Tiling } from '../tuning/tilings.js';
import { tileIndex } from './chunks.js';
import { workgroupsOver } from './tiles.js';

export function launchForEach(call: Call, input: Range, output: Range, extent: Extent): void {
  const tiling = forEachTiling(
    call.runtime,
    input.type,
    extent.length,
    input.prefersQuads(false) && output.prefersQuads(true),
  );
  const workgroups = workgroupsOver(extent, tiling);
  const { cooperative, workgroupSize, width } = tiling;
  const chunks = cooperative ? tiling.chunks : uint('chunks_each', tiling.chunks);
  const args = { cooperative, workgroupSize, width, chunks, input, output, count: sizeOf(extent) };
  call.launch(cooperative ? cooperativeKernel : serialKernel, args, workgroups, extent.length);
}

interface Args extends Omit<Tiling, 'chunks' | 'subgroups'> {
  readonly input: Range;
  readonly output: Range;
  readonly count: Source;
  readonly chunks: Part;
}

function moveTail({ input, output }: Args): Source {
  return code`for (var i = count & ~3u; i < count; i++) {
    ${output.storeOwned}(i, ${input.load}(i));
  }`;
}

function serialKernel(args: Args): Entry {
  const { input, output, count, width, chunks, workgroupSize } = args;
  const [load, store] = width === 4 ? [input.loadQuad, output.storeQuad] : [input.load, output.store];
  const body = code`
    let count = ${count};
    let first = (${tileIndex(args)}) * ${chunks};
    let end = first + ${chunks};
    for (var chunk = first; chunk < min(end, count / ${width}u); chunk++) {
      ${store}(chunk, ${load}(chunk));
    }
    ${
      width === 4 &&
      code`if (first <= count / 4u && count / 4u < end) {
      ${moveTail(args)}
    }`
    }`;
  return { name: 'for_each_serial', workgroupSize, body };
}

function cooperativeKernel(args: Args): Entry {
  const { input, output, count, width, chunks, workgroupSize } = args;
  const move =
    width === 1
      ? code`if (chunk < count) { ${output.store}(chunk, ${input.load}(chunk)); }`
      : code`if (chunk < count / 4u) {
          ${output.storeQuad}(chunk, ${input.loadQuad}(chunk));
        } else if (chunk == count / 4u) {
          ${moveTail(args)}
        }`;
  const body = code`
    let count = ${count};
    for (var round = 0u; round < ${chunks}u; round++) {
      let chunk = (group * ${chunks}u + round) * ${workgroupSize}u + lane;
      ${move}
    }`;
  return { name: 'for_each', workgroupSize, body };
}
