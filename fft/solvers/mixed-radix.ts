/** Lengths whose prime factors all have codelets. */
import { product } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { launchPass, type Permutation } from '../kernels/pass-kernel.js';
import { type PassMode, type SamplePacking, Pass, type PassShape } from '../kernels/pass.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { isDirect } from '../math/factors.js';
import { type PlanExecution, workSize } from './plan-execution.js';
import type { Planner, Solution, Solver, PassSummary } from './problem.js';
import { arithmeticCost, passCost, LOAD_AND_STORE } from '../tuning/cost-model.js';
import { blockPass, tileCapacity, type MixedRadixProblem } from '../tuning/pass-shapes.js';
import { blockKey, schedule } from '../tuning/schedule.js';

/** A device takes too long to compile butterflies in emulated f64. */
export const hasCodelets = ({ length, precision }: Problem, { onHost }: Planner): boolean =>
  (precision !== 'f64' || onHost) && isDirect(length, precision);

export const solveMixedRadix: Solver = (problem, planner) =>
  problem.kind === 'c2c' && hasCodelets(problem, planner) ? new MixedRadix(problem, planner) : undefined;

/** Several neighbouring axes, given innermost first, in one pass. `problem.length` is their product. */
export function solveBlock(
  problem: Problem,
  planner: Planner,
  axisLengths: readonly number[],
): Solution | undefined {
  const isWanted =
    hasCodelets(problem, planner) && planner.tuned?.get(blockKey(axisLengths, problem.inner)) !== 'apart';
  const shape = isWanted ? blockPass(planner, axisLengths, problem) : undefined;
  return shape && new MixedRadix(problem, planner, 'complex', [shape]);
}

export class MixedRadix implements Solution {
  readonly name: string;
  readonly ownPasses: readonly PassSummary[];
  readonly workBytes: number;
  readonly tableBytes: number;
  readonly passes: readonly Pass[];
  readonly scheduled: { task: MixedRadixProblem; shapes: readonly PassShape[] };
  private readonly workLength: number;

  constructor(
    private readonly problem: Problem & Pick<MixedRadixProblem, 'loads'>,
    planner: Planner,
    packing: SamplePacking = 'complex',
    shapes: readonly PassShape[] = schedule(planner, { ...problem, packing }),
  ) {
    const { length, inner, outer, precision, loads } = problem;
    const math = new Arithmetic(precision);
    this.passes = shapes.map(
      (_, index) =>
        new Pass(math, { length, inner }, packing, shapes, index, tileCapacity(planner, precision)),
    );
    this.workLength = shapes.length > 1 ? outer * this.passes[0].workLength * inner : 0;
    this.name = `mixed radix, length ${shapes[0].axisLengths?.toReversed().join(' × ') ?? length}`;
    this.ownPasses = this.passes.map((pass) => describe(planner, pass, outer));
    this.scheduled = { task: { length, inner, outer, packing, precision, loads }, shapes };
    this.workBytes = workSize(math.complex, this.workLength);
    this.tableBytes = this.passes.reduce((sum, { twiddles }) => sum + twiddles.bytes, 0);
  }

  run(execution: PlanExecution, input: Range, output: Range): void {
    this.runPasses(
      execution,
      input,
      output,
      this.passes.map((pass) => [pass, 'forward']),
    );
  }

  runPasses(
    execution: PlanExecution,
    input: Range,
    output: Range,
    route: readonly (readonly [Pass, PassMode])[],
    permutation?: Permutation,
  ): void {
    const { outer } = this.problem;
    const through = (work: Range): void => {
      route.forEach(([pass, mode], k) => {
        launchPass(
          execution.call,
          pass,
          mode,
          k === 0 ? input : work,
          k === route.length - 1 ? output : work,
          outer,
          permutation,
        );
      });
    };
    if (this.workLength === 0) through(output);
    else execution.borrow(input.type, this.workLength, through);
  }
}

function describe(planner: Planner, pass: Pass, outer: number): PassSummary {
  const { radices, linesPerGroup, workgroupSize } = pass.shape;
  const { length, inner } = pass.axis;
  const real = pass.packing === 'real';
  const read = pass.isFirst ? length / (real ? 2 : 1) : pass.workLength;
  const written = pass.isLast && real ? (length + 1) / 2 : pass.targetLength;
  const factors = product(radices) > 1 ? radices.filter((radix) => radix > 1) : [1];
  const where =
    radices.length > 1
      ? `${linesPerGroup} lines in workgroup memory for ${workgroupSize} invocations`
      : 'in registers';
  const elements = outer * inner * pass.workLength;
  return {
    description: `radices ${factors.join(' × ')}, ${where}`,
    bytesMoved: pass.math.complex.bytes * outer * inner * (read + written),
    overhead: elements * (passCost(planner, pass.shape, pass.isFirst) - LOAD_AND_STORE),
    arithmetic: elements * arithmeticCost(pass.shape),
  };
}
