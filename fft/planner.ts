import { ImpulseError } from '../src/errors.js';
import { Lru } from '../src/lru.js';
import type { Runtime } from '../src/runtime/runtime.js';
import { primeFactors } from './factors.js';
import type { Planner, Problem, Solution, Solver } from './problem.js';
import { solveEvenComplexToReal, solveEvenRealToComplex } from './solvers/even-real.js';
import { MAX_PRIME, solveMixedRadix } from './solvers/mixed-radix.js';
import { solveOddComplexToReal, solveOddRealToComplex } from './solvers/odd-real.js';

const SOLVERS: readonly Solver[] = [
  solveMixedRadix,
  solveEvenRealToComplex,
  solveEvenComplexToReal,
  solveOddRealToComplex,
  solveOddComplexToReal,
];

/** Solutions hold no device memory, so only their number is bounded. */
const MAX_CACHED = 256;

const caches = /* @__PURE__ */ new WeakMap<Runtime, Lru<string, Solution>>();

export function solve(call: string, runtime: Runtime, problem: Problem): Solution {
  let cache = caches.get(runtime);
  if (!cache) caches.set(runtime, (cache = new Lru()));
  const key = Object.values(problem).join();
  const solution = cache.get(key) ?? plannerFor(runtime).solve(problem);
  if (!solution) {
    const factor = Math.max(...primeFactors(problem.length));
    const remedy = `pad it to a length whose prime factors are at most ${MAX_PRIME}`;
    throw new ImpulseError(
      'unsupported',
      call,
      `the length ${problem.length} has the prime factor ${factor}; ${remedy}.`,
    );
  }
  cache.set(key, solution, 0);
  cache.trim(0, MAX_CACHED);
  return solution;
}

function plannerFor({ kernels, limits }: Runtime): Planner {
  const planner: Planner = {
    kernels,
    limits,
    solve: (problem) =>
      SOLVERS.reduce<Solution | undefined>((found, solver) => found ?? solver(problem, planner), undefined),
  };
  return planner;
}
