import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, pieceLength } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import type { Extent, Reach } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { eachIndex } from '../kernels/each-index.js';

/**
 * `eachIndex` for ranges of any size. `reach` lists the elements that the indices `first` up to `end` load and store, so
 * that each launch binds only their pages.
 */
export function forEachIndex(
  call: Call,
  extent: Extent,
  statements: Part,
  reach: (first: number, end: number) => readonly Reach[],
  elementsEach = 1,
): void {
  const work = new Computed('results', u32, extent, { store: statements, reach });
  const size = pieceLength(call, work, [work]);
  if (!size) eachIndex(call, work, code`${work.store}(i, 0u);`, elementsEach);
  else
    eachPiece(call, work, size, (cut, piece) => {
      eachIndex(call, piece, code`${cut(work).store}(i, 0u);`, elementsEach);
    });
}
