/** Real transforms whose samples are not packed in pairs: those of odd length, and all in f64. */
import { code } from '../../src/codegen/code.js';
import type { FftProblem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { binCount, type Solver } from './problem.js';
import { mirrored, readAlong, IDENTITY, writeAlong } from '../views/along-axis.js';
import { hasCodelets, MixedRadix } from './mixed-radix.js';

const isPackable = ({ length, precision }: FftProblem): boolean => length % 2 === 0 && precision === 'f32';

export const solveAnyRealToComplex: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'r2c' || isPackable(problem)) return undefined;
  const full = { ...problem, kind: 'c2c' } as const;
  const pruned =
    hasCodelets(full) && !planner.isClaimed(full) ? new MixedRadix(full, planner, 'real') : undefined;
  const child = pruned ?? planner.solve(full);
  // The bins that are made are those in the lower half modulo this.
  const halved = pruned && pruned.passes.length > 1 ? pruned.passes[0].lineLength : 1;
  const math = new Arithmetic(problem.precision);
  const view = { type: math.complex, length };
  const bins = binCount(length);
  return {
    name: `half of a symmetric spectrum, length ${length}`,
    children: [child],
    run(execution, input, output) {
      const widened = readAlong(
        problem,
        input,
        { ...view, name: 'as_complex', maps: [IDENTITY] },
        (at) => code`return ${math.make(at('k'))};`,
      );
      // An upper bin stands in for its mirror image, unless that is made too.
      const folded = writeAlong(
        problem,
        output,
        { ...view, name: 'fold_bins', baseLength: bins, maps: mirrored(length) },
        (store) => code`
        let is_upper = k >= ${bins}u;
        if (!is_upper | (k % ${halved}u != 0u)) {
          ${store(`select(k, ${length}u - k, is_upper)`, math.make('value.x', math.negateIf('value.y', 'is_upper')))}
        }`,
      );
      child.run(execution, widened, folded);
    },
  };
};

/**
 * Real minus imaginary parts turn a symmetric spectrum into a real sequence, its Hartley transform. That transform is
 * its own inverse, and is in turn the real minus imaginary parts of a real-to-complex one.
 */
export const solveAnyComplexToReal: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'c2r' || isPackable(problem)) return undefined;
  const child = planner.solve({ ...problem, kind: 'r2c' });
  const math = new Arithmetic(problem.precision);
  const bins = binCount(length);
  const isOwnMirror = `2u * k % ${length}u == 0u`;
  return {
    name: `Hartley transform, length ${length}`,
    children: [child],
    run(execution, input, output) {
      const hartley = readAlong(
        problem,
        input,
        { name: 'to_hartley', type: math.real, length, baseLength: bins, maps: mirrored(length) },
        (at) => code`
        let bin = ${at(`min(k, ${length}u - k)`)};
        let imaginary = select(bin.y, ${math.real}(), ${isOwnMirror});
        return ${math.onReals('plus', 'bin.x', math.negateIf('imaginary', `k < ${bins}u`))};`,
      );
      const samples = writeAlong(
        problem,
        output,
        {
          name: 'from_hartley',
          type: math.complex,
          length: bins,
          baseLength: length,
          maps: mirrored(length),
        },
        (store) => code`
        ${store('k', math.onReals('minus', 'value.x', 'value.y'))}
        if (!(${isOwnMirror})) { ${store(`${length}u - k`, math.onReals('plus', 'value.x', 'value.y'))} }`,
      );
      child.run(execution, hartley, samples);
    },
  };
};
