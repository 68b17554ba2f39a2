import type { Scalar } from '../../src/ranges/scalar.js';
import type { Call } from '../../src/call/call.js';
import { eachPiece, Piece, pieceLength } from '../../src/call/pieces.js';
import { ceilDivide } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, type Range, sizeOf } from '../../src/ranges/range.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { reduceKernel } from '../kernels/reduce.js';
import { type Reduction, unseeded } from '../kernels/reduction.js';
import { workgroupsOver } from '../kernels/tiles.js';
import { reduceTiling, tileLength, type Tiling } from '../tuning/tilings.js';

/** Stores the fold of `input` as `output[0]`. */
export function reduceInto(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
): void {
  const tiling = reduceTiling(call.runtime, reduction, input.prefersQuads(false), extent.length);
  const size = pieceLength(call, extent, [input], [reduction.op, reduction.lift]);
  if (!size && extent.length <= tileLength(tiling)) {
    launchReduce(call, input, extent, reduction, output, tiling);
  } else {
    const totals = size
      ? pieceAggregates(call, input, extent, reduction, size)
      : tileAggregates(call, input, extent, reduction, tiling);
    reduceInto(call, totals, totals, { ...reduction, lift: undefined }, output);
  }
}

/** The fold of each tile, in scratch. */
export function tileAggregates(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  tiling: Tiling,
): Range {
  const tile = tileLength(tiling);
  const totals = call.scratch(widen(reduction.type), ceilDiv(extent.length, tile));
  launchReduce(call, input, extent, unseeded(reduction), totals, tiling);
  return inUse(totals, extent, tile);
}

/** The fold of each piece of an input that one kernel cannot bind, in scratch. */
export function pieceAggregates(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  size: number,
): Range {
  const totals = call.scratch(widen(reduction.type), ceilDiv(extent.length, size));
  eachPiece(call, extent, size, (cut, piece, k) => {
    reduceInto(call, cut(input), piece, unseeded(reduction), new Piece(totals, k));
  });
  return inUse(totals, extent, size);
}

/** `totals` has an entry for each `size` elements. This cuts it to a length that lives on the device. */
const inUse = (totals: Range, { deviceLength }: Extent, size: number): Range =>
  deviceLength
    ? new Piece(totals, 0, { length: totals.length, deviceLength: ceilDivide(deviceLength, size) })
    : totals;

/** @internal The fold of the input, as a new Scalar. `T` must be the reduction's type. */
export function reduceToScalar<T extends ElementType>(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
): Scalar<T> {
  const result = call.scalar(reduction.type as T);
  reduceInto(call, input, extent, reduction, result.cell);
  return result;
}

function launchReduce(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
  output: Range,
  tiling: Tiling,
): void {
  const { type, op, lift, commutative = false, start } = reduction;
  const { cooperative, workgroupSize, width, subgroups } = tiling;
  const args = {
    cooperative,
    workgroupSize,
    width,
    subgroups,
    // A commutative reduction keeps nothing for each packet, so one pipeline serves tiles of every length.
    rounds: commutative ? 0 : tiling.rounds,
    tileLength: uint('tile_length', tileLength(tiling)),
    type,
    op,
    lift,
    commutative,
    start,
    // As a parameter, this lets one pipeline serve every level.
    seeded: uint('seeded', Number(reduction.seeded)),
    input,
    output,
    count: sizeOf(extent),
  };
  call.launch(reduceKernel, args, workgroupsOver(extent, tiling), extent.length);
}
