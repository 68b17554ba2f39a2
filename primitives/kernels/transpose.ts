/** Transposes a batch of matrices. Each has `rows` and `columns`, and its rows are contiguous in the input, as its columns are in the output. */
import type { Entry } from '../../src/codegen/builder.js';
import { code, declare, fn } from '../../src/codegen/code.js';
import type { Source } from '../../src/codegen/source.js';
import { times } from '../../src/core/math.js';
import { makeQuad, QUAD, type Range } from '../../src/ranges/range.js';
import { wordsOf, workgroupArray } from '../../src/types/element-type.js';
import { u32 } from '../../src/types/scalars.js';
import { tileLength, type Tiling } from '../tuning/tilings.js';

export interface TransposeArgs {
  readonly input: Range;
  readonly output: Range;
  readonly rows: Source;
  readonly columns: Source;
  /** From one row to the next in the input, and from one column to the next in the output. */
  readonly rowStride: Source;
  readonly columnStride: Source;
  /** `fn(matrix) -> vec2u`: where a matrix starts in the input and in the output. */
  readonly locateMatrix: Source;
  /** The sides of a tile, which are powers of two, as their logarithms. */
  readonly rowBits: Source;
  readonly columnBits: Source;
}

/** A tile goes through workgroup memory, so that it is loaded along its rows and stored along its columns. */
export function transposeKernel(args: TransposeArgs & Tiling): Entry {
  const { input, output, rowStride, columnStride, rowBits, columnBits, workgroupSize } = args;
  const { type } = input;
  // A slot is skipped after each row, which puts a column's elements on different banks.
  const words = times(wordsOf(type), () => workgroupArray('tile_words', u32, 1.5 * tileLength(args)));
  const eachElement = (place: Source, visit: Source): Source =>
    code`for (var k = lane; k < ${tileLength(args)}u; k += ${workgroupSize}u) {
      ${place}
      let slot = (row << ${columnBits}) + row + column;
      if ((row < tile.rows) & (column < tile.columns)) {
        ${visit}
      }
    }`;
  const body = code`
    let tile = ${tileLocator(args)}(group);
    ${eachElement(
      code`let row = k >> ${columnBits};
      let column = k - (row << ${columnBits});`,
      code`let element = ${input.load}(tile.source + row * ${rowStride} + column);
      ${type.traits.encode('element').map((word, w) => code`${words[w]}[slot] = ${word};`)}`,
    )}
    workgroupBarrier();
    ${eachElement(
      code`let column = k >> ${rowBits};
      let row = k - (column << ${rowBits});`,
      code`let element = ${type.traits.decode(words.map((array) => code`${array}[slot]`))};
      ${output.store}(tile.destination + column * ${columnStride} + row, element);`,
    )}`;
  return { name: 'transpose', workgroupSize, body };
}

/** Statements with which one invocation moves tile `i`, in squares of `width`. Every index must then be a multiple of that. */
export function transposeTile(args: TransposeArgs, width: 1 | 4): Source {
  const { input, output, rowStride, columnStride } = args;
  const moveSquare = code`
    ${QUAD.map((k) => code`let row${k} = ${input.loadQuad}((source + ${k}u * ${rowStride}) / 4u);`)}
    ${QUAD.map(
      (k) =>
        code`${output.storeQuad}((destination + ${k}u * ${columnStride}) / 4u, ${makeQuad(input.type, (row) => `row${row}[${k}]`)});`,
    )}`;
  return code`let tile = ${tileLocator(args)}(i);
    for (var column = 0u; column < tile.columns; column += ${width}u) {
      for (var row = 0u; row < tile.rows; row += ${width}u) {
        let source = tile.source + row * ${rowStride} + column;
        let destination = tile.destination + column * ${columnStride} + row;
        ${width === 4 ? moveSquare : code`${output.store}(destination, ${input.load}(source));`}
      }
    }`;
}

/** `fn(index) -> Tile` */
function tileLocator(args: TransposeArgs): Source {
  const { rows, columns, rowStride, columnStride, locateMatrix, rowBits, columnBits } = args;
  const Tile = declare('struct', 'Tile')` {
    source: u32,
    destination: u32,
    rows: u32,
    columns: u32,
  }`;
  return fn('locate_tile')`(index: u32) -> ${Tile} {
    let across = ((${columns} - 1u) >> ${columnBits}) + 1u;
    let down = ((${rows} - 1u) >> ${rowBits}) + 1u;
    let starts = ${locateMatrix}(index / (across * down));
    let row = (index % down) << ${rowBits};
    let column = (index / down % across) << ${columnBits};
    return ${Tile}(
      starts.x + row * ${rowStride} + column,
      starts.y + column * ${columnStride} + row,
      min(${rows} - row, 1u << ${rowBits}),
      min(${columns} - column, 1u << ${columnBits}),
    );
  }`;
}
