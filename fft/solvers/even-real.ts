/** Real transforms of even length, as complex ones of half the length on samples packed in pairs. */
import { complex, complexProduct } from '../../src/types/complex.js';
import { f32 } from '../../src/types/scalars.js';
import { code } from '../../src/wgsl/code.js';
import { readAlong, writeAlong } from '../axis-views.js';
import { TwiddleTable } from '../kernels/twiddles.js';
import type { Solver } from '../problem.js';
import { mixedRadix } from './mixed-radix.js';

export const solveEvenRealToComplex: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'r2c' || length % 2 !== 0) return undefined;
  const child = mixedRadix({ ...problem, kind: 'c2c', length: length / 2 }, planner, 'packed-real');
  const view = { name: 'pair_samples', type: complex(f32), length: length / 2, baseLength: length };
  return (
    child && {
      name: `real samples in pairs, length ${length}`,
      children: [child],
      run(call, input, output) {
        child.run(
          call,
          readAlong(problem, input, view, (at) => code`return vec2f(${at('2u * k')}, ${at('2u * k + 1u')});`),
          output,
        );
      },
    }
  );
};

export const solveEvenComplexToReal: Solver = (problem, planner) => {
  const { kind, length } = problem;
  if (kind !== 'c2r' || length % 2 !== 0) return undefined;
  const half = length / 2;
  const child = planner.solve({ ...problem, kind: 'c2c', length: half });
  const roots = { period: length, powers: [1], count: half };
  const twiddles = new TwiddleTable([roots]);
  const view = { type: complex(f32), length: half };
  return (
    child && {
      name: `real results in pairs, length ${length}`,
      tableBytes: twiddles.bytes,
      children: [child],
      run(call, input, output) {
        // The backward transform is the forward one between two conjugations, which are folded into both views.
        const merged = readAlong(
          problem,
          input,
          { ...view, name: 'merge_bins', baseLength: half + 1 },
          (at) => code`
          var own = ${at('k')};
          var mirrored = ${at(`${half}u - k`)};
          if (k == 0u) {
            // A real signal has no imaginary part at zero or at the Nyquist frequency.
            own.y = 0.0;
            mirrored.y = 0.0;
          }
          let sum = vec2f(own.x + mirrored.x, mirrored.y - own.y);
          let turned = vec2f(-own.y - mirrored.y, mirrored.x - own.x);
          return sum + ${complexProduct}(turned, ${twiddles.lookUp(twiddles.on(call), roots, 1, 'k')});`,
        );
        const samples = writeAlong(
          problem,
          output,
          { ...view, name: 'split_samples', baseLength: length },
          (store) => [store('2u * k', 'value.x'), store('2u * k + 1u', '-value.y')],
        );
        child.run(call, merged, samples);
      },
    }
  );
};
