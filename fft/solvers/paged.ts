/**
 * Splits a problem whose data is too large for one binding. No other part of the FFT knows of pages.
 *
 * A batch runs in parts. An array of a few pages is transformed where it lies. The columns of a larger one are gathered
 * a slab at a time, and a single line goes through the four-step algorithm.
 */
import { Computed } from '../../iterators/computed.js';
import { slice } from '../../iterators/slice.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import { ceilDiv, clamp, times } from '../../src/core/math.js';
import { maxBindingBytes, pageBytesOf } from '../../src/runtime/limits.js';
import { fitsIn } from '../../src/call/pieces.js';
import type { Range, Reach } from '../../src/ranges/range.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import { code } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic, complexBytes } from '../math/arithmetic.js';
import { divisors, isDirect } from '../math/factors.js';
import { RootTable } from '../math/root-table.js';
import { type PlanExecution, workSize } from './plan-execution.js';
import { binCount, type Planner, type PlanNode, type Solution, workBytesOf } from './problem.js';
import { solveBluestein } from './bluestein.js';

/** The bytes of one line, on its larger side. */
function lineBytes(problem: Problem): number {
  const { kind, length } = problem;
  return (
    complexBytes(problem) * (kind === 'c2c' ? length : kind.startsWith('d') ? length / 2 : binCount(length))
  );
}

const dataBytes = (problem: Problem): number => problem.outer * problem.inner * lineBytes(problem);

export const isOversize = (problem: Problem, { limits }: DeviceProfile): boolean =>
  dataBytes(problem) > maxBindingBytes(limits);

/** A pass binds what it loads and what it stores, and keeps two bindings for tables and faults. */
const bindingsPerOperand = ({ limits }: DeviceProfile): number =>
  Math.max(1, Math.floor(limits.maxStorageBuffersPerShaderStage / 2) - 1);

/** `solveWhole` gives the other solvers' plan, which is used unless the data or its work memory is too large. */
export function solvePaged(problem: Problem, planner: Planner, solveWhole: () => Solution): Solution {
  const { kind, length, outer, inner } = problem;
  const pageBytes = pageBytesOf(planner.limits);
  const perPage = (count: number, bytes: number): number =>
    clamp(Math.floor((count * pageBytes) / bytes), 1, count);
  if (!isOversize(problem, planner)) {
    const whole = solveWhole();
    const workBytes = workBytesOf(whole);
    const isTooMuch = outer > 1 && workBytes > maxBindingBytes(planner.limits);
    return isTooMuch ? inSubBatches(problem, planner, perPage(outer, workBytes)) : whole;
  }
  const bytes = dataBytes(problem);
  if (outer > 1) return inSubBatches(problem, planner, perPage(outer, bytes));
  // Rader's algorithm reaches its data in any order, with tables as large as the data.
  if (
    bytes <= bindingsPerOperand(planner) * pageBytes &&
    (kind !== 'c2c' || isDirect(length, problem.precision))
  ) {
    const whole = solveWhole();
    return {
      name: `over ${ceilDiv(bytes, pageBytes)} pages at once`,
      children: [whole],
      run(execution, input, output) {
        runWithinBindings(execution, whole, input, output);
      },
    };
  }
  if (inner > 1) return inSlabs(problem, planner, perPage(inner, bytes));
  if (kind !== 'c2c') return solveWhole();
  const rows = Math.max(...divisors(length).filter((divisor) => divisor ** 2 <= length));
  return rows > 1 ? fourStep(problem, planner, rows) : (solveBluestein(problem, planner) ?? solveWhole());
}

/** The solution of an oversize problem cuts up its ranges itself. Any other needs them to fit its bindings. */
export function withinBindings(
  problem: Problem,
  device: DeviceProfile,
  run: Solution['run'],
): Solution['run'] {
  if (isOversize(problem, device)) return run;
  return (execution, input, output) => {
    runWithinBindings(execution, { run }, input, output);
  };
}

/** A range that is spread over too many pages, as one with a wide layout may be, is copied through scratch. */
function runWithinBindings(
  execution: PlanExecution,
  solution: Pick<Solution, 'run'>,
  input: Range,
  output: Range,
): void {
  const { call } = execution;
  const room = bindingsPerOperand(call.runtime);
  const store = (source: Range): void => {
    if (fitsIn(call, output, room)) {
      solution.run(execution, source, output);
      return;
    }
    execution.borrowPooled(output.type, output.length, (results) => {
      solution.run(execution, source, results);
      moveElements(call, results, output, output);
    });
  };
  if (fitsIn(call, input, room)) {
    store(input);
    return;
  }
  execution.borrowPooled(input.type, input.length, (values) => {
    moveElements(call, input, values, input);
    store(values);
  });
}

/** `total` lines or columns, `each` at a time. The last part may be smaller, and then has a solution of its own. */
class EqualParts {
  private readonly solutions: readonly Solution[];

  constructor(
    private readonly total: number,
    private readonly each: number,
    solve: (count: number) => Solution,
  ) {
    this.solutions = (total % each === 0 ? [each] : [each, total % each]).map(solve);
  }

  forEach(run: (solution: Solution, first: number, count: number) => void): void {
    for (let first = 0; first < this.total; first += this.each) {
      const count = Math.min(this.each, this.total - first);
      run(this.solutions[count === this.each ? 0 : 1], first, count);
    }
  }

  get children(): PlanNode[] {
    return this.solutions.map((solution, k) => ({
      name: `${k === 0 ? this.each : this.total % this.each} at a time`,
      repeats: k === 0 ? Math.floor(this.total / this.each) : 1,
      children: [solution],
    }));
  }
}

function inSubBatches(problem: Problem, planner: Planner, each: number): Solution {
  const { outer } = problem;
  const parts = new EqualParts(outer, each, (count) => planner.solve({ ...problem, outer: count }));
  return {
    name: `a batch of ${outer} in parts`,
    children: parts.children,
    run(execution, input, output) {
      parts.forEach((solution, first, count) => {
        const [from, to] = [input, output].map((range) => {
          const block = range.length / outer;
          return slice(range, first * block, (first + count) * block);
        });
        if (isOversize({ ...problem, outer: count }, planner)) solution.run(execution, from, to);
        else runWithinBindings(execution, solution, from, to);
      });
    },
  };
}

function inSlabs(problem: Problem, planner: Planner, width: number): Solution {
  const { kind, length, inner } = problem;
  const math = new Arithmetic(problem.precision);
  const slabs = new EqualParts(inner, width, (count) => planner.solve({ ...problem, inner: count }));
  const isInPlace = kind !== 'r2c' && kind !== 'c2r';
  const slabBytes = workSize(math.complex, Math.ceil((width * lineBytes(problem)) / math.complex.bytes));
  return {
    name: `${inner} columns of ${length} in slabs`,
    children: slabs.children,
    ownPasses: [{ description: 'gather each slab, and put it back', bytesMoved: 4 * dataBytes(problem) }],
    workBytes: (isInPlace ? 1 : 2) * slabBytes,
    run(execution, input, output) {
      slabs.forEach((solution, first, count) => {
        const [from, to] = [input, output].map((range) => columnsOf(range, inner, first, count));
        execution.borrow(from.type, from.length, (slab) => {
          const through = (results: Range): void => {
            moveElements(execution.call, from, slab, slab);
            solution.run(execution, slab, results);
            moveElements(execution.call, results, to, results);
          };
          if (isInPlace) through(slab);
          else execution.borrow(to.type, to.length, through);
        });
      });
    },
  };
}

/** The four-step FFT. Each slab of the first round is stored transposed, so that the second round is of columns too. */
function fourStep(problem: Problem, planner: Planner, rows: number): Solution {
  const { length } = problem;
  const math = new Arithmetic(problem.precision);
  const columns = length / rows;
  const width = clamp(Math.floor(pageBytesOf(planner.limits) / (rows * math.complex.bytes)), 1, columns);
  const slabs = new EqualParts(columns, width, (count) =>
    planner.solve({ ...problem, length: rows, inner: count }),
  );
  const second = planner.solve({ ...problem, length: columns, inner: rows });
  const roots = new RootTable(math, length, length);
  const first: PlanNode = {
    name: `${columns} columns of ${rows} in slabs, twiddled and transposed`,
    children: slabs.children,
    ownPasses: [{ description: 'gather each slab', bytesMoved: 2 * dataBytes(problem) }],
    workBytes: workSize(math.complex, rows * width),
  };
  return {
    name: `four-step, ${rows} × ${columns}`,
    children: [first, second],
    workBytes: workSize(math.complex, length),
    tableBytes: roots.bytes,
    run(execution, input, output) {
      execution.borrow(math.complex, length, (work) => {
        slabs.forEach((solution, start, count) => {
          const place = slice(work, start * rows, (start + count) * rows);
          const root = roots.at(execution.call, code`bin * (${uint('first_column', start)} + column)`);
          const store = code`let bin = i / ${count}u;
            let column = i % ${count}u;
            ${place.store}(column * ${rows}u + bin, ${math.multiply('value', root)});`;
          execution.borrow(math.complex, place.length, (slab) => {
            moveElements(execution.call, columnsOf(input, columns, start, count), slab, slab);
            solution.run(execution, slab, new Computed('twiddled', math.complex, place, { store }));
          });
        });
        second.run(execution, work, output);
      });
    },
  };
}

/** Up to this many rows are listed one by one, since there may be whole pages between them. */
const LISTED_ROWS = 16;

/** Columns `first` up to `first + count` of a matrix whose rows are `pitch` long, row by row. */
function columnsOf(matrix: Range, pitch: number, first: number, count: number): Range {
  const width = uint('width', count);
  const index = code`i / ${width} * ${uint('pitch', pitch)} + ${uint('first_column', first)} + i % ${width}`;
  const place = (i: number): number => Math.floor(i / count) * pitch + first + (i % count);
  const between = (from: number, end: number): Reach => [matrix, place(from), place(end - 1) + 1];
  return new Computed(
    'columns',
    matrix.type,
    { length: (matrix.length / pitch) * count },
    {
      load: matrix.readable ? code`${matrix.load}(${index})` : undefined,
      store: matrix.writable ? code`${matrix.store}(${index}, value);` : undefined,
      reach(from, end) {
        const top = Math.floor(from / count);
        const rows = ceilDiv(end, count) - top;
        if (rows > LISTED_ROWS) return [between(from, end)];
        return times(rows, (k) =>
          between(Math.max(from, (top + k) * count), Math.min(end, (top + k + 1) * count)),
        );
      },
    },
  );
}
