/** The steps that the scan and compaction kernels share: scanning a tile, and finding what is carried into it. */
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Range } from '../../src/ranges/range.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { tileScan } from '../workgroup/tile-scan.js';
import { lookBack, tileTaker } from './look-back.js';
import { packetLoader, packetOf, packetReducer } from './packets.js';
import type { ReductionOp } from './reduction.js';

/** With neither `prefixes` nor `tileStates`, there is one tile. */
export interface TileArgs extends Tiling, ReductionOp {
  readonly lift: Source | undefined;
  readonly input: Range;
  readonly count: Source;
  readonly start: Source;
  readonly seeded: Source;
  /** The inclusive prefix of each tile, if earlier kernels have found them. */
  readonly prefixes: Range | undefined;
  /** What the tiles tell one another, if they look back instead. */
  readonly tileStates: Range | undefined;
}

/** The struct for the fold of all that comes before some point. If nothing does, `value` is the reduction's `start`. */
export const prefixOf = ({ type }: ReductionOp): Source => declare('struct', 'Prefix')` {
  value: ${type},
  exists: bool,
}`;

/** `fn(prefix: Prefix, value: T) -> Prefix` */
export function appender(reduction: ReductionOp): Source {
  const Prefix = prefixOf(reduction);
  return fn('append')`(prefix: ${Prefix}, value: ${reduction.type}) -> ${Prefix} {
    var folded = value;
    if (prefix.exists) { folded = ${reduction.op}(prefix.value, value); }
    return ${Prefix}(folded, true);
  }`;
}

/** The `Prefix` before the first element. */
export const seedOf = (args: ReductionOp & Pick<TileArgs, 'start' | 'seeded'>): Source =>
  code`${prefixOf(args)}(${args.start}, ${args.seeded} != 0u)`;

/** `fn(tile) -> Prefix`: what is carried into a tile or chunk, if it does not look back. */
export function carryLoader(args: TileArgs): Source {
  const { prefixes } = args;
  return fn('load_carry')`(tile: u32) -> ${prefixOf(args)} {
    var carry = ${seedOf(args)};
    ${prefixes && code`if (tile > 0u) { carry = ${appender(args)}(carry, ${prefixes.load}(tile - 1u)); }`}
    return carry;
  }`;
}

/** The names of one of an invocation's packets: its round, and its position in the tile. */
interface PacketNames {
  readonly round: string;
  readonly packet: string;
}

/** The steps of a cooperative kernel. All invocations take them together, in this order. */
interface TileSteps {
  /**
   * Statements that declare `count`, the number of the workgroup's `tile`, its `first` element and its `length`, and
   * `own`: this invocation's packets as `items`, their `totals`, and those `scanned`.
   */
  readonly begin: Source;
  /** An expression for the `Prefix` that is carried into the tile. */
  readonly carry: Source;
  /** Runs `visit` for each of this invocation's packets. The last tile may end in a few elements that are in none. */
  readonly eachPacket: (visit: (names: PacketNames) => Part) => Part;
}

/** Packets stay in registers while their totals are scanned. */
export function tileSteps(args: TileArgs): TileSteps {
  const { type, input, tileStates, width, rounds } = args;
  const totals = tileScan(args);
  const eachPacket: TileSteps['eachPacket'] = (visit) => code`
    for (var round = 0u; round < ${rounds}u; round++) {
      let packet = ${totals.entry('round')};
      if (packet < length / ${width}u) {
        ${visit({ round: 'round', packet: 'packet' })}
      }
    }`;

  const Tile = declare('struct', 'Tile')` {
    items: array<${packetOf(input.type, width)}, ${rounds}>,
    totals: array<${type}, ${rounds}>,
    scanned: ${totals.Scanned},
  }`;
  const scanTile = fn('scan_tile')`(lane: u32, first: u32, length: u32) -> ${Tile} {
    var tile: ${Tile};
    ${eachPacket(
      ({ round, packet }) => code`
        tile.items[${round}] = ${packetLoader(input, width)}(first / ${width}u + ${packet}, ${width}u);
        tile.totals[${round}] = ${packetReducer(input.type, args, width)}(tile.items[${round}], ${width}u);`,
    )}
    tile.scanned = ${totals.scan}(lane, tile.totals, max(length / ${width}u, 1u));
    return tile;
  }`;

  const begin = (tile: Part): Source => code`
    let count = ${args.count};
    let tile = ${tile};
    let first = tile * ${tileLength(args)}u;
    if (first >= count) { return; }
    let length = min(count - first, ${tileLength(args)}u);
    ${totals.setUp}
    let own = ${scanTile}(lane, first, length);`;
  if (!tileStates) return { begin: begin('group'), eachPacket, carry: code`${carryLoader(args)}(tile)` };

  const reduceTile = fn('reduce_tile')`(lane: u32, tile: u32) -> ${type} {
    var totals: array<${type}, ${rounds}>;
    for (var round = 0u; round < ${rounds}u; round++) {
      let items = ${packetLoader(input, width)}(tile * ${tileLength(args) / width}u + ${totals.entry('round')}, ${width}u);
      totals[round] = ${packetReducer(input.type, args, width)}(items, ${width}u);
    }
    return ${totals.scan}(lane, totals, ${tileLength(args) / width}u).total;
  }`;
  const findCarry = fn('find_carry')`(lane: u32, tile: u32, total: ${type}) -> ${prefixOf(args)} {
    let earlier = ${lookBack(args, tileStates, reduceTile)}(lane, tile, total);
    var carry = ${seedOf(args)};
    if (tile > 0u) { carry = ${appender(args)}(carry, earlier); }
    return carry;
  }`;
  return {
    begin: begin(code`${tileTaker(tileStates)}(lane)`),
    eachPacket,
    carry: code`${findCarry}(lane, tile, own.scanned.total)`,
  };
}
