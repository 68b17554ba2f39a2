/** Permutes the axes of a row-major array. */
import { asStrided } from '../../iterators/as-strided.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Source } from '../../src/codegen/source.js';
import { ceilDiv, product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { eachIndex } from '../kernels/each-index.js';
import { type TransposeArgs, transposeKernel, transposeTile } from '../kernels/transpose.js';
import { SERIAL_TRANSPOSE_SIDES, transposeTiling } from '../tuning/line-tilings.js';
import { moveElements } from './for-each.js';

/** An axis, with its stride in the input and in the output. */
interface Axis {
  size: number;
  from: number;
  to: number;
}

/** Axis `k` of the output is axis `order[k]` of the input, which has this `shape`. */
export function transposeInto(
  call: Call,
  inputRange: Range,
  outputRange: Range,
  shape: readonly number[],
  order: readonly number[],
): void {
  const [input, output] = [inputRange.bits(), outputRange.bits()];
  const extent = { length: product(shape) };
  const axes = movingAxes(shape, order);
  if (axes.length < 2 || extent.length === 0) {
    moveElements(call, input, output, extent);
    return;
  }
  const across = axes[axes.length - 1];
  const down = axes.find(({ to }) => to === 1) ?? across;
  if (down === across || !fitsIn(call, [input, output])) {
    // Stores may jump between any number of pages, but loads may not.
    const layout = { shape: axes.map(({ size }) => size), strides: axes.map(({ to }) => to) };
    moveElements(call, input, asStrided(output, layout), extent);
    return;
  }

  const batch = axes.filter((axis) => axis !== across && axis !== down);
  const matrices = product(batch.map(({ size }) => size));
  const inTiles = ([rows, columns]: readonly number[]): { args: TransposeArgs; tiles: number } => ({
    tiles: matrices * ceilDiv(down.size, rows) * ceilDiv(across.size, columns),
    args: {
      input,
      output,
      rows: uint('rows', down.size),
      columns: uint('columns', across.size),
      rowStride: uint('row_stride', down.from),
      columnStride: uint('column_stride', across.to),
      locateMatrix: matrixLocator(batch),
      rowBits: uint('row_bits', Math.log2(rows)),
      columnBits: uint('column_bits', Math.log2(columns)),
    },
  });

  const shared = transposeTiling(call.runtime, input.type, down.size, across.size);
  if (shared) {
    const { args, tiles } = inTiles(shared.sides);
    call.launch(transposeKernel, { ...args, ...shared.tiling }, tiles, extent.length);
    return;
  }
  const isAligned = down.size % 4 === 0 && across.size % 4 === 0;
  const width = isAligned && input.prefersQuads(false) && output.prefersQuads(true) ? 4 : 1;
  const { args, tiles } = inTiles(SERIAL_TRANSPOSE_SIDES);
  eachIndex(call, { length: tiles }, transposeTile(args, width), extent.length / tiles);
}

/** The axes that are longer than 1, in the input's order. Neighbours that stay neighbours are joined. */
function movingAxes(shape: readonly number[], order: readonly number[]): Axis[] {
  const axes: Axis[] = [];
  shape.forEach((size, axis) => {
    if (size === 1) return;
    const from = product(shape.slice(axis + 1));
    const to = product(order.slice(order.indexOf(axis) + 1).map((later) => shape[later]));
    const previous = axes.at(-1);
    if (previous?.to === size * to) Object.assign(previous, { size: previous.size * size, from, to });
    else axes.push({ size, from, to });
  });
  return axes;
}

function matrixLocator(batch: readonly Axis[]): Source {
  const peel = (axis: Axis): Source => {
    const size = uint('size', axis.size);
    return code`starts += rest % ${size} * vec2u(${uint('input_stride', axis.from)}, ${uint('output_stride', axis.to)});
      rest /= ${size};`;
  };
  return fn('locate_matrix')`(matrix: u32) -> vec2u {
    var starts = vec2u();
    var rest = matrix;
    ${batch.toReversed().map(peel)}
    return starts;
  }`;
}
