/** One stable pass of a radix sort: count each run's digits, scan the counts, and scatter. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { plus } from '../../src/functors/arithmetic.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { Order } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { columnKernel, columnsPerGroup, countKernel, scatterKernel } from '../kernels/radix-cooperative.js';
import { NOTES, type PassArgs } from '../kernels/radix-pass.js';
import { serialCountKernel, serialScatterKernel } from '../kernels/radix-serial.js';
import type { DoubleBuffer, Records } from '../kernels/records.js';
import { builtinReduction } from '../kernels/reduction.js';
import { RADIX, radixTiling, stagesRuns, type Tiling, workgroupsFor } from '../tuning/tilings.js';
import { digitReader, type Ordering, planDigits } from './digits.js';
import { moveElements } from './for-each.js';
import { scanInto } from './scan.js';

export class RadixPasses {
  private readonly tiling: Tiling;
  private readonly workgroups: number;
  private readonly cells: number;
  private readonly table: Range;
  private readonly sizes: Pick<PassArgs, 'run' | 'runs' | 'notes'>;

  constructor(
    private readonly call: Call,
    private readonly extent: Extent,
    private readonly readDigit: Source,
  ) {
    const { run, ...tiling } = radixTiling(call.runtime, u32, extent.length);
    const runs = Math.max(1, ceilDiv(extent.length, run));
    this.tiling = tiling;
    this.workgroups = workgroupsFor(tiling, runs);
    this.cells = RADIX * (tiling.cooperative ? runs + 1 : runs);
    this.table = call.scratch(u32, this.cells + NOTES);
    this.sizes = { run: uint('run', run), runs: uint('runs', runs), notes: uint('cells', this.cells) };
  }

  /**
   * Moves records into the order of `digit`, a `vec2u` that `readDigit` takes after a key. If the digit's mask turns out
   * to be 0, every kernel of the pass exits at once and nothing moves.
   */
  move(from: Records, to: Records, digit: Source): void {
    const { call, extent, readDigit, tiling, workgroups, table, sizes } = this;
    const { cooperative, workgroupSize } = tiling;
    const args = { ...tiling, ...sizes, readDigit, table, keys: from.keys };
    const counting = { ...args, digit, count: sizeOf(extent) };
    const scattering = { ...args, from: from.whole, to: to.whole };
    const unlessSkipped = (size: Source): Source => code`select(0u, ${size}, ${digit}.y != 0u)`;
    if (cooperative) {
      call.launch(countKernel, counting, workgroups);
      const rows = unlessSkipped(sizes.runs);
      call.launch(columnKernel, { workgroupSize, table, rows }, RADIX / columnsPerGroup(workgroupSize));
      call.launch(scatterKernel, scattering, workgroups);
    } else {
      call.launch(serialCountKernel, counting, workgroups);
      const counted = { length: this.cells, deviceLength: unlessSkipped(sizes.notes) };
      scanInto(call, table, counted, builtinReduction(call.name, u32, plus), table, 'exclusive');
      const staged = stagesRuns(call.runtime, extent.length, from.whole.type);
      call.launch(serialScatterKernel, { ...scattering, staged }, workgroups);
    }
  }

  /** How many records had each digit in the last pass. */
  digitCounts(): Range {
    const {
      table,
      sizes: { runs },
    } = this;
    const start = (digit: string): Source => code`${table.load}(${digit} * ${runs})`;
    const load = this.tiling.cooperative
      ? code`${table.load}(${runs} * ${RADIX}u + i)`
      : code`select(${start('(i + 1u)')}, ${sizeOf(this.extent)}, i == ${RADIX - 1}u) - ${start('i')}`;
    return new Computed('digit_count', u32, { length: RADIX }, { load });
  }
}

/** Whether one binding holds a radix sort's counts, with two rows to spare for its totals and notes. Only tiny limits prevent that. */
export function countsFit({ runtime }: Call, { length }: Extent): boolean {
  const runs = ceilDiv(length, radixTiling(runtime, u32, length).run);
  return u32.bytes * RADIX * (runs + 2) <= runtime.allocator.maxBytes;
}

export function radixSort(
  call: Call,
  buffers: DoubleBuffer,
  extent: Extent,
  order: Order,
  { natural, bits }: Ordering,
): void {
  const [records, spare] = buffers;
  const plan = planDigits(call, records.keys, extent, order, bits ?? [0, order.bits]);
  const passes = new RadixPasses(
    call,
    extent,
    digitReader(records.keys.type, order, natural === 'descending'),
  );
  for (let p = 0; p < plan.passes; p++) passes.move(buffers[p % 2], buffers[1 - (p % 2)], plan.digitFor(p));
  const leftInSpare = code`(${plan.count} % 2u * ${sizeOf(extent)})`;
  moveElements(call, spare.whole, records.whole, { length: extent.length, deviceLength: leftInSpare });
}
