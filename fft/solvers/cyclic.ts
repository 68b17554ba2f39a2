/** A cyclic convolution as a forward DFT, a product and another forward DFT. Rader's and Bluestein's algorithms use it too. */
import { Mapped } from '../../iterators/mapped.js';
import type { Range } from '../../src/ranges/range.js';
import type { Source } from '../../src/codegen/source.js';
import type { Permutation } from '../kernels/pass-kernel.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { type PlanExecution, workSize } from './plan-execution.js';
import { elementCount, type Planner, type PlanNode } from './problem.js';
import { hasCodelets, MixedRadix } from './mixed-radix.js';

interface Cyclic extends PlanNode {
  /**
   * `between` is an `fn(value, index) -> value` that runs once on each bin. If it conjugates its product, then the
   * output is the conjugate of a cyclic convolution, times the length.
   */
  run(
    execution: PlanExecution,
    input: Range,
    output: Range,
    between: Source,
    permutation?: Permutation,
  ): void;
  /** Whether `run` takes a permutation. */
  readonly canPermute?: boolean;
}

export function planCyclic(problem: Problem, planner: Planner, loads?: 'permuted'): Cyclic {
  const name = `cyclic convolution, length ${problem.length}`;
  if (hasCodelets(problem, planner) && !planner.isClaimed(problem)) {
    const transform = new MixedRadix({ ...problem, loads }, planner);
    const { passes, ownPasses, workBytes, tableBytes, scheduled } = transform;
    const [forward, middle] = [ownPasses.slice(0, -1), ownPasses[ownPasses.length - 1]];
    const bothWays = {
      ...middle,
      description: `${middle.description}, both ways`,
      overhead: (middle.overhead ?? 0) + (middle.arithmetic ?? 0),
    };
    return {
      name,
      ownPasses: [...forward, bothWays, ...forward.toReversed()],
      workBytes,
      tableBytes,
      scheduled,
      canPermute: passes.length === 1 && passes[0].stages.length > 1 && passes[0].stages[0].radix === 1,
      run(execution, input, output, between, permutation) {
        const before = passes.slice(0, -1);
        transform.runPasses(
          execution,
          input,
          output,
          [
            ...before.map((pass) => [pass, 'forward'] as const),
            [passes[before.length], between],
            ...before.toReversed().map((pass) => [pass, 'transposed'] as const),
          ],
          permutation,
        );
      },
    };
  }
  const child = planner.solve(problem);
  const { complex } = new Arithmetic(problem.precision);
  return {
    name,
    children: [child, child],
    workBytes: workSize(complex, elementCount(problem)),
    run(execution, input, output, between) {
      execution.borrow(complex, elementCount(problem), (work) => {
        child.run(execution, input, new Mapped(work, complex, { write: between, indexed: true }));
        child.run(execution, work, output);
      });
    },
  };
}
