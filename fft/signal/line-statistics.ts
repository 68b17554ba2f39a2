/** The sum and the median of each line of an array. */
import { Computed } from '../../iterators/computed.js';
import { forEachIndex } from '../../primitives/dispatch/each-index.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { sortRecords } from '../../primitives/dispatch/sort.js';
import type { Call } from '../../src/call/call.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import { ceilDiv, clamp } from '../../src/core/math.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import { comesBefore, nanTests } from '../../src/types/order.js';
import { u32 } from '../../src/types/scalars.js';
import { type Arithmetic, precisionOf } from '../math/arithmetic.js';
import { termWork, withWorkEach } from '../solvers/workload.js';
import { lineCount, type AxisShape } from '../views/along-axis.js';
import { add, multiply, subtract } from './expressions.js';

/** One invocation adds this many terms at most. Longer lines are summed as a tree, which also bounds the rounding error. */
const MAX_CHUNK = 128;

/** Stores the sum of each line. If `origins` is given, its element for the line is first subtracted from every term. */
export function sumLines(call: Call, lines: AxisShape, input: Range, output: Range, origins?: Range): void {
  const { outer, length, inner } = lines;
  const { type } = input;
  // The terms of one invocation must lie within a binding's reach.
  const chunk = clamp(Math.floor(call.runtime.allocator.maxBytes / (inner * type.bytes)), 2, MAX_CHUNK);
  const chunks = ceilDiv(length, chunk);
  const sums = chunks > 1 ? call.scratch(type, outer * chunks * inner) : output;
  const [terms, stride] = [uint('terms', length), inner > 1 ? uint('stride', inner) : '1u'];
  const term = code`${input}((block * ${terms} + k) * ${stride} + column)`;
  const statements = code`
    let row = i / ${stride};
    let column = i - row * ${stride};
    let block = row / ${uint('chunks', chunks)};
    let first = (row - block * ${uint('chunks', chunks)}) * ${chunk}u;
    let end = min(first + ${chunk}u, ${terms});
    ${origins && code`let origin = ${origins}(block * ${stride} + column);`}
    var sum: ${type};
    for (var k = first; k < end; k++) {
      sum = ${add(type, 'sum', origins ? subtract(type, term, 'origin') : term)};
    }
    ${sums.store}(i, sum);`;

  const startOf = (row: number): number =>
    (Math.floor(row / chunks) * length + (row % chunks) * chunk) * inner;
  const reach = (first: number, end: number): Reach[] => {
    const [top, bottom] = [Math.floor(first / inner), ceilDiv(end, inner)];
    const reached: Reach[] = [
      [input, startOf(top), startOf(bottom)],
      [sums, first, end],
    ];
    if (origins) reached.push([origins, Math.floor(top / chunks) * inner, ceilDiv(bottom, chunks) * inner]);
    return reached;
  };
  withWorkEach(call, Math.min(length, chunk) * termWork(precisionOf(type)), () => {
    forEachIndex(call, outer * chunks * inner, statements, reach);
  });
  if (chunks > 1) sumLines(call, { outer, length: chunks, inner }, sums, output);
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
  forEachIndex(call, output.length, code`${output.store}(i, ${value});`, (first, end) => [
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

/** Scratch that holds one sorted line after another. All elements are sorted by value, and then stably by line. */
function sortLines(call: Call, lines: AxisShape, input: Range): Range {
  const [values, owners] = [call.scratch(input.type, input.length), call.scratch(u32, input.length)];
  const [block, stride] = [uint('block', lines.length * lines.inner), uint('stride', lines.inner)];
  const owner = new Computed('line', u32, input, { load: code`i / ${block} * ${stride} + i % ${stride}` });
  moveElements(call, input, values, values);
  moveElements(call, owner, owners, owners);
  call.withOwnScratch(() => {
    sortRecords(call, values, owners, values, { before: comesBefore(values.type), natural: 'ascending' });
  });
  const bits = [0, 32 - Math.clz32(lineCount(lines))] as const;
  call.withOwnScratch(() => {
    sortRecords(call, owners, values, values, { before: comesBefore(u32), natural: 'ascending', bits });
  });
  return values;
}
