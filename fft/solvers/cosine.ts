/** The four DCTs, scaled as in SciPy and FFTW, as views around a real or complex DFT. */
import type { Call } from '../../src/call/call.js';
import type { Range } from '../../src/ranges/range.js';
import { code } from '../../src/codegen/code.js';
import type { Part } from '../../src/codegen/source.js';
import type { Problem } from '../math/kinds.js';
import { Arithmetic } from '../math/arithmetic.js';
import { RootTable } from '../math/root-table.js';
import { binCount, type Planner, type Solution, type Solver } from './problem.js';
import { mirrored, type AxisMap, readAlong, IDENTITY, writeAlong } from '../views/along-axis.js';

/** A transform as a child problem, with a view of the input before it and a view of the output after it. */
export interface Embedding {
  readonly child: Pick<Problem, 'kind' | 'length'>;
  readonly roots?: RootTable;
  read(input: Range, call: Call): Range;
  write(output: Range, call: Call): Range;
}

export function solveEmbedded(problem: Problem, planner: Planner, embedding: Embedding): Solution {
  const child = planner.solve({ ...problem, ...embedding.child });
  return {
    name: `${problem.kind}, length ${problem.length}`,
    children: [child],
    tableBytes: embedding.roots?.bytes,
    run(execution, input, output) {
      child.run(execution, embedding.read(input, execution.call), embedding.write(output, execution.call));
    },
  };
}

const twice = (math: Arithmetic, value: Part): Part => math.onReals('plus', value, value);

/** Even samples in order, then odd ones in reverse (Makhoul, 1980). */
const evenThenOdd = (n: number): string => `select(${2 * n - 1}u - 2u * k, 2u * k, 2u * k < ${n}u)`;

const evenThenOddMaps = (n: number): AxisMap[] => [
  [2, 0],
  [-2, 2 * n - 1],
];

function typeOne(problem: Problem, math: Arithmetic): Embedding {
  const n = problem.length;
  const length = 2 * n - 2;
  return {
    child: { kind: 'r2c', length },
    read: (input) =>
      readAlong(
        problem,
        input,
        { name: 'mirror', length, baseLength: n, maps: mirrored(length) },
        (at) => code`return ${at(`min(k, ${length}u - k)`)};`,
      ),
    write: (output) =>
      writeAlong(
        problem,
        output,
        { name: 'real_part', type: math.complex, length: n, maps: [IDENTITY] },
        (store) => store('k', math.re('value')),
      ),
  };
}

function typeTwo(problem: Problem, math: Arithmetic): Embedding {
  const n = problem.length;
  const roots = new RootTable(math, 4 * n, binCount(n));
  return {
    child: { kind: 'r2c', length: n },
    roots,
    read: (input) =>
      readAlong(
        problem,
        input,
        { name: 'even_then_odd', length: n, maps: evenThenOddMaps(n) },
        (at) => code`return ${at(evenThenOdd(n))};`,
      ),
    write: (output, call) =>
      writeAlong(
        problem,
        output,
        { name: 'twiddle_bins', type: math.complex, length: binCount(n), baseLength: n, maps: mirrored(n) },
        (store) => code`
        let twiddled = ${math.multiply('value', roots.at(call, 'k'))};
        ${store('k', twice(math, math.re('twiddled')))}
        if (2u * k % ${n}u != 0u) { ${store(`${n}u - k`, math.negate(twice(math, math.im('twiddled'))))} }`,
      ),
  };
}

function typeThree(problem: Problem, math: Arithmetic): Embedding {
  const n = problem.length;
  const roots = new RootTable(math, 4 * n, binCount(n));
  return {
    child: { kind: 'c2r', length: n },
    roots,
    read: (input, call) =>
      readAlong(
        problem,
        input,
        { name: 'twiddle_pairs', type: math.complex, length: binCount(n), baseLength: n, maps: mirrored(n) },
        (at) => code`
        let mirrored = select(${at(`(${n}u - k) % ${n}u`)}, ${math.real}(), k == 0u);
        let twiddled = ${math.multiply(math.make(at('k'), 'mirrored'), roots.at(call, 'k'))};
        return ${math.conjugate('twiddled')};`,
      ),
    write: (output) =>
      writeAlong(problem, output, { name: 'interleave', length: n, maps: evenThenOddMaps(n) }, (store) =>
        store(evenThenOdd(n), 'value'),
      ),
  };
}

/** An even length takes a complex DFT of half of it, and an odd one of twice it. */
function typeFour(problem: Problem, math: Arithmetic): Embedding {
  const n = problem.length;
  const isEven = n % 2 === 0;
  const roots = new RootTable(math, 8 * n, 2 * n);
  const maps: AxisMap[] = isEven
    ? [
        [2, 0],
        [-2, n - 1],
      ]
    : [IDENTITY];
  const view = { type: math.complex, length: isEven ? n / 2 : 2 * n, baseLength: n, maps };
  return {
    child: { kind: 'c2c', length: view.length },
    roots,
    read: (input, call) =>
      readAlong(problem, input, { ...view, name: 'twiddle_samples' }, (at) =>
        isEven
          ? code`return ${math.multiply(math.make(at('2u * k'), at(`${n - 1}u - 2u * k`)), roots.at(call, '4u * k + 1u'))};`
          : code`var value: ${math.complex};
            if (k < ${n}u) { value = ${math.multiply(math.make(at('k')), roots.at(call, '2u * k'))}; }
            return value;`,
      ),
    write: (output, call) =>
      writeAlong(problem, output, { ...view, name: 'twiddle_bins' }, (store) =>
        isEven
          ? code`let twiddled = ${math.multiply('value', roots.at(call, '4u * k'))};
            ${store('2u * k', twice(math, math.re('twiddled')))}
            ${store(`${n - 1}u - 2u * k`, math.negate(twice(math, math.im('twiddled'))))}`
          : code`if (k < ${n}u) {
              let twiddled = ${math.multiply('value', roots.at(call, '2u * k + 1u'))};
              ${store('k', twice(math, math.re('twiddled')))}
            }`,
      ),
  };
}

export const solveCosine: Solver = (problem, planner) => {
  if (!problem.kind.startsWith('dct')) return undefined;
  const embed = [typeOne, typeTwo, typeThree, typeFour][Number(problem.kind[3]) - 1];
  return solveEmbedded(problem, planner, embed(problem, new Arithmetic(problem.precision)));
};
