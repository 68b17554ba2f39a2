/** The sum and the median of each line of an array. */
import { Computed } from '../../iterators/computed.js';
import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import { reduceLines } from '../../primitives/dispatch/line-fold.js';
import { alongRows } from '../../primitives/dispatch/rows.js';
import { sortRows } from '../../primitives/dispatch/sort.js';
import { transposeInto } from '../../primitives/dispatch/transpose.js';
import { asRows } from '../../primitives/kernels/lines.js';
import { builtinReduction } from '../../primitives/kernels/reduction.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv } from '../../src/core/math.js';
import { plus } from '../../src/functors/arithmetic.js';
import type { Range } from '../../src/ranges/range.js';
import { comesBefore, nanTests } from '../../src/types/order.js';
import type { Arithmetic } from '../math/arithmetic.js';
import type { AxisShape } from '../views/along-axis.js';
import { add, multiply } from './expressions.js';

/** Stores the sum of each line. */
export function sumLines(call: Call, lines: AxisShape, input: Range, output: Range): void {
  reduceLines(call, input, lines, builtinReduction(call.name, input.type, plus), output);
}

/** Stores the median of each line, or NaN if it holds one. The parts of complex numbers have a median each. */
export function medianOfLines(
  call: Call,
  math: Arithmetic,
  lines: AxisShape,
  input: Range,
  output: Range,
): void {
  const { real } = math;
  const parts = input.type === real ? 1 : 2;
  const sorted =
    parts === 1
      ? sortLines(call, lines, input)
      : sortLines(call, { ...lines, inner: 2 * lines.inner }, partsOf(math, input));
  const length = uint('length', lines.length);
  const half = math.number(0.5);
  const median = fn('median')`(line: u32) -> ${real} {
    let start = line * ${length};
    let low = ${sorted}(start + (${length} - 1u) / 2u);
    let high = ${sorted}(start + ${length} / 2u);
    let last = ${sorted}(start + ${length} - 1u);
    let middle = ${add(real, multiply(real, 'low', half), multiply(real, 'high', half))};
    return select(middle, last, ${nanTests(real, 'last')[0]});
  }`;
  const value =
    parts === 1 ? code`${median}(i)` : math.make(code`${median}(2u * i)`, code`${median}(2u * i + 1u)`);
  forEachIndex(call, output, code`${output.store}(i, ${value});`, (first, end) => [
    [sorted, first * parts * lines.length, end * parts * lines.length],
    [output, first, end],
  ]);
}

/** Complex numbers as twice as many real ones. */
function partsOf({ real, complex }: Arithmetic, numbers: Range): Range {
  const part = fn('part')`(z: ${complex}, i: u32) -> ${real} { return select(z.x, z.y, i % 2u == 1u); }`;
  return new Computed(
    'parts',
    real,
    { length: 2 * numbers.length },
    {
      load: code`${part}(${numbers}(i / 2u), i)`,
      reach: (first, end) => [[numbers, Math.floor(first / 2), ceilDiv(end, 2)]],
    },
  );
}

/** Scratch that holds one sorted line after another. */
function sortLines(call: Call, lines: AxisShape, input: Range): Range {
  const sorted = call.scratch(input.type, input.length);
  transposeInto(call, input, sorted, [lines.outer, lines.length, lines.inner], [0, 2, 1]);
  const columns = [sorted] as const;
  alongRows(call, sorted, asRows(lines), columns, columns, (rows, [keys]) => {
    sortRows(call, keys, undefined, rows, { before: comesBefore(keys.type), natural: 'ascending' });
  });
  return sorted;
}
