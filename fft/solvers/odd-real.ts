/** Real transforms of odd length, whose samples cannot be packed in pairs. */
import { code } from '../../src/codegen/code.js';
import { Arithmetic } from '../math/arithmetic.js';
import { binCount, type Solver } from './problem.js';
import { mirrored, readAlong, IDENTITY, writeAlong } from '../views/along-axis.js';
import { hasCodelets, MixedRadix } from './mixed-radix.js';

export const solveOddRealToComplex: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'r2c' || length % 2 === 0) return undefined;
  const full = { ...problem, kind: 'c2c' } as const;
  const pruned =
    hasCodelets(full, planner) && !planner.isClaimed(full)
      ? new MixedRadix(full, planner, 'real')
      : undefined;
  const child = pruned ?? planner.solve(full);
  // A pruned transform computes only the bins whose remainder by this number is in the lower half.
  const period = pruned && pruned.passes.length > 1 ? pruned.passes[0].lineLength : 1;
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
      const lowerHalf = writeAlong(
        problem,
        output,
        { ...view, name: 'lower_bins', baseLength: bins, maps: mirrored(length) },
        (store) => code`
        let is_upper = k >= ${bins}u;
        if (!is_upper${period > 1 && ` | (k % ${period}u != 0u)`}) {
          ${store(`select(k, ${length}u - k, is_upper)`, math.make(math.re('value'), math.negateIf(math.im('value'), 'is_upper')))}
        }`,
      );
      child.run(execution, widened, lowerHalf);
    },
  };
};

/**
 * Real minus imaginary parts turn a symmetric spectrum into a real sequence, its Hartley transform. That transform is
 * its own inverse, and is in turn the real minus imaginary parts of a real-to-complex one.
 */
export const solveOddComplexToReal: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'c2r' || length % 2 === 0) return undefined;
  const child = planner.solve({ ...problem, kind: 'r2c' });
  const math = new Arithmetic(problem.precision);
  const bins = binCount(length);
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
        let imaginary = select(${math.im('bin')}, ${math.real}(), k == 0u);
        return ${math.onReals('plus', math.re('bin'), math.negateIf('imaginary', `k < ${bins}u`))};`,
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
        ${store('k', math.onReals('minus', math.re('value'), math.im('value')))}
        if (k != 0u) { ${store(`${length}u - k`, math.onReals('plus', math.re('value'), math.im('value')))} }`,
      );
      child.run(execution, hartley, samples);
    },
  };
};
