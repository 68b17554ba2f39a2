/** The transforms that read a chain, each with its defining sum in plain JavaScript. */
import * as transforms from 'impulse-gpu/fft';
import type { Chain } from './chains.js';
import { type Reader, safeScale } from './readers.js';

type Pair = [re: number, im: number];

const pairsOf = ({ elements }: Chain): Pair[] => elements.map(([re, im = 0]) => [Number(re), Number(im)]);

/** `length` outputs, of which output `k` is the sum of `weight(j, k)` times `x[j]`. */
function sums(x: readonly Pair[], length: number, weight: (j: number, k: number) => Pair): Pair[] {
  return Array.from({ length }, (_, k) =>
    x.reduce<Pair>(
      ([re, im], [a, b], j) => {
        const [c, d] = weight(j, k);
        return [re + a * c - b * d, im + a * d + b * c];
      },
      [0, 0],
    ),
  );
}

function dft(x: readonly Pair[], sign: number, scale = 1): Pair[] {
  return sums(x, x.length, (j, k) => {
    const angle = (sign * 2 * Math.PI * ((j * k) % x.length)) / x.length;
    return [scale * Math.cos(angle), scale * Math.sin(angle)];
  });
}

const realParts = (z: readonly Pair[]): number[] => z.map(([re]) => re);

/** A chain of single numbers is real, and a chain of two numbers is complex. */
function reader(
  name: 'fft' | 'ifft' | 'rfft' | 'dct',
  takesComplex: boolean,
  reference: (x: Pair[]) => unknown,
): Reader {
  return (chain, on) => {
    const scale = safeScale(chain);
    if (!scale || (chain.kind !== 'scalar' && !takesComplex)) return undefined;
    const isDouble = chain.leaves.some(({ bits }) => bits === 64);
    return {
      run: (x) => transforms[name](x as never, { on }).read(),
      expected: reference(pairsOf(chain)),
      tolerance: (isDouble ? 1e-13 : 1e-5) * scale,
    };
  };
}

export const TRANSFORMS: Record<string, Reader> = {
  fft: reader('fft', true, (x) => dft(x, -1)),
  ifft: reader('ifft', true, (x) => dft(x, 1, 1 / x.length)),
  rfft: reader('rfft', false, (x) => dft(x, -1).slice(0, (x.length >> 1) + 1)),
  dct: reader('dct', false, (x) =>
    realParts(sums(x, x.length, (j, k) => [2 * Math.cos((Math.PI * k * (2 * j + 1)) / (2 * x.length)), 0])),
  ),
};
