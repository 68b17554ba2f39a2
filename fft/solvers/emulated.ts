/**
 * Exact f64 on a device. An emulated operation takes hundreds of instructions, so a butterfly would take seconds to
 * compile. Each Stockham stage is instead a range whose element is a short sum, and one small kernel serves every stage
 * of every length.
 */
import { Computed } from '../../iterators/computed.js';
import { moveElements } from '../../primitives/dispatch/for-each.js';
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { isDirect, primeFactors } from '../math/factors.js';
import { RootTable } from '../math/root-table.js';
import { type PlanExecution, workSize } from './plan-execution.js';
import { elementCount, type Solver } from './problem.js';
import { hasCodelets } from './mixed-radix.js';
import { termWork, withWorkEach } from './workload.js';

/** One complex multiply-add, about 1600 integer instructions, in bytes that could have been moved. */
const TERM_COST = 200;

/** About what the scaling and another solver's twiddles add to a load or a store. */
const TERMS_OF_VIEWS = 2;

export const solveEmulated: Solver = (problem, planner) => {
  const { kind, length, precision } = problem;
  if (kind !== 'c2c' || !isDirect(length, precision) || hasCodelets(problem, planner)) return undefined;
  const math = new Arithmetic(precision);
  const roots = new RootTable(math, length, length);
  const count = elementCount(problem);
  const radices = primeFactors(length);
  const bytesMoved = 2 * math.complex.bytes * count;
  return {
    name: `emulated f64, length ${length}`,
    ownPasses: [
      { description: 'load', bytesMoved },
      ...radices.map((radix) => ({
        description: `radix ${radix}`,
        bytesMoved,
        overhead: count * (radix - 1) * TERM_COST,
      })),
      { description: 'store', bytesMoved },
    ],
    workBytes: 2 * workSize(math.complex, count),
    tableBytes: roots.bytes,
    run(execution, input, output) {
      execution.borrow(math.complex, count, (first) => {
        execution.borrow(math.complex, count, (second) => {
          let [from, to, span] = [first, second, 1];
          const move = (source: Range, destination: Range, terms: number): void => {
            withWorkEach(execution.call, terms * termWork(precision), () => {
              moveElements(execution.call, source, destination, first);
            });
          };
          move(input, from, TERMS_OF_VIEWS);
          for (const radix of radices) {
            move(stage(execution, problem, roots, from, radix, span), to, radix - 1);
            [from, to, span] = [to, from, span * radix];
          }
          move(from, output, TERMS_OF_VIEWS);
        });
      });
    },
  };
};

/** The result of merging each `radix` transforms of length `span`. */
function stage(
  execution: PlanExecution,
  problem: Problem,
  roots: RootTable,
  from: Range,
  radix: number,
  span: number,
): Range {
  const math = new Arithmetic(problem.precision);
  const merge = fn('merge_bin')`(i: u32) -> ${math.complex} {
    let n = ${uint('length', problem.length)};
    let inner = ${uint('inner', problem.inner)};
    let radix = ${uint('radix', radix)};
    let span = ${uint('span', span)};
    let k = i / inner % n;
    let period = span * radix;
    var at = i + (k / period * span + k % span - k) * inner;
    var total = ${from}(at);
    var root = 0u;
    for (var q = 1u; q < radix; q++) {
      at += n / radix * inner;
      root = (root + k % period * (n / period)) % n;
      total = ${math.add('total', math.multiply(code`${from}(at)`, roots.at(execution.call, 'root')))};
    }
    return total;
  }`;
  return new Computed('stage', math.complex, from, { load: code`${merge}(i)` });
}
