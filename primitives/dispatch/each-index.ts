import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { type Extent, type Reach, sizeOf } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { eachIndexKernel } from '../kernels/each-index.js';
import { tilesOf } from '../kernels/tiles.js';
import { eachIndexTiling } from '../tuning/tilings.js';

/** Runs `statements`, which may `return`, for each `i` within `extent`. Neighbouring invocations take neighbouring `i`. */
export function eachIndex(call: Call, extent: Extent, statements: Part): void {
  const { workgroupSize, rounds } = eachIndexTiling(call.runtime, extent.length);
  const visit = fn('visit')`(i: u32) {
    ${statements}
  }`;
  const args = { workgroupSize, visit, count: sizeOf(extent), each: uint('each', workgroupSize * rounds) };
  call.launch(eachIndexKernel, args, tilesOf(extent, workgroupSize * rounds), extent.length);
}

/** An expression that loads the value of another, which is worked out once, now. */
export function precompute(call: Call, type: ElementType, expression: Part): Source {
  const cell = call.scratch(type, 1);
  eachIndex(call, cell, code`${cell.store}(0u, ${expression});`);
  return code`${cell.load}(0u)`;
}

/**
 * `eachIndex` for ranges of any size. `reach` lists the elements that the indices `first` up to `end` load and store, so
 * that each launch binds only their pages.
 */
export function forEachIndex(
  call: Call,
  length: number,
  statements: Part,
  reach: (first: number, end: number) => readonly Reach[],
): void {
  const work = new Computed('results', u32, { length }, { store: statements, reach });
  const size = pieceLength(call, work, [work]);
  if (!size) eachIndex(call, work, code`${work.store}(i, 0u);`);
  else
    eachPiece(call, work, size, (cut, piece) => {
      eachIndex(call, piece, code`${cut(work).store}(i, 0u);`);
    });
}
