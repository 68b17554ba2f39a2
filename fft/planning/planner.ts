import { ImpulseError } from '../../src/core/errors.js';
import { Lru } from '../../src/core/lru.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import type { FftProblem } from '../math/kinds.js';
import { solveAnyComplexToReal, solveAnyRealToComplex } from '../solvers/any-real.js';
import { solveBluestein } from '../solvers/bluestein.js';
import { solveCosine } from '../solvers/cosine.js';
import { solveEmulated } from '../solvers/emulated.js';
import { solveEvenComplexToReal, solveEvenRealToComplex } from '../solvers/even-real.js';
import { solveMixedRadix } from '../solvers/mixed-radix.js';
import { isOversize, solvePaged } from '../solvers/paged.js';
import { solvePrimeSplit } from '../solvers/prime-split.js';
import { solveRader } from '../solvers/rader.js';
import { solveSine } from '../solvers/sine.js';
import { methodKey } from '../tuning/schedule.js';
import { askUserSolver, type FftSolver } from '../solvers/user-solver.js';
import { costOf, type Planner, type Solution, type Solver } from '../solvers/problem.js';

/** Between them they take every problem. */
const SOLVERS: readonly Solver[] = [
  solveMixedRadix,
  solveEmulated,
  solveRader,
  solvePrimeSplit,
  solveBluestein,
  solveEvenRealToComplex,
  solveEvenComplexToReal,
  solveAnyRealToComplex,
  solveAnyComplexToReal,
  solveCosine,
  solveSine,
];

/** Solutions hold no device memory, so only their number is bounded. */
const MAX_CACHED = 512;

const caches = /* @__PURE__ */ new WeakMap<object, Lru<string, Solution>>();

const keyOf = ({ kind, outer, length, inner, precision }: FftProblem): string =>
  [kind, outer, length, inner, precision].join();

/** The user's solvers come first, and what they help to solve is not shared with other plans. */
export function plannerFor(call: string, runtime: Runtime, userSolvers: readonly FftSolver[] = []): Planner {
  const { tuned } = runtime;
  const shared = caches.get(tuned ?? runtime) ?? new Lru();
  caches.set(tuned ?? runtime, shared);
  const cache = userSolvers.length > 0 ? new Lru<string, Solution>() : shared;
  const open = new Set<string>();

  const claim = (problem: FftProblem): Solution | undefined => {
    if (userSolvers.length === 0) return undefined;
    const key = keyOf(problem);
    if (open.has(key))
      throw new ImpulseError(
        'invalid-argument',
        call,
        'a solver asked for the very problem that it was given; ask for a smaller one.',
      );
    open.add(key);
    try {
      return userSolvers.reduce<Solution | undefined>(
        (found, solver) => found ?? askUserSolver(call, solver, problem, planner),
        undefined,
      );
    } finally {
      open.delete(key);
    }
  };

  const planner: Planner = {
    kernels: runtime.kernels,
    limits: runtime.limits,
    onHost: runtime.onHost,
    tuned,
    isClaimed: (problem) => isOversize(problem, planner) || claim(problem) !== undefined,
    solve(problem) {
      const key = keyOf(problem);
      const solution =
        cache.get(key) ?? claim(problem) ?? solvePaged(problem, planner, () => choose(problem, planner));
      cache.set(key, solution, 0);
      cache.trim(0, MAX_CACHED);
      return solution;
    },
  };
  return planner;
}

/** The cheapest offer, unless another was measured to be faster. */
function choose(problem: FftProblem, planner: Planner): Solution {
  const offers = SOLVERS.flatMap((solver) => solver(problem, planner) ?? []);
  const cheapest = offers.reduce((best, next) => (costOf(next) < costOf(best) ? next : best));
  if (offers.length === 1 || problem.precision !== 'f32') return cheapest;
  const key = methodKey(planner, problem);
  const nameOf = ({ name }: Solution): string => name.split(',')[0];
  const chosen = offers.find((offer) => nameOf(offer) === planner.tuned?.get(key)) ?? cheapest;
  const rivals = offers.filter((offer) => offer !== chosen).map(nameOf);
  return Object.assign(chosen, { method: { key, name: nameOf(chosen), rivals } });
}
