/** Signals with a known spectrum, made in f64 by code that shares nothing with the library. */
import { wordSource } from '../../support/words.js';

/** Position to `[re, im]`, as in the unscaled forward transform. */
export type Spectrum = Map<number, readonly [number, number]>;

/** Entries of magnitude `size(i)` and random phase, at `fixed` and then at random positions, until there are `count`. */
export function randomSpectrum(
  n: number,
  count: number,
  seed: number,
  fixed: number[] = [],
  size: (i: number) => number = () => 1,
): Spectrum {
  const word = wordSource(Math.imul(seed, 0x2545f491));
  const positions = new Set(fixed);
  while (positions.size < count) positions.add(word() % n);
  return new Map(
    [...positions].map((position, i) => {
      const phase = (2 * Math.PI * word()) / 2 ** 32;
      return [position, [size(i) * Math.cos(phase), size(i) * Math.sin(phase)]];
    }),
  );
}

/**
 * The inverse transform, for `n` a power of two, interleaved and rounded to f32. With `t = column + columns · row`, a
 * column is the short inverse transform of the entries, each turned by that column and folded to a row.
 */
export function signalOf(n: number, spectrum: Spectrum): Float32Array<ArrayBuffer> {
  const rows = Math.min(n, 2 ** Math.ceil(Math.log2(Math.max(spectrum.size, 16))));
  const columns = n / rows;
  const turn = (k: number, period: number) => [
    Math.cos((2 * Math.PI * k) / period),
    Math.sin((2 * Math.PI * k) / period),
  ];
  const roots = Float64Array.from(Array.from({ length: rows / 2 }, (_, k) => turn(k, rows)).flat());
  const slots = Uint32Array.from(spectrum.keys(), (f) => 2 * reverseBits(f % rows, rows));
  const steps = Float64Array.from([...spectrum.keys()].flatMap((f) => turn(f, n)));
  const turned = Float64Array.from([...spectrum.values()].flat(), (part) => part / n);
  const [line, signal] = [new Float64Array(2 * rows), new Float32Array(2 * n)];
  for (let column = 0; column < columns; column++) {
    line.fill(0);
    for (let i = 0; i < slots.length; i++) {
      const [re, im] = [turned[2 * i], turned[2 * i + 1]];
      line[slots[i]] += re;
      line[slots[i] + 1] += im;
      turned[2 * i] = re * steps[2 * i] - im * steps[2 * i + 1];
      turned[2 * i + 1] = re * steps[2 * i + 1] + im * steps[2 * i];
    }
    butterflies(line, roots);
    for (let row = 0, at = 2 * column; row < rows; row++, at += 2 * columns) {
      signal[at] = line[2 * row];
      signal[at + 1] = line[2 * row + 1];
    }
  }
  return signal;
}

function reverseBits(value: number, below: number): number {
  let reversed = 0;
  for (let bit = 1; bit < below; bit *= 2) reversed = 2 * reversed + Number((value & bit) > 0);
  return reversed;
}

/** The radix-2 stages, in place, on input in bit-reversed order. */
function butterflies(line: Float64Array, roots: Float64Array): void {
  for (let span = 2; span < line.length; span *= 2) {
    const step = roots.length / span;
    for (let block = 0; block < line.length; block += 2 * span) {
      for (let k = 0; k < span; k += 2) {
        const a = block + k;
        const b = a + span;
        const re = line[b] * roots[k * step] - line[b + 1] * roots[k * step + 1];
        const im = line[b] * roots[k * step + 1] + line[b + 1] * roots[k * step];
        line[b] = line[a] - re;
        line[b + 1] = line[a + 1] - im;
        line[a] += re;
        line[a + 1] += im;
      }
    }
  }
}

/** Adds white noise, uniform in each part, so many decibels below the signal's power. */
export function addNoise(signal: Float32Array, decibels: number, seed: number): void {
  const word = wordSource(~seed);
  const power = signal.reduce((sum, part) => sum + part * part, 0) / signal.length;
  const bound = Math.sqrt(3 * power * 10 ** (-decibels / 10));
  for (let i = 0; i < signal.length; i++) signal[i] += bound * (word() / 2 ** 31 - 1);
}

export interface Score {
  /** Positions of the spectrum that were not found. */
  readonly missing: number[];
  /** The summed error at the positions found and the missing ones, over the number of entries in the spectrum. */
  readonly meanError: number;
}

export function score(spectrum: Spectrum, indices: Uint32Array, values: Float32Array): Score {
  const found = new Set(indices);
  const missing = [...spectrum.keys()].filter((position) => !found.has(position));
  let error = missing.reduce((sum, position) => sum + Math.hypot(...spectrum.get(position)!), 0);
  indices.forEach((position, i) => {
    const [re, im] = spectrum.get(position) ?? [0, 0];
    error += Math.hypot(values[2 * i] - re, values[2 * i + 1] - im);
  });
  return { missing, meanError: error / spectrum.size };
}
