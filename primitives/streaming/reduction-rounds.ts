/** Reduce and scan as rounds. Totals and carries are kept in the widened type, so they are rounded only at the end. */
import { Computed } from '../../iterators/computed.js';
import { runCall } from '../../src/call/call.js';
import { ceilDiv } from '../../src/core/math.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { code } from '../../src/codegen/code.js';
import { moveElements } from '../dispatch/for-each.js';
import { reduceInto } from '../dispatch/reduce.js';
import type { Reduction } from '../kernels/reduction.js';
import { scanInto } from '../dispatch/scan.js';
import { MAX_SLAB_BYTES, planWithin, type MemoryLimits } from './budget.js';
import { type HostArray, hostScratch } from './host-array.js';
import { Slabs } from './linear.js';
import { SLABS_IN_FLIGHT } from './transport.js';
import { type Round, contiguousTransfer } from './round.js';

interface StreamedReduction {
  readonly call: string;
  readonly reduction: Reduction;
  /** The most elements in a slab. */
  readonly capacity: number;
}

/** With shorter slabs, the totals of one round would be nearly as long as its input. */
const LEAST_CAPACITY = 16;

/**
 * The most elements that a slab may hold. `ways` is 1 if slabs are only uploaded, and 2 if they are also downloaded.
 */
export function reductionCapacity(
  call: string,
  memory: MemoryLimits,
  type: ElementType,
  ways: 1 | 2,
): number {
  const { bytes } = widen(type);
  return planWithin(call, memory, ({ budget, bufferBytes }) => {
    const cells = 256 + 16 * bytes;
    const slabBytes = Math.min((budget - cells) / (2 + ways * SLABS_IN_FLIGHT), bufferBytes, MAX_SLAB_BYTES);
    const capacity = 4 * Math.floor(slabBytes / bytes / 4);
    return capacity >= LEAST_CAPACITY ? capacity : undefined;
  });
}

/** The rounds that reduce `input` into the one element of `result`. */
export function reduceRounds(fold: StreamedReduction, input: HostArray, result: HostArray): Round[] {
  if (input.length <= fold.capacity) return [totalsRound(fold, input, result)];
  const [round, totals] = unseededTotals(fold, input);
  return [round, ...reduceRounds(fold, totals, result)];
}

function unseededTotals(fold: StreamedReduction, input: HostArray): [Round, HostArray] {
  const { call, reduction, capacity } = fold;
  const totals = hostScratch(call, widen(reduction.type), ceilDiv(input.length, capacity));
  return [totalsRound({ ...fold, reduction: { ...reduction, seeded: false } }, input, totals), totals];
}

function totalsRound(
  { call, reduction, capacity }: StreamedReduction,
  input: HostArray,
  totals: HostArray,
): Round {
  const slabs = new Slabs(input.length, capacity);
  return {
    slabs: totals.length,
    slab: (k) => ({ uploads: [slabs.transfer(k, input)], downloads: [contiguousTransfer(totals, k, 1)] }),
    open(allocate) {
      const [data, total] = [allocate(input.type, slabs.size), allocate(totals.type, 1)];
      const uses = { reads: { data }, writes: { total }, others: [reduction.op, reduction.start] };
      return {
        inputs: [data],
        outputs: [total],
        compute(_, k) {
          runCall(call, uses, (run) => {
            reduceInto(run, data, slabs.extentOf(k), reduction, total);
          });
        },
      };
    },
  };
}

/**
 * One context takes the slabs in order, and keeps the carry itself. Several need each slab's carry beforehand, which
 * takes a round for the totals and a scan of those.
 */
export function scanRounds(
  fold: StreamedReduction,
  kind: 'inclusive' | 'exclusive',
  input: HostArray,
  output: HostArray,
  isShared: boolean,
): Round[] {
  if (!isShared || input.length <= fold.capacity) return [scanRound(fold, kind, input, output)];
  const [round, totals] = unseededTotals(fold, input);
  return [
    round,
    ...scanRounds(fold, 'inclusive', totals, totals, isShared),
    scanRound(fold, kind, input, output, totals),
  ];
}

/** `carries`, if given, holds the inclusive prefix at the end of each slab. */
function scanRound(
  { call, reduction, capacity }: StreamedReduction,
  kind: 'inclusive' | 'exclusive',
  input: HostArray,
  output: HostArray,
  carries?: HostArray,
): Round {
  const slabs = new Slabs(input.length, capacity);
  return {
    slabs: slabs.count,
    slab: (k) => ({
      uploads: [
        slabs.transfer(k, input),
        ...(carries ? [contiguousTransfer(carries, Math.max(k - 1, 0), 1)] : []),
      ],
      downloads: [slabs.transfer(k, output)],
    }),
    open(allocate) {
      const wide = widen(reduction.type);
      const [data, carry, next] = [allocate(input.type, slabs.size), allocate(wide, 1), allocate(wide, 1)];
      const uses = { writes: { data, carry, next }, others: [reduction.op, reduction.start] };
      const start = new Computed('start', wide, carry, { load: reduction.start });
      return {
        inputs: carries ? [data, carry] : [data],
        outputs: [data],
        compute(_, k) {
          const extent = slabs.extentOf(k);
          const carried = { ...reduction, start: code`${carry.load}(0u)`, seeded: k > 0 || reduction.seeded };
          runCall(call, uses, (run) => {
            if (k === 0 || !carries) moveElements(run, k === 0 ? start : next, carry, carry);
            if (!carries) reduceInto(run, data, extent, carried, next);
            scanInto(run, data, extent, carried, data, kind);
          });
        },
      };
    },
  };
}
