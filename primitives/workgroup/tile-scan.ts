/** A scan of values that a workgroup holds in registers, `rounds` in each invocation. */
import { type ElementType, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { workgroupScan } from './scan.js';
import { subgroupLayout } from './subgroups.js';

export interface TileScan {
  /** Statements that all invocations run once, before the rest is used. */
  readonly setUp: Part;
  /** Which of the tile's entries this invocation holds in `round`, wherever `lane` is in scope. Neighbouring invocations hold neighbouring ones. */
  entry(round: string): Part;
  /** The struct `{ before: array<T, rounds>, total: T }`. Before entry 0 there is a `T` of zeros. */
  readonly Scanned: Source;
  /**
   * `fn(lane, values: array<T, rounds>, count) -> Scanned`, where entries from `count` on are zeros, and are left out.
   * All invocations call it together, and pass a barrier before they do so again.
   */
  readonly scan: Source;
}

interface TileScanOptions {
  readonly type: ElementType;
  readonly op: Source;
  readonly workgroupSize: number;
  readonly rounds: number;
  /** Whether to use subgroups, which only a sum of integer words may. */
  readonly subgroups: boolean;
}

export function tileScan(options: TileScanOptions): TileScan {
  const Scanned = declare('struct', 'Scanned')` {
    before: array<${options.type}, ${options.rounds}>,
    total: ${options.type},
  }`;
  const { setUp, entry, scan } = options.subgroups
    ? bySubgroups(options, Scanned)
    : inMemory(options, Scanned);
  return { setUp, entry, Scanned, scan };
}

type Method = Omit<TileScan, 'Scanned'>;

function inMemory({ type, op, workgroupSize, rounds }: TileScanOptions, Scanned: Source): Method {
  const shared = workgroupScan(type, op, workgroupSize * rounds, workgroupSize);
  const entry = (round: string): string => (rounds === 1 ? 'lane' : `(${round} * ${workgroupSize}u + lane)`);
  const scan = fn('scan_entries')`(lane: u32, values: array<${type}, ${rounds}>, count: u32) -> ${Scanned} {
    var scanned: ${Scanned};
    for (var round = 0u; round < ${rounds}u; round++) { ${shared.entry(entry('round'))} = values[round]; }
    ${shared.scan}(lane, count);
    for (var round = 0u; round < ${rounds}u; round++) {
      // Entry 0 wraps round, and so fails the test too.
      let previous = ${entry('round')} - 1u;
      if (previous < count - 1u) { scanned.before[round] = ${shared.through}(previous); }
    }
    scanned.total = ${shared.through}(count - 1u);
    return scanned;
  }`;
  return { setUp: undefined, entry, scan };
}

/** Each subgroup holds consecutive entries, scans them in registers, and shares only its total. */
function bySubgroups({ type, workgroupSize, rounds }: TileScanOptions, Scanned: Source): Method {
  const { setUp, own, count } = subgroupLayout();
  const totals = workgroupArray('subgroup_totals', u32, workgroupSize);
  const scan = fn('scan_entries')`(lane: u32, values: array<${type}, ${rounds}>, count: u32) -> ${Scanned} {
    var scanned: ${Scanned};
    var sum = 0u;
    for (var round = 0u; round < ${rounds}u; round++) {
      scanned.before[round] = ${type}(sum + subgroupExclusiveAdd(u32(values[round])));
      sum += subgroupAdd(u32(values[round]));
    }
    if (${own}.rank == 0u) { ${totals}[${own}.index] = sum; }
    workgroupBarrier();
    var earlier = 0u;
    var total = 0u;
    let subgroups = ${count};
    for (var other = ${own}.rank; other < subgroups; other += ${own}.size) {
      let part = ${totals}[other];
      earlier += select(0u, part, other < ${own}.index);
      total += part;
    }
    let offset = ${type}(subgroupAdd(earlier));
    for (var round = 0u; round < ${rounds}u; round++) { scanned.before[round] += offset; }
    scanned.total = ${type}(subgroupAdd(total));
    return scanned;
  }`;
  const entry = (round: string): Source =>
    rounds === 1
      ? code`(${own}.first + ${own}.rank)`
      : code`(${rounds}u * ${own}.first + ${round} * ${own}.size + ${own}.rank)`;
  return { setUp, entry, scan };
}
