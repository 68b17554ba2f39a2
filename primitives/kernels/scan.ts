/**
 * Scans, in one pass where tiles can look back. Otherwise it is reduce, then scan: fold each tile, scan those totals, and
 * scan each tile from its carry. That runs in place, and its results never depend on timing.
 */
import type { Call } from '../../src/call/call.js';
import { ceilDiv, times } from '../../src/core/math.js';
import { eachPiece, Piece, pieceLength } from '../../src/call/pieces.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import type { Entry } from '../../src/codegen/builder.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { foldTiling, tileLength, type Tiling, workgroupsFor } from '../tuning/tilings.js';
import { chunkFolder, chunkLoader, chunkOf, chunkStorer, lifted } from './chunks.js';
import { canLookBack, emptyPosts } from './look-back.js';
import { pieceTotals, type Reduction, tileTotals, unseeded } from './reduce.js';
import { append, beginAlone, beginTogether, type TileArgs } from './scan-tiles.js';

/**
 * What to store for each element: the fold of those before it, the fold through it, or
 * `fn(element, before, through)`. Before the first element there is only the reduction's `start`.
 */
type ScanResult = 'exclusive' | 'inclusive' | Source;

export function scanInto(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
  result: ScanResult,
): void {
  const { op, lift } = reduction;
  const size = pieceLength(call, extent, [input, output], [op, lift, result]);
  if (size) {
    const before = pieceTotals(call, input, extent, reduction, size);
    scanInto(call, before, before, { ...reduction, lift: undefined }, before, 'exclusive');
    eachPiece(call, extent, size, (cut, piece, k) => {
      const carry = { start: code`${new Piece(before, k).load}(0u)`, seeded: k > 0 || reduction.seeded };
      scanInto(call, cut(input), piece, { ...reduction, ...carry }, cut(output), result);
    });
    return;
  }
  const tiling = foldTiling(call.runtime, reduction, input.prefersQuads(false) && output.prefersQuads(true));
  const args = {
    ...carryIntoTiles(call, input, extent, reduction, tiling, [output, result]),
    output,
    result,
  };
  call.launch(
    scanKernel,
    args,
    workgroupsFor(tiling, ceilDiv(extent.length, tileLength(tiling))),
    extent.length,
  );
}

/** Launches what a kernel needs before it can scan the tiles of `input`. `written` is all that it stores in. */
export function carryIntoTiles(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  tiling: Tiling,
  written: Part,
): TileArgs {
  const { type, op, lift, start } = reduction;
  const tiles = ceilDiv(extent.length, tileLength(tiling));
  const inOnePass = tiles > 1 && tiling.cooperative && canLookBack(call, input, reduction, written);
  const posts = inOnePass ? emptyPosts(call, type, tiles) : undefined;
  const carries = tiles > 1 && !posts ? tileTotals(call, input, extent, reduction, tiling) : undefined;
  if (carries)
    scanInto(call, carries, carries, { ...unseeded(reduction), lift: undefined }, carries, 'inclusive');
  const seeded = uint('seeded', Number(reduction.seeded));
  return { ...tiling, type, op, lift, start, seeded, input, carries, posts, count: sizeOf(extent) };
}

interface Args extends TileArgs {
  readonly result: ScanResult;
  readonly output: Range;
}

function scanKernel(args: Args): Entry {
  const { cooperative, workgroupSize, subgroups, posts } = args;
  const name = posts ? 'scan_single_pass' : cooperative ? 'scan' : 'scan_serial';
  return { name, workgroupSize, subgroups, body: cooperative ? scanTogether(args) : scanAlone(args) };
}

/** `fn(chunk, valid, items, prefix, exists)`: scans a chunk from its prefix, and stores it. */
function chunkScanner(args: Args): Source {
  const { type, op, result, input, output, width } = args;
  const step = (k: number): Part => {
    const value = lifted(args, `items[${k}]`);
    const stored =
      result === 'exclusive'
        ? 'before'
        : result === 'inclusive'
          ? 'through'
          : code`${result}(items[${k}], before, through)`;
    return code`if (valid > ${k}u) {
      let before = through;
      through = ${k === 0 ? code`${append(args)}(before, exists, ${value})` : code`${op}(before, ${value})`};
      results[${k}] = ${stored};
    }`;
  };
  return fn(
    'scan_chunk',
  )`(chunk: u32, valid: u32, items: ${chunkOf(input.type, width)}, prefix: ${type}, exists: bool) {
    var results: ${chunkOf(output.type, width)};
    var through = prefix;
    ${times(width, step)}
    ${chunkStorer(output, width)}(chunk, valid, results);
  }`;
}

/** The tile's own running total is kept apart from the carry, so that floats are not each rounded to its magnitude. */
function scanAlone(args: Args): Source {
  const { type, input, width } = args;
  const scanChunk = chunkScanner(args);
  const loadChunk = chunkLoader(input, width);
  return code`${beginAlone(args)}
    var prefix = carry;
    var exists = carried;
    var total: ${type};
    for (var chunk = first / ${width}u; chunk < end / ${width}u; chunk++) {
      let items = ${width === 4 ? code`${input.loadQuad}(chunk)` : code`${loadChunk}(chunk, 1u)`};
      ${scanChunk}(chunk, ${width}u, items, prefix, exists);
      total = ${append(args)}(total, chunk > first / ${width}u, ${chunkFolder(input.type, args, width)}(items, ${width}u));
      prefix = ${append(args)}(carry, carried, total);
      exists = true;
    }
    ${
      width === 4 &&
      code`let rest = end % 4u;
    if (rest > 0u) { ${scanChunk}(end / 4u, rest, ${loadChunk}(end / 4u, rest), prefix, exists); }`
    }`;
}

function scanTogether(args: Args): Part {
  const { begin, eachChunk } = beginTogether(args);
  return [
    begin,
    eachChunk(code`var prefix = carry;
      if (chunk > 0u) { prefix = ${append(args)}(carry, carried, own.scanned.before[round]); }
      ${chunkScanner(args)}(first / ${args.width}u + chunk, valid, own.items[round], prefix, carried || chunk > 0u);`),
  ];
}
