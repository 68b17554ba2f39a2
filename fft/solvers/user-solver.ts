/** The public face of solvers. */
import { checkChoice, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { include } from '../../src/call/call.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import type { Mutable, Range, Readable, Writable } from '../../src/ranges/range.js';
import { checkKind, type FftProblem, type Problem } from '../math/kinds.js';
import { Arithmetic, complexBytes } from '../math/arithmetic.js';
import { type PlanExecution, workSize } from './plan-execution.js';
import { elementCount, type Planner, type Solution } from './problem.js';

/** A child problem's solution, to run from within `run`. */
export interface FftChild {
  /** Queues the child's transform. */
  run(input: Readable, output: Writable): void;
}

/** What an `FftSolver` returns for a problem that it takes. */
export interface FftSolution {
  /** For `plan.explain()`. */
  readonly name: string;
  /** The length of each array of complex numbers that `run` needs as work memory. */
  readonly work?: readonly number[];
  /**
   * Queues the transform, with any algorithms and kernels. It must store each output exactly once and, since input and
   * output may be the same memory, only after loading all of that output's line.
   */
  run(input: Readable, output: Writable, work: readonly Mutable[]): void;
}

/**
 * Takes a problem, or returns nothing to leave it to the next solver and then to the library's own. It is offered every
 * problem in the plan tree. `solve` plans a child problem, which must be smaller in some way.
 *
 * @example
 * const onePoint: FftSolver = ({ kind, length }) =>
 *   kind === 'c2c' && length === 1 ? { name: 'copy', run: (input, output) => void copy(input, output) } : undefined;
 * const plan = fftPlan(gpu, { kind: 'c2c', shape: [1], solvers: [onePoint] });
 */
export type FftSolver = (
  problem: FftProblem,
  solve: (child: FftProblem) => FftChild,
) => FftSolution | undefined;

/** @internal A plan with solvers of the user's never computes in df64. */
export function askUserSolver(
  call: string,
  solver: FftSolver,
  problem: Problem,
  planner: Planner,
): Solution | undefined {
  const children: Solution[] = [];
  let running: PlanExecution | undefined;
  const solution = solver(Object.freeze({ ...problem } as FftProblem), (childProblem) => {
    const child = planner.solve(checkProblem(call, childProblem));
    children.push(child);
    return {
      run(input, output) {
        if (!running)
          throw new ImpulseError(
            'invalid-argument',
            call,
            'a child solution was run from outside; run it within its parent’s run.',
          );
        child.run(running, input, output);
      },
    };
  });
  if (solution === undefined) return undefined;
  if (typeof (solution as Partial<FftSolution> | null)?.run !== 'function') {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `a solver returned ${show(solution)}; return { name, run } or nothing.`,
    );
  }
  const { complex } = new Arithmetic(problem.precision);
  const wanted: unknown = solution.work ?? [];
  if (!Array.isArray(wanted)) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `a solver’s work is ${show(wanted)}; pass an array of lengths.`,
    );
  }
  const lengths = wanted.map((length) => checkInteger(call, 'a solver’s work length', length));
  return {
    name: solution.name,
    children,
    ownPasses: [
      {
        description: 'the solver’s own kernels',
        bytesMoved: 2 * complexBytes(problem) * elementCount(problem),
      },
    ],
    workBytes: lengths.reduce((sum, length) => sum + workSize(complex, length), 0),
    run(execution, input, output) {
      const withWork = (work: readonly Range[]): void => {
        if (work.length < lengths.length) {
          execution.borrow(complex, lengths[work.length], (next) => {
            withWork([...work, next]);
          });
          return;
        }
        const outer = running;
        running = execution;
        try {
          include(execution.call, () => {
            solution.run(input as Readable, output as Writable, work as Mutable[]);
          });
        } finally {
          running = outer;
        }
      };
      withWork([]);
    },
  };
}

function checkProblem(call: string, problem: FftProblem): FftProblem {
  checkOptions(call, problem, ['kind', 'outer', 'length', 'inner', 'precision']);
  checkKind(call, problem.kind);
  checkChoice(call, 'a child problem’s precision', problem.precision, ['f32', 'f64']);
  const least = { outer: 0, length: problem.kind === 'dct1' ? 2 : 1, inner: 1 };
  for (const name of ['outer', 'length', 'inner'] as const)
    checkInteger(call, `a child problem’s ${name}`, problem[name], least[name]);
  return problem;
}
