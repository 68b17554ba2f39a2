import FFT from 'fft.js';
import type { Contender } from '../case.js';

/** Transforms each row of `length` values, which are interleaved complex numbers unless `kind` is `'r2c'`. */
export function fftJsFft(
  signal: Float32Array,
  length: number,
  kind: 'c2c' | 'r2c' = 'c2c',
): Contender<number[]> {
  const [taken, made] = kind === 'c2c' ? [2 * length, 2 * length] : [length, length + 2];
  return {
    name: 'fft.js, CPU',
    setUp() {
      // fft.js runs faster on plain arrays than on typed ones.
      const inputRows = Array.from({ length: signal.length / taken }, (_, row) =>
        Array.from(signal.subarray(taken * row, taken * (row + 1))),
      );
      const outputRows = inputRows.map(() => Array.from(new Float64Array(2 * length).fill(0.5)));
      let plan: FFT | undefined;
      return {
        run: () => {
          plan ??= new FFT(length);
          for (let row = 0; row < inputRows.length; row++) {
            if (kind === 'c2c') plan.transform(outputRows[row], inputRows[row]);
            else plan.realTransform(outputRows[row], inputRows[row]);
          }
        },
        read: () => outputRows.flatMap((row) => row.slice(0, made)),
      };
    },
  };
}
