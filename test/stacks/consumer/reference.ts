// Plain JavaScript to check against. No test framework is common to all the stacks.

/** The same pseudo-random values in [-1, 1) on every call with one seed. */
export function noise(length: number, seed = 1): Float32Array {
  let state = seed;
  return Float32Array.from(
    { length },
    () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31,
  );
}

/** One bin of the transform of interleaved complex values, by its definition. */
export function dftBin(values: ArrayLike<number>, bin: number): [re: number, im: number] {
  const length = values.length / 2;
  let re = 0;
  let im = 0;
  for (let j = 0; j < length; j++) {
    const angle = (-2 * Math.PI * ((j * bin) % length)) / length;
    re += values[2 * j] * Math.cos(angle) - values[2 * j + 1] * Math.sin(angle);
    im += values[2 * j] * Math.sin(angle) + values[2 * j + 1] * Math.cos(angle);
  }
  return [re, im];
}

/** The non-negative frequencies of a real signal, as [re, im] pairs. */
export function realDft(signal: ArrayLike<number>): [re: number, im: number][] {
  const values = Array.from(signal).flatMap((value) => [value, 0]);
  return Array.from({ length: Math.floor(signal.length / 2) + 1 }, (_, bin) => dftBin(values, bin));
}

export function assertEqual(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  assertSameLength(actual, expected);
  const index = Array.from(expected).findIndex((value, i) => actual[i] !== value);
  if (index >= 0) throw new Error(`element ${index} is ${actual[index]}, not ${expected[index]}`);
}

/** Bounds the relative L2 error. */
export function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-6): void {
  assertSameLength(actual, expected);
  const norm = (values: number[]): number => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  const error = norm(Array.from(expected, (value, i) => actual[i] - value)) / norm(Array.from(expected));
  if (!(error <= tolerance)) throw new Error(`the relative error is ${error}, above ${tolerance}`);
}

function assertSameLength(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  if (actual.length !== expected.length) throw new Error(`${actual.length} elements, not ${expected.length}`);
}
