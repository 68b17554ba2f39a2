/** Transforms any length as a convolution with a chirp, padded to a length that has small factors (Bluestein, 1970). */
import { code, fn } from '../../src/codegen/code.js';
import { Arithmetic, complexBytes } from '../math/arithmetic.js';
import { isDirect, smoothNumbers } from '../math/factors.js';
import { complexArray, normalizedDft } from '../math/host-dft.js';
import { rootOfUnity } from '../math/roots.js';
import { costOf, elementCount, type Solver } from './problem.js';
import { byPosition, positionOf, readAlong, IDENTITY, writeAlong } from '../views/along-axis.js';
import { planCyclic } from './cyclic.js';

/** How many of the shortest padded lengths are priced, besides the power of two. */
const CANDIDATES = 6;

/** exp(-iπk²/n). The squares are kept reduced, since they outgrow even f64. */
function chirpOf(n: number): Float64Array {
  let square = 0;
  return complexArray(n, (k) => {
    const root = rootOfUnity(square, 2 * n);
    square = (square + 2 * k + 1) % (2 * n);
    return root;
  });
}

function filterOf(n: number, padded: number): Float64Array {
  const chirp = chirpOf(n);
  return normalizedDft(
    complexArray(padded, (k) => {
      const distance = Math.min(k, padded - k);
      return distance < n ? [chirp[2 * distance], -chirp[2 * distance + 1]] : [0, 0];
    }),
  );
}

export const solveBluestein: Solver = (problem, planner) => {
  const { kind, length: n } = problem;
  if (kind !== 'c2c' || isDirect(n, problem.precision)) return undefined;
  const least = 2 * n - 1;
  const powerOfTwo = 2 ** Math.ceil(Math.log2(least));
  const lengths = smoothNumbers([2, 3, 5, 7], powerOfTwo).filter((length) => length >= least);
  const { length, cyclic } = [powerOfTwo, ...lengths.slice(0, CANDIDATES)]
    .map((length) => ({ length, cyclic: planCyclic({ ...problem, length }, planner) }))
    .reduce((best, next) => (costOf(next.cyclic) < costOf(best.cyclic) ? next : best));
  const math = new Arithmetic(problem.precision);
  const view = { length, baseLength: n, maps: [IDENTITY] };
  return {
    name: `Bluestein, length ${n}`,
    children: [cyclic],
    tableBytes: complexBytes(problem) * (n + length),
    lookupBytes: complexBytes(problem) * elementCount(problem) * (2 + length / n),
    run(execution, input, output) {
      const [chirp, filter] = [
        math.table(execution.call, math.complex, `chirp ${n}`, () => chirpOf(n)),
        math.table(execution.call, math.complex, `chirp filter ${n} ${length}`, () => filterOf(n, length)),
      ].map((table) => byPosition(problem, length, table));
      const modulated = readAlong(
        problem,
        input,
        { ...view, name: 'modulate' },
        (at) => code`
        var value: ${math.complex};
        if (k < ${n}u) { value = ${math.multiply(at('k'), code`${chirp}(k)`)}; }
        return value;`,
      );
      const filtered = fn('filter_bin')`(value: ${math.complex}, i: u32) -> ${math.complex} {
        let k = ${positionOf(problem, length, 'i')};
        let product = ${math.multiply('value', code`${filter}(k)`)};
        return ${math.conjugate('product')};
      }`;
      const demodulated = writeAlong(
        problem,
        output,
        { ...view, name: 'demodulate' },
        (store) =>
          code`if (k < ${n}u) { ${store('k', math.multiply(math.conjugate('value'), code`${chirp}(k)`))} }`,
      );
      cyclic.run(execution, modulated, demodulated, filtered);
    },
  };
};
