/** Sorts runs of records that are each short enough for one workgroup, or in the serial shape for one invocation. */
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { Records } from '../kernels/records.js';
import { batchStruct, runSortKernel, runStruct, serialRunSortKernel } from '../kernels/run-sort.js';
import { tilesOf } from '../kernels/tiles.js';
import { longestRun, mergeTiling, type Tiling } from '../tuning/tilings.js';
import { crossesWorkgroupMemory } from '../workgroup/exchange.js';
import { moveElements } from './for-each.js';

/** Rows of equal length, one after another. The length may live on the device only if there is one row. */
export interface Rows extends Extent {
  readonly count: number;
}

export const oneRow = ({ length, deviceLength }: Extent): Rows => ({ count: 1, length, deviceLength });

/** All the elements of some rows. */
export const elementsOf = (rows: Rows): Extent =>
  rows.count === 1 ? rows : { length: rows.count * rows.length };

/** Where the runs are. */
export interface Runs {
  /** The records that they lie among. */
  readonly elements: Extent;
  /** Whether each run is stored whole, at the indices that it came from. */
  readonly staysPut: boolean;
  readonly workgroups: Extent;
  /** `fn(group) -> Batch` */
  readonly locateBatch: Source;
  /** `fn(number) -> Run` */
  readonly locateRun: Source;
}

export class RunSorter {
  readonly tiling: Tiling;
  /** The most records in a run. */
  readonly longest: number;

  /** `before` is an `fn(a: Key, b: Key) -> bool`. */
  constructor(
    private readonly call: Call,
    keys: Range,
    private readonly before: Source,
  ) {
    this.tiling = mergeTiling(call.runtime, keys.type);
    this.longest = longestRun(this.tiling);
  }

  /** Whether one kernel can reach all of these rows. */
  canBind(from: Records, to: Range, rows: Rows): boolean {
    const { call, tiling, before } = this;
    const scratchBytes = tiling.cooperative ? 0 : elementsOf(rows).length * from.whole.type.bytes;
    return (
      scratchBytes <= call.runtime.allocator.maxBytes &&
      fitsIn(call, [from.whole, to, before, rows.deviceLength])
    );
  }

  /** The invocations that a run of this length takes. */
  teamSize(length: number): number {
    const { cooperative, workgroupSize, rounds } = this.tiling;
    if (!cooperative) return 1;
    // Sharing out the lanes that would be idle keeps teams in step with sectors.
    return Math.floor(workgroupSize / Math.floor(workgroupSize / Math.max(1, ceilDiv(length, rounds))));
  }

  /** Each row, cut into runs of `longest`. The first `kept` of each run are stored one after another. */
  tilesOf(rows: Rows, kept = Infinity): Runs {
    const size = Math.max(1, Math.min(rows.length, this.longest));
    const perRow = Math.max(1, ceilDiv(rows.length, size));
    const teamSize = this.teamSize(size);
    const perGroup = Math.floor(this.tiling.workgroupSize / teamSize);
    const count = rows.deviceLength
      ? tilesOf(rows, size)
      : { length: rows.count * ceilDiv(rows.length, size) };
    const [runLength, tiles, batch] = [
      uint('run_length', size),
      uint('runs_per_row', perRow),
      uint('batch', perGroup),
    ];
    const keptEach = uint('kept', Math.min(kept, size));
    return {
      elements: elementsOf(rows),
      staysPut: kept >= size,
      workgroups: tilesOf(count, perGroup),
      locateBatch: fn('locate_batch')`(group: u32) -> ${batchStruct()} {
        let first = min(group * ${batch}, ${sizeOf(count)});
        return ${batchStruct()}(first, min(${sizeOf(count)} - first, ${batch}), ${uint('team_size', teamSize)});
      }`,
      locateRun: fn('locate_run')`(number: u32) -> ${runStruct()} {
        let row = number / ${tiles};
        let tile = number - row * ${tiles};
        let length = min(${sizeOf(rows)} - tile * ${runLength}, ${runLength});
        let destination = row * ${uint('kept_per_row', this.keptOf(rows, kept).length)} + tile * ${keptEach};
        return ${runStruct()}(row * ${sizeOf(rows)} + tile * ${runLength}, length, destination, min(length, ${keptEach}));
      }`,
    };
  }

  /** The rows that sorting `tilesOf(rows, kept)` stores. */
  keptOf({ count, length, deviceLength }: Rows, kept: number): Rows {
    const each = Math.min(kept, this.longest);
    const [size, most] = [uint('run_length', this.longest), uint('kept', each)];
    return {
      count,
      length: Math.floor(length / this.longest) * each + Math.min(length % this.longest, each),
      deviceLength:
        deviceLength && code`(${deviceLength} / ${size} * ${most} + min(${deviceLength} % ${size}, ${most}))`,
    };
  }

  /** `to` may be `from.whole`. `spare` is room for the records, if the caller has some. */
  sort(from: Records, to: Range, runs: Runs, spare?: Records): void {
    const { call, tiling, before } = this;
    const { elements, staysPut, workgroups, locateBatch, locateRun } = runs;
    const room = (): Range => call.scratch(from.whole.type, elements.length);
    const args = { to, before, locateBatch, locateRun, ...tiling, ...from };
    if (!tiling.cooperative) {
      const sorted = staysPut && to.readable ? to : room();
      call.launch(
        serialRunSortKernel,
        { sorted, spare: spare?.whole ?? room(), ...args },
        workgroups,
        elements.length,
      );
    } else if (to !== from.whole || from.whole === from.keys || crossesWorkgroupMemory(to.type)) {
      call.launch(runSortKernel, args, workgroups, elements.length);
    } else {
      // Such records are fetched from where they lie while others are being stored.
      const copy = spare?.whole ?? room();
      moveElements(call, from.whole, copy, elements);
      call.launch(runSortKernel, { ...args, whole: copy }, workgroups, elements.length);
    }
  }
}
