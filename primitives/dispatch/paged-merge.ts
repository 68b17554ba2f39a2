/**
 * The last levels of a sort whose records are more than a kernel can bind. No kernel here sees more than one block of
 * each range, yet a level moves each record only twice: to the spare block that has its place in the merged run, and
 * back in order. Which records those are is known only on the device, so each pair of blocks that could exchange some
 * gets a dispatch, and most of those find nothing to move.
 */
import { Reindexed } from '../../iterators/reindexed.js';
import type { Call } from '../../src/call/call.js';
import { ceilDiv } from '../../src/core/math.js';
import { extentOfPiece, Piece } from '../../src/call/pieces.js';
import { reorder } from '../../src/ranges/footprint.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { eachIndex } from '../kernels/each-index.js';
import { moveElements } from './for-each.js';
import { Merger } from './merge.js';
import { oneRow } from './run-sort.js';
import type { DoubleBuffer, Records } from '../kernels/records.js';

/** @internal Records, and the room beside them, in blocks of `size`. */
export class Blocks {
  readonly count: number;

  constructor(
    private readonly call: Call,
    private readonly buffers: DoubleBuffer,
    private readonly extent: Extent,
    private readonly size: number,
  ) {
    this.count = ceilDiv(extent.length, size);
  }

  extentOf(block: number): Extent {
    return extentOfPiece(this.extent, block * this.size, this.size);
  }

  buffersOf(block: number): DoubleBuffer {
    const extent = this.extentOf(block);
    const cut = ({ keys, whole }: Records): Records => {
      const piece = (range: Range): Range => new Piece(range, block * this.size, extent);
      const ownKeys = piece(keys);
      return { keys: ownKeys, whole: whole === keys ? ownKeys : piece(whole) };
    };
    return [cut(this.buffers[0]), cut(this.buffers[1])];
  }

  /** Merges the blocks, which are each sorted by `before`, stably. */
  merge(before: Source): void {
    for (let width = 1; width < this.count; width *= 2) {
      for (let first = 0; first + width < this.count; first += 2 * width) {
        this.call.withOwnScratch(() => {
          this.mergeRuns(first, first + width, Math.min(first + 2 * width, this.count), before);
        });
      }
    }
  }

  /** The left run is blocks `first` up to `middle`, and the right run goes on to `end`. */
  private mergeRuns(first: number, middle: number, end: number, before: Source): void {
    const { call, size } = this;
    const [lefts, rights] = [middle - first, end - middle];
    // How many records of the left run come before each block of the merged run, and before its end.
    const splits = call.scratch(u32, lefts + rights + 1);
    eachIndex(call, splits, code`${splits.store}(i, 0u);`);
    for (let edge = 1; edge <= lefts + rights; edge++) {
      for (let left = 0; left < Math.min(edge, lefts); left++) {
        const right = edge - 1 - left;
        const ahead = this.countAhead(first + left, right < rights ? middle + right : undefined, before);
        const split = new Piece(splits, edge);
        eachIndex(call, split, code`${split.store}(0u, ${split.load}(0u) + ${ahead});`);
      }
    }

    const shares = Array.from({ length: lefts + rights }, (_, k) => {
      const [start, next] = [k, k + 1].map((edge) => code`${new Piece(splits, edge).load}(0u)`);
      const room = sizeOf(this.extentOf(first + k));
      // With an inconsistent comparator, neighbouring splits need not be in order.
      const fromLeft = code`(clamp(${next}, ${start}, ${start} + ${room}) - ${start})`;
      for (let left = Math.max(0, k - rights); left <= Math.min(k, lefts - 1); left++)
        this.moveShare(first + left, left * size, [start, fromLeft], first + k, code`0u`);
      const taken = [code`(${uint('merged', k * size)} - ${start})`, code`(${room} - ${fromLeft})`] as const;
      for (let right = Math.max(0, k - lefts); right <= Math.min(k, rights - 1); right++)
        this.moveShare(middle + right, right * size, taken, first + k, fromLeft);
      return fromLeft;
    });

    shares.forEach((fromLeft, k) => {
      const [[records, spare], extent] = [this.buffersOf(first + k), this.extentOf(first + k)];
      call.withOwnScratch(() => {
        new Merger(call, oneRow(extent), spare.keys, before).mergePairs(
          spare,
          records.whole,
          fromLeft,
          uint('span', size),
        );
      });
    });
  }

  /**
   * A record of the left run is before an edge of the merged run unless the record of the right run that faces it across
   * that edge is less. Edges are between blocks, so block `left` faces one block, backwards, or none. This counts them.
   */
  private countAhead(left: number, right: number | undefined, before: Source): Source {
    const [own, facing] = [left, right ?? left].map((block) => this.buffersOf(block)[0].keys);
    const last = uint('last', this.size - 1);
    const faced = right === undefined ? uint('length', 0) : sizeOf(facing);
    return code`${fn('count_ahead')`() -> u32 {
      var high = ${sizeOf(own)};
      var low = min(${last} + 1u - ${faced}, high);
      while (low < high) {
        let probe = low + (high - low) / 2u;
        if (${before}(${facing.load}(${last} - probe), ${own.load}(probe))) { high = probe; } else { low = probe + 1u; }
      }
      return low;
    }`}()`;
  }

  /** Of `count` records of a run from `start` on, moves those in block `from`, which is `offset` into the run, to `place` on in spare block `to`. */
  private moveShare(
    from: number,
    offset: number,
    [start, count]: readonly [Source, Source],
    to: number,
    place: Source,
  ): void {
    const { call } = this;
    const [source, target] = [this.buffersOf(from)[0].whole, this.buffersOf(to)[1].whole];
    const blockStart = uint('block_start', offset);
    const within = (position: Source): Source =>
      code`clamp(${position}, ${blockStart}, ${blockStart} + ${sizeOf(source)})`;
    const low = within(start);
    const extent = {
      length: Math.min(source.length, target.length),
      deviceLength: code`(max(${within(code`${start} + ${count}`)}, ${low}) - ${low})`,
    };
    const shifted = (range: Range, shift: Source): Range =>
      new Reindexed(range, extent, { name: 'share', index: code`${shift} + i`, footprint: reorder });
    moveElements(
      call,
      shifted(source, code`${low} - ${blockStart}`),
      shifted(target, code`${place} + ${low} - ${start}`),
      extent,
    );
  }
}
