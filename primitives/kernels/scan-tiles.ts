/** How the kernels that scan begin: they find their tile and what is carried into it. */
import type { Range } from '../../src/ranges/range.js';
import { ceilDivide, code, declare, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';
import { type TileScan, tileScan } from '../workgroup/tile-scan.js';
import { chunkFolder, chunkLoader, chunkOf, tileIndex } from './chunks.js';
import type { Fold } from './reduction.js';
import { lookBack, tileTaker } from './look-back.js';

/** With neither `carries` nor `posts`, there is one tile. */
export interface TileArgs extends Tiling, Fold {
  readonly lift: Source | undefined;
  readonly input: Range;
  readonly count: Source;
  readonly start: Source;
  readonly seeded: Source;
  /** The fold through each tile. */
  readonly carries: Range | undefined;
  /** For looking back. */
  readonly posts: Range | undefined;
}

/** `fn(prefix, exists, value) -> T` */
export function append({ type, op }: Fold): Source {
  return fn('append')`(prefix: ${type}, exists: bool, value: ${type}) -> ${type} {
    if (exists) { return ${op}(prefix, value); }
    return value;
  }`;
}

/** Statements that define `tile`, its elements `first..end`, and the `carry` into it, if anything is `carried`. */
export function beginAlone(args: TileArgs): Part {
  return [locateTile(args), findCarry(args, storedCarry(args))];
}

interface TogetherTile {
  /** As `beginAlone`. They also define `own`: this invocation's `items` and their `totals`, and those `scanned`. */
  readonly begin: Part;
  /** Runs `statements` for each `round` in which this invocation has a `chunk` of the tile, with `valid` elements. */
  readonly eachChunk: (statements: Part) => Source;
}

/** Chunks stay in registers while their totals are scanned. */
export function beginTogether(args: TileArgs): TogetherTile {
  const { posts, width, chunks } = args;
  const entries = tileScan(args);
  const eachChunk = (statements: Part): Source => code`for (var round = 0u; round < ${chunks}u; round++) {
    let chunk = ${entries.entry('round')};
    if (${width}u * chunk < end - first) {
      let valid = min(end - first - ${width}u * chunk, ${width}u);
      ${statements}
    }
  }`;
  const scanTile = tileScanner(args, entries, eachChunk);
  const totalOf = (tile: string): Part =>
    code`${scanTile}(lane, (${tile}) * ${tileLength(args)}u, ${tileLength(args)}u).scanned.total`;
  const begin = code`${locateTile(args)}
    ${entries.begin}
    let own = ${scanTile}(lane, first, end - first);
    ${posts && code`let earlier = ${lookBack(args, posts, totalOf)}(lane, tile, own.scanned.total);`}
    ${findCarry(args, posts ? 'earlier' : storedCarry(args))}`;
  return { begin, eachChunk };
}

/** `fn(lane, first, length) -> Tile` */
function tileScanner(args: TileArgs, entries: TileScan, eachChunk: TogetherTile['eachChunk']): Source {
  const { type, input, width, chunks } = args;
  const Tile = declare('struct', 'Tile')` {
    items: array<${chunkOf(input.type, width)}, ${chunks}>,
    totals: array<${type}, ${chunks}>,
    scanned: ${entries.Scanned},
  }`;
  return fn('scan_tile')`(lane: u32, first: u32, length: u32) -> ${Tile} {
    let end = first + length;
    var tile: ${Tile};
    ${eachChunk(code`tile.items[round] = ${chunkLoader(input, width)}(first / ${width}u + chunk, valid);
      tile.totals[round] = ${chunkFolder(input.type, args, width)}(tile.items[round], valid);`)}
    tile.scanned = ${entries.scan}(lane, tile.totals, ${ceilDivide('length', width)});
    return tile;
  }`;
}

function locateTile(args: TileArgs): Source {
  return code`
    let count = ${args.count};
    let tile = ${args.posts ? code`${tileTaker(args.posts)}(lane)` : tileIndex(args)};
    let first = tile * ${tileLength(args)}u;
    if (first >= count) { return; }
    let end = min(first + ${tileLength(args)}u, count);`;
}

const storedCarry = ({ carries }: TileArgs): Part => carries && code`${carries.load}(tile - 1u)`;

/** `earlier` is the fold of the tiles before, if there can be any. */
function findCarry(args: TileArgs, earlier: Part): Source {
  return code`
    var carry = ${args.start};
    var carried = ${args.seeded} != 0u;
    ${
      earlier &&
      code`if (tile > 0u) {
      carry = ${append(args)}(carry, carried, ${earlier});
      carried = true;
    }`
    }`;
}
