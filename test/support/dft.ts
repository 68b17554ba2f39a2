/** Plain f64 transforms of interleaved complex data. */

type Numbers = ArrayLike<number>;

/** The DFT by recursion on the smallest prime factor, which for a prime length is the defining sum. */
export function dft(x: Numbers, sign = -1): Float64Array {
  const n = x.length / 2;
  const cos = Float64Array.from({ length: n }, (_, k) => Math.cos((2 * Math.PI * k) / n));
  const sin = Float64Array.from({ length: n }, (_, k) => sign * Math.sin((2 * Math.PI * k) / n));
  const result = new Float64Array(2 * n);
  const gathered = new Float64Array(2 * n);
  const recurse = (from: number, stride: number, to: number): void => {
    const length = n / stride;
    if (length === 1) {
      result[2 * to] = x[2 * from];
      result[2 * to + 1] = x[2 * from + 1];
      return;
    }
    let prime = 2;
    while (length % prime !== 0) prime++;
    const part = length / prime;
    for (let q = 0; q < prime; q++) recurse(from + q * stride, stride * prime, to + q * part);
    for (let j = 0; j < part; j++) {
      for (let q = 0; q < prime; q++) {
        gathered[2 * q] = result[2 * (to + q * part + j)];
        gathered[2 * q + 1] = result[2 * (to + q * part + j) + 1];
      }
      for (let k = j; k < length; k += part) {
        let [re, im] = [0, 0];
        for (let q = 0; q < prime; q++) {
          const turn = (q * k * stride) % n;
          re += gathered[2 * q] * cos[turn] - gathered[2 * q + 1] * sin[turn];
          im += gathered[2 * q] * sin[turn] + gathered[2 * q + 1] * cos[turn];
        }
        result[2 * (to + k)] = re;
        result[2 * (to + k) + 1] = im;
      }
    }
  };
  recurse(0, 1, 0);
  return result;
}

export const asComplex = (x: Numbers) =>
  Float64Array.from({ length: 2 * x.length }, (_, i) => (i % 2 ? 0 : x[i / 2]));

export const realDft = (x: Numbers) => dft(asComplex(x)).slice(0, 2 * (Math.floor(x.length / 2) + 1));

/** Unscaled. Taking the real part drops the imaginary parts at zero and at the Nyquist frequency. */
export function inverseRealDft(bins: Numbers, n: number): Float64Array {
  const full = new Float64Array(2 * n);
  for (let k = 0; k < n; k++) {
    const mirrored = 2 * k > n;
    full[2 * k] = bins[2 * (mirrored ? n - k : k)];
    full[2 * k + 1] = mirrored ? -bins[2 * (n - k) + 1] : bins[2 * k + 1];
  }
  return dft(full, 1).filter((_, i) => i % 2 === 0);
}

/** Applies `transform` to each of `count` equal pieces. */
export function batched(x: Numbers, count: number, transform: (line: Float64Array) => Numbers): Float64Array {
  const data = Float64Array.from(x);
  const size = x.length / count;
  const lines = Array.from({ length: count }, (_, b) => transform(data.subarray(b * size, (b + 1) * size)));
  const result = new Float64Array(count * (lines[0]?.length ?? 0));
  lines.forEach((line, b) => result.set(line, b * line.length));
  return result;
}

/** The relative L2 error. It is NaN, which fails any comparison, if the lengths differ. */
export function relativeError(actual: Numbers, expected: Numbers, scale = 1): number {
  if (actual.length !== expected.length) return NaN;
  let [error, norm] = [0, 0];
  for (let i = 0; i < expected.length; i++) {
    error += (actual[i] - scale * expected[i]) ** 2;
    norm += (scale * expected[i]) ** 2;
  }
  return error === 0 ? 0 : Math.sqrt(error / norm);
}
