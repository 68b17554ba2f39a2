import FFT from 'fft.js';
import type { Contender } from '../case.js';

/** Transforms each row of `length` interleaved complex values. */
export function fftJsFft(signal: Float32Array, length: number): Contender<number[]> {
  return {
    name: 'fft.js, CPU',
    setUp() {
      // fft.js runs faster on plain arrays than on typed ones.
      const inputRows = Array.from({ length: signal.length / (2 * length) }, (_, row) =>
        Array.from(signal.subarray(2 * length * row, 2 * length * (row + 1))),
      );
      const outputRows = inputRows.map((row) => row.slice());
      let plan: FFT | undefined;
      return {
        run: () => {
          plan ??= new FFT(length);
          for (let row = 0; row < inputRows.length; row++) plan.transform(outputRows[row], inputRows[row]);
        },
        read: () => outputRows.flat(),
      };
    },
  };
}
