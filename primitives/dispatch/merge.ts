/** Merges of sorted runs, and the merge sort. `before` is an `fn(a: Key, b: Key) -> bool`. */
import type { Call } from '../../src/call/call.js';
import { ceilDivide, code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { eachIndex } from '../kernels/each-index.js';
import { pathSearch } from '../kernels/merge-path.js';
import { type MergeArgs, mergeKernel, serialMergeKernel, tileSortKernel } from '../kernels/merge.js';
import type { DoubleBuffer, Records } from '../kernels/records.js';
import { mergeTiling, tileLength, type Tiling, workgroupsFor } from '../tuning/tilings.js';
import { moveElements } from './for-each.js';

export class Merger {
  /** The length of the runs that `sortTiles` leaves sorted. */
  readonly sortedRun: number;
  private readonly tiling: Tiling;
  private readonly tiles: number;
  private splits?: Range;

  constructor(
    private readonly call: Call,
    private readonly extent: Extent,
    keys: Range,
    private readonly before: Source,
    { sortsTiles = false } = {},
  ) {
    this.tiling = mergeTiling(call.runtime, keys.type, sortsTiles);
    this.tiles = ceilDiv(extent.length, tileLength(this.tiling));
    this.sortedRun = this.tiling.cooperative ? tileLength(this.tiling) : 2;
  }

  /** Only for a merger that `sortsTiles`. */
  sortTiles(from: Records, to: Range): void {
    if (this.tiling.cooperative) this.call.launch(tileSortKernel, this.args(from, to), this.tiles);
    else this.mergePairs(from, to, uint('width', 1), uint('span', 2));
  }

  /** Each `span` records are a sorted run of `width`, then another. `span` is a multiple of `sortedRun`, or covers all. */
  mergePairs(from: Records, to: Range, width: Source, span: Source): void {
    const { call, extent, tiling, tiles, before } = this;
    const args = { ...this.args(from, to), leftRun: width, span };
    if (!tiling.cooperative) {
      call.launch(serialMergeKernel, args, workgroupsFor(tiling, tiles));
      return;
    }
    // The searches through global memory run in a kernel of their own, where no workgroup sits idle behind one.
    const tile = `${tileLength(tiling)}u`;
    const starts = {
      length: tiles,
      deviceLength: extent.deviceLength && ceilDivide(extent.deviceLength, tile),
    };
    const search = code`${pathSearch({ load: from.keys.load, before })}(i * ${tile}, ${sizeOf(extent)}, ${width}, ${span})`;
    const splits = (this.splits ??= call.scratch(u32, tiles));
    eachIndex(call, starts, code`${splits.store}(i, ${search});`);
    call.launch(mergeKernel, { ...args, splits }, tiles);
  }

  private args({ keys, whole }: Records, to: Range): MergeArgs {
    return { ...this.tiling, keys, whole, to, before: this.before, count: sizeOf(this.extent) };
  }
}

export function mergeSort(call: Call, [records, spare]: DoubleBuffer, extent: Extent, before: Source): void {
  const merger = new Merger(call, extent, records.keys, before, { sortsTiles: true });
  merger.sortTiles(records, spare.whole);
  let [from, to] = [spare, records];
  for (let width = merger.sortedRun; width < extent.length; width *= 2) {
    merger.mergePairs(from, to.whole, uint('width', width), uint('span', 2 * width));
    [from, to] = [to, from];
  }
  if (from === spare) moveElements(call, spare.whole, records.whole, extent);
}
