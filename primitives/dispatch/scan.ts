/**
 * Scans, in one pass where tiles can look back, and on the host, which runs them in order. Otherwise it is reduce, then
 * scan: reduce each tile, scan those aggregates, and scan each tile from its carry. That runs in place, and its results
 * never depend on timing.
 */
import { Constant } from '../../iterators/computed.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, fitsIn, Piece, pieceLength } from '../../src/call/pieces.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { Bindable } from '../../src/codegen/signature.js';
import { type Part, sourcesIn } from '../../src/codegen/source.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { MAX_LOOK_BACK_WORDS, stateWords } from '../kernels/look-back.js';
import { type Reduction, unseeded } from '../kernels/reduction.js';
import { scanKernel, type ScanResult, serialScanKernel } from '../kernels/scan.js';
import type { TileArgs } from '../kernels/tile-prefix.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { scanTiling, tileLength, type Tiling } from '../tuning/tilings.js';
import { moveElements } from './for-each.js';
import { pieceAggregates, tileAggregates } from './reduce.js';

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
    const before = pieceAggregates(call, input, extent, reduction, size);
    scanInto(call, before, before, { ...reduction, lift: undefined }, before, 'exclusive');
    eachPiece(call, extent, size, (cut, piece, k) => {
      const carry = { start: code`${new Piece(before, k).load}(0u)`, seeded: k > 0 || reduction.seeded };
      scanInto(call, cut(input), piece, { ...reduction, ...carry }, cut(output), result);
    });
    return;
  }
  const tiling = scanTiling(
    call.runtime,
    reduction,
    input.prefersQuads(false) && output.prefersQuads(true),
    extent.length,
  );
  const workgroups = workgroupsOver(extent, tiling);
  const inOrder =
    call.runtime.onHost &&
    extent.length > tileLength(tiling) &&
    fitsIn(call, [input, output, op, lift, result]);
  const blocks = inOrder ? call.scratch(widen(reduction.type), 32) : undefined;
  const tiles = blocks
    ? tileArgs(input, extent, reduction, tiling)
    : carryIntoTiles(call, input, extent, reduction, tiling, [output, result]);
  if (tiling.cooperative) call.launch(scanKernel, { output, result, ...tiles }, workgroups, extent.length);
  else call.launch(serialScanKernel, { output, result, blocks, ...tiles }, workgroups, extent.length);
}

/** The arguments for tiles that get no carry from other kernels or from looking back. */
function tileArgs(input: Range, extent: Extent, reduction: Reduction, tiling: Tiling): TileArgs {
  const { type, op, lift, start } = reduction;
  const seeded = uint('seeded', Number(reduction.seeded));
  return {
    type,
    op,
    lift,
    start,
    seeded,
    input,
    prefixes: undefined,
    tileStates: undefined,
    count: sizeOf(extent),
    ...tiling,
  };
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
  const { type } = reduction;
  const tiles = ceilDiv(extent.length, tileLength(tiling));
  const inOnePass = tiles > 1 && tiling.cooperative && canLookBack(call, input, reduction, written);
  const tileStates = inOnePass ? emptyTileStates(call, type, tiles) : undefined;
  const prefixes =
    tiles > 1 && !inOnePass ? tileAggregates(call, input, extent, reduction, tiling) : undefined;
  if (prefixes)
    scanInto(call, prefixes, prefixes, { ...unseeded(reduction), lift: undefined }, prefixes, 'inclusive');
  return { ...tileArgs(input, extent, reduction, tiling), prefixes, tileStates };
}

/**
 * Timing decides how the totals are grouped, so the operator must be exact. A tile may be read again at any time, so
 * nothing that is `written` may share memory with the input. And the kernel cannot be repeated for pages of its output.
 *
 * Its `return` and `break` depend on values that one invocation broadcasts through workgroup memory. wgpu on Metal can
 * read such a value stale and hang the machine (wgpu issues 3181 and 4500), so only Dawn gets this kernel.
 */
function canLookBack(call: Call, input: Range, { type, op, lift, exact }: Reduction, written: Part): boolean {
  if (!call.runtime.backend.isDawn) return false;
  if (!exact || stateWords(type) > 2 * MAX_LOOK_BACK_WORDS || !fitsIn(call, [input, lift, op, written]))
    return false;
  const read = sourcesIn([input, lift, op]);
  return !sourcesIn(written).some((source) => source instanceof Bindable && read.includes(source));
}

/** Zeroed scratch: the number of tiles that have been taken, and then the state of each. */
function emptyTileStates(call: Call, type: ElementType, tiles: number): Range {
  const states = call.scratch(u32, 1 + tiles * stateWords(type));
  moveElements(call, new Constant(u32(0), states), states, states);
  return states;
}
