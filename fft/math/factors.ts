import type { FftArithmetic } from './kinds.js';

/** Primes up to this have codelets. Past it a codelet's quadratic cost loses to Rader's and Bluestein's algorithms. */
const MAX_DIRECT_PRIME = 31;

/** In ascending order, with repeats. */
export function primeFactors(n: number): number[] {
  const factors: number[] = [];
  for (let prime = 2; prime * prime <= n; prime++) {
    for (; n % prime === 0; n /= prime) factors.push(prime);
  }
  return n > 1 ? [...factors, n] : factors;
}

/** In df64, a larger prime's codelet would take a driver minutes to compile. */
const MAX_DF64_PRIME = 13;

export const isDirect = (n: number, precision?: FftArithmetic): boolean =>
  (primeFactors(n).at(-1) ?? 1) <= (precision === 'df64' ? MAX_DF64_PRIME : MAX_DIRECT_PRIME);

/** In ascending order. */
export function divisors(n: number): number[] {
  let found = [1];
  for (const prime of primeFactors(n))
    found = [...new Set([...found, ...found.map((divisor) => divisor * prime)])];
  return found.sort((a, b) => a - b);
}

/** The factors of `n` whose costs add up to the least, largest first. Every prime must have a finite cost. */
export function cheapestSplit(n: number, costOf: (factor: number) => number): number[] {
  if (n === 1) return [1];
  const all = divisors(n).slice(1);
  const priced = all
    .map((factor) => ({ factor, cost: costOf(factor) }))
    .filter(({ cost }) => cost < Infinity);
  const best = new Map([[1, { factors: [] as number[], cost: 0 }]]);
  for (const divisor of all) {
    for (const { factor, cost } of priced) {
      const rest = best.get(divisor / factor);
      if (rest && rest.cost + cost < (best.get(divisor)?.cost ?? Infinity))
        best.set(divisor, { factors: [factor, ...rest.factors], cost: rest.cost + cost });
    }
  }
  return (best.get(n)?.factors ?? []).sort((a, b) => b - a);
}

/** The fewest factors of `n` that are each a prime or at most `max`, as even as can be, largest first. */
export const splitEvenly = (n: number, max: number): number[] =>
  cheapestSplit(n, (factor) => (factor <= max || primeFactors(factor).length === 1 ? n + factor : Infinity));

/** The numbers up to `limit` that have no prime factors but `primes`, in ascending order. */
export function smoothNumbers(primes: readonly number[], limit: number): number[] {
  const found = [1];
  for (const prime of primes) {
    // The array grows while it is walked, so that powers of the prime are reached too.
    for (const number of found) if (number * prime <= limit) found.push(number * prime);
  }
  return found.sort((a, b) => a - b);
}
