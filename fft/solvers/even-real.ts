/** Real transforms of even length, as complex ones of half the length on samples packed in pairs. */
import { moveElements } from '../../primitives/dispatch/for-each.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import { separate } from '../kernels/real-bins.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { RootTable } from '../math/root-table.js';
import { workSize } from './plan-execution.js';
import { elementCount, type Solver } from './problem.js';
import { mirrored, readAlong, writeAlong } from '../views/along-axis.js';
import { Scaled, scaled } from '../views/boundary.js';
import { packedInMemory, Paired } from '../views/packed.js';
import { hasCodelets, MixedRadix } from './mixed-radix.js';

/** Samples that lie side by side move two at a time. */
function pairsInMemory({ inner }: Problem, samples: Range, math: Arithmetic): Range | undefined {
  if (inner !== 1 || samples.type !== math.real) return undefined;
  return samples instanceof Paired ? samples.pairs : packedInMemory(samples, math.complex);
}

export const solveEvenRealToComplex: Solver = (problem, planner) => {
  const { kind, length, precision } = problem;
  if (kind !== 'r2c' || length % 2 !== 0) return undefined;
  const math = new Arithmetic(precision);
  const half = length / 2;
  const packed = { ...problem, kind: 'c2c', length: half } as const;
  const name = `real samples in pairs, length ${length}`;
  const paired = (input: Range): Range =>
    pairsInMemory(problem, input, math) ??
    readAlong(
      problem,
      input,
      { name: 'pair_samples', type: math.complex, length: half, baseLength: length, maps: [[2, 0]] },
      (at) => code`return ${math.make(at('2u * k'), at('2u * k + 1u'))};`,
    );

  if (hasCodelets(packed, planner) && !planner.isClaimed(packed)) {
    const child = new MixedRadix(packed, planner, 'packed-real');
    return {
      name,
      children: [child],
      run(execution, input, output) {
        child.run(execution, paired(input), output);
      },
    };
  }
  const child = planner.solve(packed);
  const roots = new RootTable(math, length, half + 1);
  const count = elementCount(packed);
  return {
    name,
    children: [child],
    ownPasses: [
      {
        description: 'separate the even and odd samples’ spectra',
        bytesMoved: 3 * math.complex.bytes * count,
      },
    ],
    workBytes: workSize(math.complex, count),
    tableBytes: roots.bytes,
    run(execution, input, output) {
      execution.borrow(math.complex, count, (work) => {
        child.run(execution, paired(input), work);
        const bins = readAlong(
          problem,
          work,
          { name: 'separate_bin', length: half + 1, baseLength: half, maps: mirrored(half) },
          (at) =>
            code`return ${separate(math)}(${at(`k % ${half}u`)}, ${at(`(${half}u - k) % ${half}u`)}, ${roots.at(execution.call, 'k')})[0];`,
        );
        moveElements(execution.call, bins, output, bins);
      });
    },
  };
};

export const solveEvenComplexToReal: Solver = (problem, planner) => {
  const { kind, length, precision } = problem;
  if (kind !== 'c2r' || length % 2 !== 0) return undefined;
  const math = new Arithmetic(precision);
  const half = length / 2;
  const packed = { ...problem, kind: 'c2c', length: half } as const;
  const child =
    hasCodelets(packed, planner) && !planner.isClaimed(packed)
      ? new MixedRadix({ ...packed, loads: 'unaligned' }, planner)
      : planner.solve(packed);
  const roots = new RootTable(math, length, half);
  const view = { type: math.complex, length: half };
  const imaginaryPart = (z: string): Part => code`select(${math.im(z)}, ${math.real}(), k == 0u)`;
  return {
    name: `real results in pairs, length ${length}`,
    tableBytes: roots.bytes,
    children: [child],
    run(execution, input, output) {
      // The backward transform is the forward one between two conjugations, which are folded into both views.
      const merged = readAlong(
        problem,
        input,
        { ...view, name: 'merge_bins', baseLength: half + 1, maps: mirrored(half) },
        (at) => code`
        let low = ${at('k')};
        let high = ${at(`${half}u - k`)};
        // A real signal has no imaginary part at zero or at the Nyquist frequency.
        let own = ${math.make(math.re('low'), math.negate(imaginaryPart('low')))};
        let mirrored = ${math.make(math.re('high'), imaginaryPart('high'))};
        let gap = ${math.difference('own', 'mirrored')};
        let odd = ${math.multiply(math.quarterTurns('gap', -1), roots.at(execution.call, 'k'))};
        return ${math.sum(math.sum('own', 'mirrored'), 'odd')};`,
      );
      const [target, scale] = output instanceof Scaled ? [output.unscaled, output.scale] : [output, 1];
      const pairs = pairsInMemory(problem, target, math);
      const samples = pairs
        ? scaled(pairs, math, scale, -1)
        : writeAlong(
            problem,
            output,
            { ...view, name: 'split_samples', baseLength: length, maps: [[2, 0]] },
            (store) => [
              store('2u * k', math.re('value')),
              store('2u * k + 1u', math.negate(math.im('value'))),
            ],
          );
      child.run(execution, merged, samples);
    },
  };
};
