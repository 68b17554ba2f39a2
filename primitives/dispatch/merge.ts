/** Merges of sorted runs, and the merge sort. `before` is an `fn(a: Key, b: Key) -> bool`. */
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { eachIndex } from '../kernels/each-index.js';
import { pathSearch, tileLocator } from '../kernels/merge-path.js';
import { mergeKernel, serialMergeKernel } from '../kernels/merge.js';
import type { DoubleBuffer, Records } from '../kernels/records.js';
import { tilesOf } from '../kernels/tiles.js';
import { mergeTiling, tileLength, type Tiling } from '../tuning/tilings.js';
import { elementsOf, type Rows, RunSorter } from './run-sort.js';

/** Merges within each of some rows. */
export class Merger {
  private readonly tiling: Tiling;
  private readonly tiles: Extent;
  private readonly workgroups: Extent;
  private readonly locateTile: Source;
  private splits?: Range;

  constructor(
    private readonly call: Call,
    private readonly rows: Rows,
    keys: Range,
    private readonly before: Source,
  ) {
    const tiling = (this.tiling = mergeTiling(call.runtime, keys.type));
    const tile = tileLength(tiling);
    const perRow = Math.max(1, ceilDiv(rows.length, tile));
    this.tiles = rows.count === 1 ? tilesOf(rows, tile) : { length: rows.count * perRow };
    this.workgroups = tiling.cooperative ? this.tiles : tilesOf(this.tiles, tiling.workgroupSize);
    this.locateTile = tileLocator(tile, uint('tiles_per_row', perRow), sizeOf(rows));
  }

  /** Each `span` records of a row are a sorted run of `width`, then another. `span` is a multiple of a tile, or covers the row. */
  mergePairs({ keys, whole }: Records, to: Range, width: Source, span: Source): void {
    const { call, tiling, tiles, workgroups, locateTile, before } = this;
    const args = {
      keys,
      whole,
      to,
      before,
      locateTile,
      tiles: sizeOf(tiles),
      leftRun: width,
      span,
      ...tiling,
    };
    const elements = elementsOf(this.rows).length;
    if (!tiling.cooperative) {
      call.launch(serialMergeKernel, args, workgroups, elements);
      return;
    }
    // The searches through global memory run in a kernel of their own, where no workgroup sits idle behind one.
    const splits = (this.splits ??= call.scratch(u32, tiles.length));
    eachIndex(
      call,
      tiles,
      code`let tile = ${locateTile}(i);
      ${splits.store}(i, ${pathSearch({ load: keys.load, before })}(tile.first, tile.row, ${width}, ${span}));`,
    );
    call.launch(mergeKernel, { ...args, splits }, workgroups, elements);
  }
}

/** Sorts each row. */
export function mergeSort(call: Call, buffers: DoubleBuffer, rows: Rows, before: Source): void {
  const [records] = buffers;
  const sorter = new RunSorter(call, records.keys, before);
  const merges = Math.ceil(Math.log2(Math.max(1, rows.length / sorter.longest)));
  // The tiles are sorted into the buffer from which the last merge leads back to the records.
  let [from, to] = merges % 2 === 0 ? buffers : buffers.toReversed();
  sorter.sort(records, from.whole, sorter.tilesOf(rows), to);
  const merger = new Merger(call, rows, records.keys, before);
  for (let width = sorter.longest; width < rows.length; width *= 2) {
    merger.mergePairs(from, to.whole, uint('width', width), uint('span', Math.min(2 * width, rows.length)));
    [from, to] = [to, from];
  }
}
