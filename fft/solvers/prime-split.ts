/** A length with one awkward prime factor, by a Cooley-Tukey step that leaves that prime to a solver of its own. */
import { code } from '../../src/codegen/code.js';
import { Arithmetic, complexBytes } from '../math/arithmetic.js';
import { isDirect, primeFactors } from '../math/factors.js';
import { RootTable } from '../math/root-table.js';
import { workSize } from './plan-execution.js';
import { elementCount, type Solver } from './problem.js';
import { writeAlong } from '../views/along-axis.js';

export const solvePrimeSplit: Solver = (problem, planner) => {
  const { kind, length, inner, outer } = problem;
  const prime = primeFactors(length).at(-1) ?? 1;
  const rest = length / prime;
  if (
    kind !== 'c2c' ||
    isDirect(prime, problem.precision) ||
    rest === 1 ||
    !isDirect(rest, problem.precision)
  )
    return undefined;
  const columns = planner.solve({ ...problem, length: rest, inner: prime * inner });
  const rows = planner.solve({ ...problem, length: prime, outer: outer * rest });
  const math = new Arithmetic(problem.precision);
  const roots = new RootTable(math, length, length);
  const count = elementCount(problem);
  return {
    name: `Cooley-Tukey, ${rest} × ${prime}`,
    children: [columns, rows],
    workBytes: workSize(math.complex, count),
    tableBytes: roots.bytes,
    lookupBytes: complexBytes(problem) * count,
    run(execution, input, output) {
      execution.borrow(math.complex, count, (work) => {
        const twiddle = roots.at(execution.call, `k / ${prime}u * (k % ${prime}u)`);
        columns.run(
          execution,
          input,
          writeAlong(problem, work, { name: 'twiddle', length }, (store) =>
            store('k', math.multiply('value', twiddle)),
          ),
        );
        rows.run(
          execution,
          work,
          writeAlong(problem, output, { name: 'transpose', length }, (store) =>
            store(code`k % ${prime}u * ${rest}u + k / ${prime}u`, 'value'),
          ),
        );
      });
    },
  };
};
