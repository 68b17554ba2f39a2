import { Call } from '../../src/call/call.js';
import { type Extent, Range } from '../../src/ranges/range.js';
import { type Compaction, compactKernel } from '../kernels/compact.js';
import type { Reduction } from '../kernels/reduction.js';
import { workgroupsOver } from '../kernels/tiles.js';
import type { Tiling } from '../tuning/tilings.js';
import { carryIntoTiles } from './scan.js';

/** `tally` counts the elements of `tested` that pass. */
export function compact(
  call: Call,
  tested: Range,
  extent: Extent,
  tally: Reduction,
  compaction: Compaction,
  tiling: Tiling,
): void {
  const args = carryIntoTiles(call, tested, extent, tally, tiling, [compaction.kept, compaction.rejected]);
  call.launch(compactKernel, { ...args, ...compaction }, workgroupsOver(extent, tiling), extent.length);
}
