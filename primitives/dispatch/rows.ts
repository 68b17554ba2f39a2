/** Turns work on the lines of an array into work on rows that one kernel can bind. */
import { Reindexed } from '../../iterators/reindexed.js';
import { slice } from '../../iterators/slice.js';
import type { Call } from '../../src/call/call.js';
import { fitsIn } from '../../src/call/pieces.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { reorder } from '../../src/ranges/footprint.js';
import type { Extent, Range } from '../../src/ranges/range.js';
import { pageBytesOf } from '../../src/runtime/limits.js';
import { lineCount, type Lines } from '../kernels/lines.js';
import { longestRun, mergeTiling } from '../tuning/tilings.js';
import { oneRow, type Rows } from './run-sort.js';
import { transposeInto } from './transpose.js';

/** Keys, and any values. */
export type Columns = readonly [keys: Range, values?: Range];

const each = ([keys, values]: Columns, change: (range: Range) => Range): Columns => [
  change(keys),
  values && change(values),
];

/**
 * Runs `body` on the lines of `inputs` as rows, and puts the rows that it stores in `outputs` back along the axis. The
 * outputs may have lines of another length. They may be the very same array as `inputs`, for work in place.
 */
export function alongRows(
  call: Call,
  extent: Extent,
  lines: Lines,
  inputs: Columns,
  outputs: Columns,
  body: (rows: Rows, inputs: Columns, outputs: Columns) => void,
): void {
  const { outer, length, inner } = lines;
  const count = lineCount(lines);
  const lengthOf = (range: Range): number => range.length / count;
  const inPlace = (from: Columns, make: () => Columns): Columns => (outputs === inputs ? from : make());
  if (count === 1 || extent.length === 0) {
    body(oneRow(extent), inputs, outputs);
    return;
  }
  if (inner === 1 || length === 1) {
    inBatches(call, { count, length }, inputs, outputs, body);
    return;
  }

  // Transposing takes two more dispatches, which a workgroup that reads its lines only once cannot repay.
  const tiling = mergeTiling(call.runtime, inputs[0].type);
  if (tiling.cooperative && length <= longestRun(tiling) && fitsIn(call, [inputs, outputs])) {
    const view = (range: Range): Range => asRows(range, lengthOf(range), inner);
    const from = each(inputs, view);
    body(
      { count, length },
      from,
      inPlace(from, () => each(outputs, view)),
    );
    return;
  }

  const from = each(inputs, (range) => {
    const rows = call.scratch(range.type, range.length);
    transposeInto(call, range, rows, [outer, length, inner], [0, 2, 1]);
    return rows;
  });
  const to = inPlace(from, () => each(outputs, (range) => call.scratch(range.type, range.length)));
  inBatches(call, { count, length }, from, to, body);
  for (const k of [0, 1]) {
    const [rows, output] = [to[k], outputs[k]];
    if (rows && output) transposeInto(call, rows, output, [outer, inner, lengthOf(output)], [0, 2, 1]);
  }
}

/** Large data is taken as many rows at a time as fill a page, or else one at a time. */
function inBatches(
  call: Call,
  { count, length }: Rows,
  inputs: Columns,
  outputs: Columns,
  body: (rows: Rows, inputs: Columns, outputs: Columns) => void,
): void {
  const recordBytes = inputs.reduce((sum, range) => sum + Math.max(range?.type.bytes ?? 0, 4), 0);
  const perPage = Math.floor(pageBytesOf(call.runtime.limits) / (length * recordBytes));
  const size = call.isLarge ? Math.max(1, perPage) : count;
  if (size >= count) {
    body({ count, length }, inputs, outputs);
    return;
  }
  for (let first = 0; first < count; first += size) {
    const end = Math.min(first + size, count);
    const cut = (range: Range): Range =>
      slice(range, (range.length / count) * first, (range.length / count) * end);
    const from = each(inputs, cut);
    call.withOwnScratch(() => {
      body({ count: end - first, length }, from, outputs === inputs ? from : each(outputs, cut));
    });
  }
}

/** A view of the lines of `range`, one after another. */
function asRows(range: Range, length: number, inner: number): Range {
  const [size, stride] = [uint('line_length', length), uint('inner', inner)];
  const locate = fn('along_axis')`(i: u32) -> u32 {
    let line = i / ${size};
    let block = line / ${stride};
    return (block * ${size} + i - line * ${size}) * ${stride} + line - block * ${stride};
  }`;
  return new Reindexed(range, range, { name: 'line', index: code`${locate}(i)`, footprint: reorder });
}
