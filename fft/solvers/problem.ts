import type { Range } from '../../src/ranges/range.js';
import type { DeviceProfile } from '../../src/runtime/runtime.js';
import type { PassShape } from '../kernels/pass.js';
import type { Problem } from '../math/kinds.js';
import type { MixedRadixProblem } from '../tuning/pass-shapes.js';
import type { PlanExecution } from './plan-execution.js';

/** What one pass of a solution does and costs, for the planner and for `explain`. */
export interface PassSummary {
  readonly description: string;
  /** Read and written, counting the input and the output at the precision of the arithmetic. */
  readonly bytesMoved: number;
  /** The rest of its time, in bytes that could have been moved meanwhile. */
  readonly overhead?: number;
  /** The part of the overhead that is butterflies. */
  readonly arithmetic?: number;
}

/** A node of a plan tree. */
export interface PlanNode {
  readonly name: string;
  /** The passes that it runs itself, after those of its children. */
  readonly ownPasses?: readonly PassSummary[];
  /** Work memory that it holds while its children run, one at a time. */
  readonly workBytes?: number;
  readonly tableBytes?: number;
  /** Bytes of tables that it loads in its children's kernels. */
  readonly lookupBytes?: number;
  /** How many times it runs, if more than once. */
  readonly repeats?: number;
  readonly children?: readonly PlanNode[];
  /** Set if several solvers took the problem: the key of the choice in tuning, the chosen solver's id, and the others'. */
  readonly method?: { readonly key: string; readonly solver: string; readonly rivals: readonly string[] };
  /** The passes that it chose, for the tuner to improve on. */
  readonly scheduled?: { readonly task: MixedRadixProblem; readonly shapes: readonly PassShape[] };
}

/** A solver's plan for a problem. */
export interface Solution extends PlanNode {
  /**
   * It may load an input more than once, and stores each output exactly once. It stores nothing of a line until it has
   * loaded all of that line, so it can run in place.
   */
  run(execution: PlanExecution, input: Range, output: Range): void;
}

export interface Planner extends DeviceProfile {
  /** The cheapest solution that any solver offers. */
  solve(problem: Problem): Solution;
  /** Whether the paged solver or a solver of the user's takes the problem. If so, `solve` must not be bypassed. */
  isClaimed(problem: Problem): boolean;
  /** Makes a solution of `problem` fit to run on a user's ranges, which may lie anywhere in memory. */
  forAnyLayout(problem: Problem, run: Solution['run']): Solution['run'];
}

/** Plans a problem, or returns nothing if it is not of a kind that this solver takes. */
export type Solver = (problem: Problem, planner: Planner) => Solution | undefined;

export const binCount = (length: number): number => Math.floor(length / 2) + 1;

export const elementCount = ({ outer, length, inner }: Problem): number => outer * length * inner;

/** The sum of an amount over a solution and all its descendants. */
export function total(solution: PlanNode, amount: (node: PlanNode) => number | undefined): number {
  return (solution.children ?? []).reduce((sum, child) => sum + total(child, amount), amount(solution) ?? 0);
}

/** `total`, for an amount that is spent each time that a node runs. */
const totalOfRuns = (node: PlanNode, amount: (node: PlanNode) => number | undefined): number =>
  (node.repeats ?? 1) *
  (node.children ?? []).reduce((sum, child) => sum + totalOfRuns(child, amount), amount(node) ?? 0);

export const totalOfPasses = (solution: PlanNode, amount: (step: PassSummary) => number): number =>
  totalOfRuns(solution, ({ ownPasses = [] }) => ownPasses.reduce((sum, step) => sum + amount(step), 0));

export const workBytesOf = ({ workBytes = 0, children = [] }: PlanNode): number =>
  workBytes + Math.max(0, ...children.map(workBytesOf));

/** An estimate of the time, in bytes moved. */
export const costOf = (solution: PlanNode): number =>
  totalOfPasses(solution, ({ bytesMoved, overhead = 0 }) => bytesMoved + overhead) +
  totalOfRuns(solution, ({ lookupBytes }) => lookupBytes);
