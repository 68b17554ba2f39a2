/** The four DSTs. All but the first are the DCT of the same type, reversed on one side and alternating in sign on the other. */
import { code } from '../../src/codegen/code.js';
import type { FftKind, Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import type { Solver } from './problem.js';
import { mirrored, readAlong, writeAlong } from '../views/along-axis.js';
import { solveEmbedded, type Embedding } from './cosine.js';

function typeOne(problem: Problem, math: Arithmetic): Embedding {
  const n = problem.length;
  const length = 2 * n + 2;
  return {
    child: { kind: 'r2c', length },
    read: (input) =>
      readAlong(
        problem,
        input,
        {
          name: 'mirror_oddly',
          length,
          baseLength: n,
          maps: [
            [1, -1],
            [-1, length - 1],
          ],
        },
        (at) => code`
        let sample = min(k, ${length}u - k) - 1u;
        var value: ${math.real};
        if (sample < ${n}u) { value = ${at('sample')}; }
        return ${math.negateIf('value', `k > ${n}u`)};`,
      ),
    write: (output) =>
      writeAlong(
        problem,
        output,
        { name: 'imaginary_part', type: math.complex, length: n + 2, baseLength: n, maps: [[1, -1]] },
        (store) => code`if (k - 1u < ${n}u) { ${store('k - 1u', math.negate(math.im('value')))} }`,
      ),
  };
}

function asCosine(problem: Problem, math: Arithmetic): Embedding {
  const { kind, length } = problem;
  const [reversed, alternated] = [`${length - 1}u - k`, math.negateIf('value', 'k % 2u == 1u')];
  const reversesInput = kind !== 'dst2';
  return {
    child: { kind: kind.replace('s', 'c') as FftKind, length },
    read: (input) =>
      readAlong(
        problem,
        input,
        { name: 'to_cosine', length, maps: mirrored(length - 1) },
        (at) => code`
        let value = ${at(reversesInput ? reversed : 'k')};
        return ${reversesInput ? 'value' : alternated};`,
      ),
    write: (output) =>
      writeAlong(problem, output, { name: 'from_cosine', length, maps: mirrored(length - 1) }, (store) =>
        reversesInput ? store('k', alternated) : store(reversed, 'value'),
      ),
  };
}

export const solveSine: Solver = (problem, planner) => {
  if (!problem.kind.startsWith('dst')) return undefined;
  return solveEmbedded(
    problem,
    planner,
    (problem.kind === 'dst1' ? typeOne : asCosine)(problem, new Arithmetic(problem.precision)),
  );
};
