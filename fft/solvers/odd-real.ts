/** Real transforms of odd length, which cannot be packed in pairs. */
import { complex } from '../../src/types/complex.js';
import { f32 } from '../../src/types/scalars.js';
import { code } from '../../src/wgsl/code.js';
import { readAlong, writeAlong } from '../axis-views.js';
import { binCount, type Solver } from '../problem.js';
import { mixedRadix } from './mixed-radix.js';

export const solveOddRealToComplex: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'r2c' || length % 2 === 0) return undefined;
  const child = mixedRadix({ ...problem, kind: 'c2c' }, planner, 'real');
  const view = { type: complex(f32), length };
  const bins = binCount(length);
  return (
    child && {
      name: `half of a symmetric spectrum, length ${length}`,
      children: [child],
      run(call, input, output) {
        const widened = readAlong(
          problem,
          input,
          { ...view, name: 'as_complex', baseLength: length },
          (at) => code`return vec2f(${at('k')}, 0.0);`,
        );
        // An upper bin stands in for its mirror image, unless that is made too.
        const folded = writeAlong(
          problem,
          output,
          { ...view, name: 'fold_bins', baseLength: bins },
          (store) => code`
          let is_upper = k >= ${bins}u;
          if (!is_upper || k % ${child.halvedLength}u != 0u) {
            ${store(`select(k, ${length}u - k, is_upper)`, 'vec2f(value.x, select(value.y, -value.y, is_upper))')}
          }`,
        );
        child.run(call, widened, folded);
      },
    }
  );
};

/**
 * Real minus imaginary parts turn a symmetric spectrum into a real sequence, its Hartley transform. That transform is
 * its own inverse, and is in turn the real minus imaginary parts of a real-to-complex one.
 */
export const solveOddComplexToReal: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'c2r' || length % 2 === 0) return undefined;
  const child = planner.solve({ ...problem, kind: 'r2c' });
  const bins = binCount(length);
  return (
    child && {
      name: `Hartley transform, length ${length}`,
      children: [child],
      run(call, input, output) {
        const hartley = readAlong(
          problem,
          input,
          { name: 'to_hartley', type: f32, length, baseLength: bins },
          (at) => code`
          let bin = ${at(`min(k, ${length}u - k)`)};
          if (k == 0u) { return bin.x; }
          return bin.x + select(bin.y, -bin.y, k < ${bins}u);`,
        );
        const samples = writeAlong(
          problem,
          output,
          { name: 'from_hartley', type: complex(f32), length: bins, baseLength: length },
          (store) => code`
          ${store('k', 'value.x - value.y')}
          if (k > 0u) { ${store(`${length}u - k`, 'value.x + value.y')} }`,
        );
        child.run(call, hartley, samples);
      },
    }
  );
};
