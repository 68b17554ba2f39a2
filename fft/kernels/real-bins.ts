/**
 * The last step of a real transform whose samples were packed in pairs as M complex numbers. Bins k and M - k of their
 * spectrum Z give bins k and M - k of the real transform.
 */
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { rotated } from './codelet.js';
import { add, mul } from '../math/indices.js';
import type { Pass } from './pass.js';

/** `fn(own, mirrored, twiddle) -> array<complex, 2>`: both bins, from Z[k], Z[M - k] and exp(-iπk/M). */
export function separate(math: Arithmetic): Source {
  const { complex } = math;
  return fn('separate')`(own: ${complex}, mirrored: ${complex}, twiddle: ${complex}) -> array<${complex}, 2> {
    // Halved first, since their sum may be twice the largest bin.
    let a = ${math.times(0.5, 'own')};
    let b = ${math.times(0.5, math.conjugate('mirrored'))};
    let even = ${math.sum('a', 'b')};
    let gap = ${math.difference('a', 'b')};
    let odd = ${math.multiply(math.quarterTurns('gap', -1), 'twiddle')};
    return array(${math.sum('even', 'odd')}, ${math.difference(math.conjugate('even'), math.conjugate('odd'))});
  }`;
}

/** The names of `count` evenly spaced bins of Z, and of what separating them needs. */
export interface PackedBins {
  readonly count: number;
  /** Two arrays: the bins, and their mirror images in ascending order. */
  readonly own: string;
  readonly mirrored: string;
  /** Their `Line`, the first bin's number, and exp(-iπ·bin/M). */
  readonly line: string;
  readonly bin: string;
  readonly twiddle: Part;
}

/** Separates the bins and their mirror images, and stores the results. */
export function storeRealBins(pass: Pass, stored: Range, bins: PackedBins): Part {
  const { count, own, mirrored, line, bin, twiddle } = bins;
  const { length, inner } = pass.axis;
  const spacing = length / count;
  const isOwnMirror = pass.paired
    ? `2u * ${line}.bin % ${pass.span}u == 0u`
    : `2u * ${bin} % ${spacing}u == 0u`;
  const store = (start: string, steps: number, value: string): Part =>
    code`${stored.store}(${add(start, steps * spacing * inner)}, ${value});`;
  return code`
    let twiddle = ${twiddle};
    let own_start = ${line}.bin_zero + ${mul(bin, inner)};
    let mirror_start = ${line}.bin_zero + ${mul(`${spacing}u - ${bin}`, inner)};
    ${times(count, (j) => code`let pair${j} = ${separate(pass.math)}(${own}[${j}], ${mirrored}[${count - 1 - j}], ${rotated(pass.math, 'twiddle', j, 2 * count)});`)}
    ${times(count, (j) => store('own_start', j, `pair${j}[0]`))}
    // Mirror images that are among these same bins are stored already, except for bin M.
    let is_own_mirror = ${isOwnMirror};
    if (!is_own_mirror | (${bin} == 0u)) { ${store('mirror_start', count - 1, 'pair0[1]')} }
    if (!is_own_mirror) {
      ${times(count - 1, (j) => store('mirror_start', count - 2 - j, `pair${j + 1}[1]`))}
    }`;
}
