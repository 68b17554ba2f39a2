import type { Check } from './case.js';

function within(expected: ArrayLike<number>, allowedError: number): Check<ArrayLike<number>> {
  return (actual) => {
    if (actual.length !== expected.length) return `${actual.length} elements, expected ${expected.length}`;
    for (let i = 0; i < expected.length; i++) {
      // Written so that a NaN fails.
      const isClose = Math.abs(actual[i] - expected[i]) <= allowedError;
      if (!isClose) return `element ${i} is ${actual[i]}, expected ${expected[i]}`;
    }
    return undefined;
  };
}

export function equals(expected: ArrayLike<number>): Check<ArrayLike<number>> {
  return within(expected, 0);
}

/** Every element must be within `tolerance` times the root mean square of `expected`. */
export function closeTo(expected: Float64Array, tolerance: number): Check<ArrayLike<number>> {
  const energy = expected.reduce((sum, value) => sum + value * value, 0);
  return within(expected, tolerance * Math.sqrt(energy / expected.length));
}

/** The L2 norm of the error must be at most `tolerance` times that of `expected`. */
export function closeInNorm(expected: Float64Array, tolerance: number): Check<ArrayLike<number>> {
  return (actual) => {
    if (actual.length !== expected.length) return `${actual.length} elements, expected ${expected.length}`;
    const energy = expected.reduce((sum, value) => sum + value ** 2, 0);
    const error = Math.sqrt(expected.reduce((sum, value, i) => sum + (actual[i] - value) ** 2, 0) / energy);
    return error <= tolerance ? undefined : `the relative error is ${error}`;
  };
}
