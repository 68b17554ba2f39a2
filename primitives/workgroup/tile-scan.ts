/** A scan of values that a workgroup holds in registers, `chunks` in each invocation. */
import { type ElementType, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { workgroupCounters } from './counters.js';
import { workgroupScan } from './scan.js';

export interface TileScan {
  /** Statements that all invocations run once, before the rest is used. */
  readonly begin: Part;
  /** Which of the tile's entries this invocation holds in `round`. Neighbouring invocations hold neighbouring ones. */
  entry(round: string): Part;
  /** The struct `{ before: array<T, chunks>, total: T }`. Before entry 0 there is a `T` of zeros. */
  readonly Scanned: Source;
  /**
   * `fn(lane, values: array<T, chunks>, count) -> Scanned`, where entries from `count` on are zeros, and are left out.
   * All invocations call it together, and pass a barrier before they do so again.
   */
  readonly scan: Source;
}

interface TileScanOptions {
  readonly type: ElementType;
  readonly op: Source;
  readonly workgroupSize: number;
  readonly chunks: number;
  /** Whether to use subgroups, which only a sum of integer words may. */
  readonly subgroups: boolean;
}

export function tileScan(options: TileScanOptions): TileScan {
  const Scanned = declare('struct', 'Scanned')` {
    before: array<${options.type}, ${options.chunks}>,
    total: ${options.type},
  }`;
  const { begin, entry, statements } = options.subgroups ? bySubgroups(options) : inMemory(options);
  const scan = fn(
    'scan_entries',
  )`(lane: u32, values: array<${options.type}, ${options.chunks}>, count: u32) -> ${Scanned} {
    var scanned: ${Scanned};
    ${statements}
    return scanned;
  }`;
  return { begin, entry, Scanned, scan };
}

type Method = Pick<TileScan, 'begin' | 'entry'> & { readonly statements: Source };

const eachRound = ({ chunks }: TileScanOptions): string =>
  `for (var round = 0u; round < ${chunks}u; round++)`;

function inMemory(options: TileScanOptions): Method {
  const { type, op, workgroupSize, chunks } = options;
  const shared = workgroupScan(type, op, workgroupSize * chunks, workgroupSize);
  const entry = (round: string): string => `(${round} * ${workgroupSize}u + lane)`;
  const statements = code`
    ${eachRound(options)} { ${shared.entry(entry('round'))} = values[round]; }
    ${shared.scan}(lane, count);
    ${eachRound(options)} {
      // Entry 0 wraps round, and so fails the test too.
      let previous = ${entry('round')} - 1u;
      if (previous < count - 1u) { scanned.before[round] = ${shared.through}(previous); }
    }
    scanned.total = ${shared.through}(count - 1u);`;
  return { begin: undefined, entry, statements };
}

/**
 * WebGPU says neither which invocations share a subgroup nor how many do. So each subgroup counts its members and draws a
 * ticket for that many consecutive seats, and the entries go by seat.
 */
function bySubgroups(options: TileScanOptions): Method {
  const { type, workgroupSize, chunks } = options;
  const Seat = declare('struct', 'Seat')` {
    subgroup: u32,
    // How many invocations the subgroups before have, how many this one has, and the place among them.
    first: u32,
    size: u32,
    rank: u32,
  }`;
  const seat: Source = {
    parts: () => ['seat'],
    emit: (out) => out.declare('var<private>', 'seat', `: ${out.text(Seat)};`),
  };
  // The high half counts subgroups, and the low half invocations.
  const tickets = code`&${workgroupCounters('tickets', 1)}[0]`;
  const totals = workgroupArray('subgroup_totals', u32, workgroupSize);
  const takeSeat = fn('take_seat')`() {
    let size = subgroupAdd(1u);
    let rank = subgroupExclusiveAdd(1u);
    var drawn = 0u;
    if (rank == 0u) { drawn = atomicAdd(${tickets}, 0x10000u + size); }
    let ticket = subgroupAdd(drawn);
    ${seat} = ${Seat}(ticket >> 16u, ticket & 0xffffu, size, rank);
  }`;
  const statements = code`
    var sum = 0u;
    ${eachRound(options)} {
      scanned.before[round] = ${type}(sum + subgroupExclusiveAdd(u32(values[round])));
      sum += subgroupAdd(u32(values[round]));
    }
    if (${seat}.rank == 0u) { ${totals}[${seat}.subgroup] = sum; }
    workgroupBarrier();
    var earlier = 0u;
    var total = 0u;
    let subgroups = atomicLoad(${tickets}) >> 16u;
    for (var other = ${seat}.rank; other < subgroups; other += ${seat}.size) {
      let part = ${totals}[other];
      earlier += select(0u, part, other < ${seat}.subgroup);
      total += part;
    }
    let offset = ${type}(subgroupAdd(earlier));
    ${eachRound(options)} { scanned.before[round] += offset; }
    scanned.total = ${type}(subgroupAdd(total));`;
  return {
    begin: code`${takeSeat}();`,
    entry: (round) => code`(${chunks}u * ${seat}.first + ${round} * ${seat}.size + ${seat}.rank)`,
    statements,
  };
}
