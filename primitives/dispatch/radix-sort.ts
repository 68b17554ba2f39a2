/** One stable pass of a radix sort: count each strip's digits, scan the counts, and scatter. */
import { Computed } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { plus } from '../../src/functors/arithmetic.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { ElementType, Order } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { columnsPerGroup, countKernel, offsetsKernel, scatterKernel } from '../kernels/radix-cooperative.js';
import { type PassArgs, TRAILER_WORDS } from '../kernels/radix-pass.js';
import { serialCountKernel, serialScatterKernel, stagedScatterKernel } from '../kernels/radix-serial.js';
import type { DoubleBuffer, Records } from '../kernels/records.js';
import { builtinReduction } from '../kernels/reduction.js';
import { RADIX, radixTiling, stagesStrips, type Tiling, workgroupsFor } from '../tuning/tilings.js';
import { type BitRange, digitReader, type Ordering, planDigits } from './digits.js';
import { moveElements } from './for-each.js';
import { sweepDigits } from './radix-sweeps.js';
import { scanInto } from './scan.js';

export class RadixPasses {
  private readonly tiling: Tiling;
  private readonly workgroups: number;
  private readonly cells: number;
  private readonly table: Range;
  private readonly sizes: Pick<PassArgs, 'stripLength' | 'strips' | 'trailer'>;

  constructor(
    private readonly call: Call,
    private readonly extent: Extent,
    record: ElementType,
    private readonly readDigit: Source,
  ) {
    const { stripLength, tiling } = radixTiling(call.runtime, record, extent.length);
    const strips = Math.max(1, ceilDiv(extent.length, stripLength));
    this.tiling = tiling;
    this.workgroups = workgroupsFor(tiling, strips);
    this.cells = RADIX * (tiling.cooperative ? strips + 1 : strips);
    this.table = call.scratch(u32, this.cells + TRAILER_WORDS);
    this.sizes = {
      stripLength: uint('strip_length', stripLength),
      strips: uint('strips', strips),
      trailer: uint('trailer', this.cells),
    };
  }

  /**
   * Moves records into the order of one digit. `field` is the `vec2u` that `readDigit` takes after a key. If its mask
   * turns out to be 0, every kernel of the pass exits at once and nothing moves.
   */
  move(from: Records, to: Records, field: Source): void {
    const { call, extent, readDigit, tiling, workgroups, table, sizes } = this;
    const { cooperative, workgroupSize } = tiling;
    const args = { ...tiling, ...sizes, readDigit, table, keys: from.keys };
    const counting = { ...args, field, count: sizeOf(extent) };
    const scattering = { ...args, from: from.whole, to: to.whole };
    const unlessSkipped = (size: Source): Source => code`select(0u, ${size}, ${field}.y != 0u)`;
    if (cooperative) {
      call.launch(countKernel, counting, workgroups);
      const rows = unlessSkipped(sizes.strips);
      call.launch(offsetsKernel, { workgroupSize, table, rows }, RADIX / columnsPerGroup(workgroupSize));
      call.launch(scatterKernel, scattering, workgroups);
    } else {
      call.launch(serialCountKernel, counting, workgroups);
      const counted = { length: this.cells, deviceLength: unlessSkipped(sizes.trailer) };
      scanInto(call, table, counted, builtinReduction(call.name, u32, plus), table, 'exclusive');
      const staged = stagesStrips(call.runtime, extent.length, from.whole.type);
      call.launch(staged ? stagedScatterKernel : serialScatterKernel, scattering, workgroups);
    }
  }

  /** How many records had each digit in the last pass. */
  digitCounts(): Range {
    const { table } = this;
    const { strips } = this.sizes;
    const start = (digit: string): Source => code`${table.load}(${digit} * ${strips})`;
    const load = this.tiling.cooperative
      ? code`${table.load}(${strips} * ${RADIX}u + i)`
      : code`select(${start('(i + 1u)')}, ${sizeOf(this.extent)}, i == ${RADIX - 1}u) - ${start('i')}`;
    return new Computed('digit_count', u32, { length: RADIX }, { load });
  }
}

/** Whether one binding holds a radix sort's counts, with two rows to spare for its totals and trailer. Only tiny limits prevent that. */
export function countsFit({ runtime }: Call, { length }: Extent, record: ElementType): boolean {
  const strips = ceilDiv(length, radixTiling(runtime, record, length).stripLength);
  return u32.bytes * RADIX * (strips + 2) <= runtime.allocator.maxBytes;
}

export function radixSort(
  call: Call,
  buffers: DoubleBuffer,
  extent: Extent,
  order: Order,
  { natural, bits }: Ordering,
): void {
  const [records, spare] = buffers;
  const range = bits ?? [0, order.bits];
  const readDigit = digitReader(records.keys.type, order, natural === 'descending');
  const job = [call, buffers, extent, order, range, readDigit] as const;
  const passes = sweepDigits(...job) ?? passOverDigits(...job);
  const leftInSpare = code`(${passes} % 2u * ${sizeOf(extent)})`;
  moveElements(call, spare.whole, records.whole, { length: extent.length, deviceLength: leftInSpare });
}

/** Launches the passes, and returns a `u32` expression for how many of them move the records. */
function passOverDigits(
  call: Call,
  buffers: DoubleBuffer,
  extent: Extent,
  order: Order,
  bits: BitRange,
  readDigit: Source,
): Source {
  const [{ keys, whole }] = buffers;
  const plan = planDigits(call, keys, extent, order, bits);
  const passes = new RadixPasses(call, extent, whole.type, readDigit);
  for (let p = 0; p < plan.passes; p++) passes.move(buffers[p % 2], buffers[1 - (p % 2)], plan.fieldFor(p));
  return plan.count;
}
