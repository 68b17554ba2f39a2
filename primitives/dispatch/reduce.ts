import { Scalar } from '../../src/ranges/scalar.js';
import { Call } from '../../src/call/call.js';
import { eachPiece, Piece, pieceLength } from '../../src/call/pieces.js';
import { ceilDivide } from '../../src/codegen/code.js';
import { ceilDiv } from '../../src/core/math.js';
import { type Extent, Range } from '../../src/ranges/range.js';
import { type ElementType, widen } from '../../src/types/element-type.js';
import { launchReduce } from '../kernels/reduce.js';
import { type Reduction, unseeded } from '../kernels/reduction.js';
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
      ? pieceTotals(call, input, extent, reduction, size)
      : tileTotals(call, input, extent, reduction, tiling);
    reduceInto(call, totals, totals, { ...reduction, lift: undefined }, output);
  }
}

/** The fold of each tile, in scratch. */
export function tileTotals(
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
export function pieceTotals(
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

/** Those of `totals`, one for each `size` elements, that have any. */
const inUse = (totals: Range, { deviceLength }: Extent, size: number): Range =>
  deviceLength
    ? new Piece(totals, 0, { length: totals.length, deviceLength: ceilDivide(deviceLength, size) })
    : totals;

/** @internal `T` must be the reduction's type. */
export function foldToScalar<T extends ElementType>(
  call: Call,
  input: Range,
  extent: Extent,
  reduction: Reduction,
): Scalar<T> {
  const result = call.scalar(reduction.type as T);
  reduceInto(call, input, extent, reduction, result.cell);
  return result;
}
