/** Tables that are made on the host, in f64. Complex arrays are interleaved. */
import { primeFactors } from './factors.js';
import { rootOfUnity } from './roots.js';

export function complexArray(length: number, entry: (k: number) => readonly [number, number]): Float64Array {
  const array = new Float64Array(2 * length);
  for (let k = 0; k < length; k++) [array[2 * k], array[2 * k + 1]] = entry(k);
  return array;
}

/** The DFT, divided by the length, by one Stockham stage for each prime factor. It is quick only if they are small. */
export function normalizedDft(signal: Float64Array): Float64Array {
  const n = signal.length / 2;
  const roots = complexArray(n, (k) => rootOfUnity(k, n));
  let [from, to] = [signal.map((value) => value / n), new Float64Array(2 * n)];
  let span = 1;
  for (const radix of primeFactors(n)) {
    const [period, stride] = [span * radix, n / radix];
    for (let k = 0; k < n; k++) {
      const first = Math.floor(k / period) * span + (k % span);
      const turn = (k % period) * (n / period);
      let [re, im] = [0, 0];
      for (let q = 0, root = 0; q < radix; q++, root = (root + turn) % n) {
        const at = 2 * (first + q * stride);
        re += from[at] * roots[2 * root] - from[at + 1] * roots[2 * root + 1];
        im += from[at] * roots[2 * root + 1] + from[at + 1] * roots[2 * root];
      }
      to[2 * k] = re;
      to[2 * k + 1] = im;
    }
    [from, to, span] = [to, from, period];
  }
  return from;
}
