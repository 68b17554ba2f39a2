import type { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { uint } from '../../src/codegen/parameter.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { forEachKernel, serialForEachKernel } from '../kernels/for-each.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { forEachTiling } from '../tuning/tilings.js';
import { byWords } from './by-words.js';

/** `output[i] = input[i]` for each `i` within `extent`. */
export function moveElements(call: Call, input: Range, output: Range, extent: Extent): void {
  for (const [from, to, length] of byWords(input, output, extent) ?? [[input, output, extent]]) {
    const size = pieceLength(call, length, [from, to]);
    if (!size) launchForEach(call, from, to, length);
    else
      eachPiece(call, length, size, (cut, piece) => {
        launchForEach(call, cut(from), cut(to), piece);
      });
  }
}

function launchForEach(call: Call, input: Range, output: Range, extent: Extent): void {
  const quads = input.prefersQuads(false) && output.prefersQuads(true);
  const tiling = forEachTiling(call.runtime, input.type, extent.length, quads);
  const { cooperative, workgroupSize, width } = tiling;
  const rounds = cooperative ? tiling.rounds : uint('rounds', tiling.rounds);
  const args = { cooperative, workgroupSize, width, rounds, input, output, count: sizeOf(extent) };
  const kernel = cooperative ? forEachKernel : serialForEachKernel;
  call.launch(kernel, args, workgroupsOver(extent, tiling), extent.length);
}
