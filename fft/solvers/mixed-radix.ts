/** Lengths whose prime factors all have codelets. */
import { clamp } from '../../src/math.js';
import { primeFactors } from '../factors.js';
import { type Packing, Pass } from '../kernels/pass.js';
import { launchPass } from '../kernels/pass-kernel.js';
import type { Planner, Problem, Solution, Solver, Step } from '../problem.js';
import { schedule } from '../tuning.js';

export const MAX_PRIME = 13;

export const solveMixedRadix: Solver = (problem, planner) =>
  problem.kind === 'c2c' ? mixedRadix(problem, planner, 'complex') : undefined;

/** For the `'real'` packing, the bins that are made are those in the lower half modulo `halvedLength`. */
export function mixedRadix(
  problem: Problem,
  planner: Planner,
  packing: Packing,
): (Solution & { halvedLength: number }) | undefined {
  const { length, inner, outer } = problem;
  if (primeFactors(length).some((prime) => prime > MAX_PRIME)) return undefined;
  const shapes = schedule(planner, problem, packing);
  const passes = shapes.map((_, index) => new Pass({ length, inner }, packing, shapes, index));
  const workPerTransform = passes.length > 1 ? passes[0].workLength * inner : 0;
  // Overlapping frames or a narrow output can need more work area than one buffer holds. The batch then takes turns.
  const { maxBufferSize, maxStorageBufferBindingSize } = planner.limits;
  const room = Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 16) * 2;
  const turn = workPerTransform > 0 ? clamp(Math.floor(room / workPerTransform), 1, outer) : outer;
  return {
    name: `mixed radix, length ${length}`,
    halvedLength: passes.length > 1 ? passes[0].lineLength : 1,
    steps: passes.map((pass) => describe(pass, outer)),
    workBytes: 8 * turn * workPerTransform,
    tableBytes: passes.reduce((sum, { twiddles }) => sum + twiddles.bytes, 0),
    run(call, input, output) {
      const work = workPerTransform > 0 ? call.scratch(input.type, turn * workPerTransform) : output;
      for (let first = 0; first < outer; first += turn) {
        for (const pass of passes) {
          launchPass(
            call,
            pass,
            pass.isFirst ? input : work,
            pass.isLast ? output : work,
            first,
            Math.min(turn, outer - first),
          );
        }
      }
    },
  };
}

function describe(pass: Pass, outer: number): Step {
  const { radices, linesPerGroup, workgroupSize } = pass.shape;
  const { length, inner } = pass.axis;
  const real = pass.packing === 'real';
  const read = pass.isFirst ? length / (real ? 2 : 1) : pass.workLength;
  const written = pass.isLast && real ? (length + 1) / 2 : pass.targetLength;
  const factors = pass.lineLength > 1 ? radices.filter((radix) => radix > 1) : [1];
  const where =
    radices.length > 1
      ? `${linesPerGroup} lines in workgroup memory for ${workgroupSize} invocations`
      : 'in registers';
  return {
    description: `radices ${factors.join(' × ')}, ${where}`,
    bytesMoved: 8 * outer * inner * (read + written),
  };
}
