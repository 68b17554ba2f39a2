/** In ascending order, with repeats. */
export function primeFactors(n: number): number[] {
  const factors: number[] = [];
  for (let prime = 2; prime * prime <= n; prime++) {
    for (; n % prime === 0; n /= prime) factors.push(prime);
  }
  return n > 1 ? [...factors, n] : factors;
}

function divisors(n: number): number[] {
  let found = [1];
  for (const prime of primeFactors(n))
    found = [...new Set([...found, ...found.map((divisor) => divisor * prime)])];
  return found;
}

/** The fewest factors of `n` that are each at most `max`, as even as can be, largest first. Its primes must fit. */
export function splitEvenly(n: number, max: number): number[] {
  const candidates = divisors(n).filter((divisor) => divisor > 1 && divisor <= max);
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
