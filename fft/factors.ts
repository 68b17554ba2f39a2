/** Primes up to this have codelets. Past it a codelet's quadratic cost loses to Rader's and Bluestein's algorithms. */
export const MAX_DIRECT_PRIME = 31;

/** In ascending order, with repeats. */
export function primeFactors(n: number): number[] {
  const factors: number[] = [];
  for (let prime = 2; prime * prime <= n; prime++) {
    for (; n % prime === 0; n /= prime) factors.push(prime);
  }
  return n > 1 ? [...factors, n] : factors;
}

export const isDirect = (n: number): boolean => (primeFactors(n).at(-1) ?? 1) <= MAX_DIRECT_PRIME;

export function divisors(n: number): number[] {
  let found = [1];
  for (const prime of primeFactors(n))
    found = [...new Set([...found, ...found.map((divisor) => divisor * prime)])];
  return found;
}

/** The fewest factors of `n` that are each a prime or at most `max`, as even as can be, largest first. */
export function splitEvenly(n: number, max: number): number[] {
  const primes = primeFactors(n);
  const candidates = divisors(n).filter(
    (divisor) => divisor > 1 && (divisor <= max || primes.includes(divisor)),
  );
  const best = new Map<number, number[]>([[1, []]]);
  const sum = (factors: number[]): number => factors.reduce((a, b) => a + b, 0);
  const split = (rest: number): number[] => {
    let factors = best.get(rest);
    if (!factors) {
      const options = candidates
        .filter((factor) => rest % factor === 0)
        .map((factor) => [factor, ...split(rest / factor)]);
      factors = options.reduce((a, b) => ((a.length - b.length || sum(a) - sum(b)) <= 0 ? a : b));
      best.set(rest, factors);
    }
    return factors;
  };
  return n === 1 ? [1] : split(n).sort((a, b) => b - a);
}

/** The numbers up to `limit` that have no prime factors but `primes`, in ascending order. */
export function smoothNumbers(primes: readonly number[], limit: number): number[] {
  const found = [1];
  for (const prime of primes) {
    // The array grows while it is walked, so that powers of the prime are reached too.
    for (const number of found) if (number * prime <= limit) found.push(number * prime);
  }
  return found.sort((a, b) => a - b);
}
