import { ImpulseError } from '../../src/core/errors.js';
import { Lru } from '../../src/core/lru.js';
import type { Runtime } from '../../src/runtime/runtime.js';
import type { Problem } from '../math/kinds.js';
import { solveOddComplexToReal, solveOddRealToComplex } from '../solvers/odd-real.js';
import { solveBluestein } from '../solvers/bluestein.js';
import { solveCosine } from '../solvers/cosine.js';
import { solveEmulated } from '../solvers/emulated.js';
import { solveEvenComplexToReal, solveEvenRealToComplex } from '../solvers/even-real.js';
import { solveMixedRadix } from '../solvers/mixed-radix.js';
import { isOversize, solvePaged, withinBindings } from '../solvers/paged.js';
import { solvePrimeSplit } from '../solvers/prime-split.js';
import { solveRader } from '../solvers/rader.js';
import { solveSine } from '../solvers/sine.js';
import { methodKey } from '../tuning/schedule.js';
import { askUserSolver, type FftSolver } from '../solvers/user-solver.js';
import { costOf, type Planner, type Solution, type Solver } from '../solvers/problem.js';

/**
 * The solvers by id. Between them they take every problem. Saved tuning names a solver by its id, so an id must never
 * change or be given to another algorithm.
 */
const SOLVERS: Readonly<Record<string, Solver>> = {
  'mixed radix': solveMixedRadix,
  'emulated f64': solveEmulated,
  Rader: solveRader,
  'Cooley-Tukey': solvePrimeSplit,
  Bluestein: solveBluestein,
  'even r2c': solveEvenRealToComplex,
  'even c2r': solveEvenComplexToReal,
  'odd r2c': solveOddRealToComplex,
  'odd c2r': solveOddComplexToReal,
  cosine: solveCosine,
  sine: solveSine,
};

/** Solutions hold no device memory, so only their number is bounded. */
const MAX_CACHED = 512;

const caches = /* @__PURE__ */ new WeakMap<object, Lru<string, Solution>>();

const keyOf = ({ kind, outer, length, inner, precision }: Problem): string =>
  [kind, outer, length, inner, precision].join();

/** The user's solvers are asked first. A planner that has any keeps its solutions out of the context's cache. */
export function plannerFor(call: string, runtime: Runtime, userSolvers: readonly FftSolver[] = []): Planner {
  const { tuned } = runtime;
  const shared = caches.get(tuned ?? runtime) ?? new Lru();
  caches.set(tuned ?? runtime, shared);
  const cache = userSolvers.length > 0 ? new Lru<string, Solution>() : shared;
  const open = new Set<string>();

  const claim = (problem: Problem): Solution | undefined => {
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
    cheapBarriers: runtime.cheapBarriers,
    tuned,
    isClaimed: (problem) => isOversize(problem, planner) || claim(problem) !== undefined,
    forAnyLayout: (problem, run) => withinBindings(problem, planner, run),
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
function choose(problem: Problem, planner: Planner): Solution {
  const offers = Object.entries(SOLVERS).flatMap(([id, solver]) => {
    const solution = solver(problem, planner);
    return solution ? { id, solution } : [];
  });
  const cheapest = offers.reduce((best, next) =>
    costOf(next.solution) < costOf(best.solution) ? next : best,
  );
  if (offers.length === 1 || problem.precision !== 'f32') return cheapest.solution;
  const key = methodKey(planner, problem);
  const chosen = offers.find(({ id }) => id === planner.tuned?.get(key)) ?? cheapest;
  const rivals = offers.filter((offer) => offer !== chosen).map(({ id }) => id);
  return Object.assign(chosen.solution, { method: { key, solver: chosen.id, rivals } });
}
