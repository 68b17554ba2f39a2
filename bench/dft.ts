import { readFileSync } from 'node:fs';
import { cachedFloats } from './cache.js';

function smallestFactor(n: number): number {
  for (let factor = 2; factor * factor <= n; factor++) if (n % factor === 0) return factor;
  return n;
}

/**
 * The forward DFT of each row of `length` interleaved complex values, in f64, for any length.
 * Plain recursive Cooley-Tukey that shares nothing with any contender.
 */
export function referenceDft(signal: ArrayLike<number>, length: number): Float64Array {
  const cos = Float64Array.from({ length }, (_, k) => Math.cos((-2 * Math.PI * k) / length));
  const sin = Float64Array.from({ length }, (_, k) => Math.sin((-2 * Math.PI * k) / length));
  const spectrum = new Float64Array(signal.length);
  const parts = new Float64Array(2 * length);

  /** Transforms every `stride`-th value of a row, starting at `from`, into consecutive values at `to`. */
  function transform(from: number, stride: number, to: number): void {
    const size = length / stride;
    if (size === 1) {
      spectrum[2 * to] = signal[2 * from];
      spectrum[2 * to + 1] = signal[2 * from + 1];
      return;
    }
    const radix = smallestFactor(size);
    const partSize = size / radix;
    for (let part = 0; part < radix; part++) {
      transform(from + part * stride, stride * radix, to + part * partSize);
    }
    for (let i = 0; i < 2 * size; i++) parts[i] = spectrum[2 * to + i];
    for (let k = 0; k < size; k++) {
      let re = 0;
      let im = 0;
      for (let part = 0; part < radix; part++) {
        const at = 2 * (part * partSize + (k % partSize));
        const root = (part * k * stride) % length;
        re += parts[at] * cos[root] - parts[at + 1] * sin[root];
        im += parts[at] * sin[root] + parts[at + 1] * cos[root];
      }
      spectrum[2 * (to + k)] = re;
      spectrum[2 * (to + k) + 1] = im;
    }
  }

  for (let start = 0; 2 * start < signal.length; start += length) transform(start, 1, start);
  return spectrum;
}

/** Turns each `rows` x `columns` matrix of complex values into its transpose. */
function transposeEach(values: Float64Array, rows: number, columns: number): Float64Array {
  const transposed = new Float64Array(values.length);
  for (let start = 0; start < values.length; start += 2 * rows * columns) {
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const [from, to] = [start + 2 * (row * columns + column), start + 2 * (column * rows + row)];
        transposed[to] = values[from];
        transposed[to + 1] = values[from + 1];
      }
    }
  }
  return transposed;
}

/** A batch of forward transforms of packed, row-major data. */
export interface FftShape {
  kind: 'c2c' | 'r2c';
  shape: number[];
  batch: number;
}

function complexSpectrum(signal: Float32Array, shape: number[]): Float64Array {
  const points = shape.reduce((product, length) => product * length);
  // Each round transforms the last axis and then makes it the first.
  return shape.reduceRight<Float64Array>(
    (values, length) => transposeEach(referenceDft(values, length), points / length, length),
    new Float64Array(signal),
  );
}

function halfSpectrum(signal: Float32Array, shape: number[]): Float64Array {
  const length = shape[shape.length - 1];
  const padded = new Float32Array(2 * signal.length).map((_, i) => (i % 2 === 0 ? signal[i / 2] : 0));
  return complexSpectrum(padded, shape).filter((_, i) => (i >> 1) % length <= length / 2);
}

/** The spectrum in f64. It can take many seconds, and so is kept on disk. */
export function referenceSpectrum(signal: Float32Array, { kind, shape }: FftShape): Float64Array {
  return cachedFloats(
    [signal, JSON.stringify({ kind, shape }), readFileSync(new URL(import.meta.url))],
    () => (kind === 'r2c' ? halfSpectrum(signal, shape) : complexSpectrum(signal, shape)),
  );
}
