/**
 * Transforms a prime length p (Rader, 1968). When samples and bins are taken in the order of a generator's powers, all
 * bins but the first are a cyclic convolution of length p - 1.
 */
import { cachedTable } from '../../src/call/tables.js';
import { u32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import type { Permutation } from '../kernels/pass-kernel.js';
import { Arithmetic, complexBytes } from '../math/arithmetic.js';
import { isDirect, primeFactors } from '../math/factors.js';
import { complexArray, normalizedDft } from '../math/host-dft.js';
import { rootOfUnity } from '../math/roots.js';
import { elementCount, type Solver } from './problem.js';
import { lineStartOf, positionOf, readAlong, writeAlong } from '../views/along-axis.js';
import { planCyclic } from './cyclic.js';

/** g⁰, g¹, … g^(p-1) modulo p, for the least g whose powers reach every residue. */
function generatorPowers(p: number): Uint32Array {
  const powers = new Uint32Array(p).fill(1);
  for (let generator = 2; ; generator++) {
    let k = 0;
    do powers[k + 1] = (powers[k] * generator) % p;
    while (powers[++k] !== 1);
    if (k === p - 1) return powers;
  }
}

/** For each residue from 1 on, the power of the generator that it is. */
function logarithms(p: number): Uint32Array {
  const exponents = new Uint32Array(p - 1);
  generatorPowers(p)
    .subarray(0, -1)
    .forEach((power, k) => (exponents[power - 1] = k));
  return exponents;
}

function filterOf(p: number): Float64Array {
  const powers = generatorPowers(p);
  const filter = normalizedDft(complexArray(p - 1, (k) => rootOfUnity(powers[p - 1 - k], p)));
  // The roots other than 1 sum to exactly -1, and this bin is all that a constant signal meets.
  filter.set([-1 / (p - 1), 0]);
  return filter;
}

export const solveRader: Solver = (problem, planner) => {
  const { kind, length: p } = problem;
  if (
    kind !== 'c2c' ||
    isDirect(p, problem.precision) ||
    primeFactors(p).length > 1 ||
    !isDirect(p - 1, problem.precision)
  )
    return undefined;
  const cyclic = planCyclic({ ...problem, length: p - 1 }, planner, 'permuted');
  const math = new Arithmetic(problem.precision);
  const view = { length: p - 1, baseLength: p };
  // Unless a tile can scramble them, samples go in and out in scrambled order, and a GPU moves a whole 32-byte sector for each.
  const wasted =
    planner.kernels === 'cooperative' && !cyclic.canPermute
      ? Math.max(0, 32 / problem.inner - complexBytes(problem))
      : 0;
  return {
    name: `Rader, length ${p}`,
    children: [cyclic],
    tableBytes: (complexBytes(problem) + 4) * p,
    lookupBytes: (complexBytes(problem) + 8 + 2 * wasted) * elementCount(problem),
    run(execution, input, output) {
      const filter = math.table(execution.call, math.complex, `Rader filter ${p}`, () => filterOf(p));
      const filtered = fn('filter_bin')`(value: ${math.complex}, i: u32) -> ${math.complex} {
        let k = ${positionOf(problem, p - 1, 'i')};
        var product = ${math.multiply('value', code`${filter}(k)`)};
        if (k == 0u) {
          // This bin is the sum of all samples but the first, and what is added to it is added to every result.
          let line = ${lineStartOf(problem, view, 'i')};
          let first = ${input.load}(line);
          ${output.store}(line, ${math.add('first', 'value')});
          product = ${math.add('product', 'first')};
        }
        return ${math.conjugate('product')};
      }`;
      const convolve = (sample: Part, bin: Part, permutation?: Permutation): void => {
        const samples = readAlong(
          problem,
          input,
          { ...view, name: 'sample' },
          (at) => code`return ${at(sample)};`,
        );
        const bins = writeAlong(problem, output, { ...view, name: 'bin' }, (store) =>
          store(bin, math.conjugate('value')),
        );
        cyclic.run(execution, samples, bins, filtered, permutation);
      };
      if (cyclic.canPermute) {
        const exponents = cachedTable(execution.call, u32, `logarithms ${p}`, () => logarithms(p));
        const stores = fn(
          'inverse_logarithm',
        )`(k: u32) -> u32 { return (${p - 1}u - ${exponents}(k)) % ${p - 1}u; }`;
        convolve('k + 1u', 'k + 1u', { loads: exponents, stores });
      } else {
        const powers = cachedTable(execution.call, u32, `generator powers ${p}`, () => generatorPowers(p));
        convolve(code`${powers}(k)`, code`${powers}(${p - 1}u - k)`);
      }
    },
  };
};
