/**
 * The last step of a real transform whose samples were packed in pairs as M complex numbers. Bins k and M - k of their
 * spectrum Z give bins k and M - k of the real transform.
 */
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { complexProduct } from '../../src/types/complex.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { rotated } from './codelet.js';
import { add, mul } from './indices.js';
import type { Pass } from './pass.js';

/** Both bins as one `vec4f`, from Z[k], Z[M - k] and exp(-iπk/M). */
export const separate = (): Source => fn('separate')`(own: vec2f, mirrored: vec2f, twiddle: vec2f) -> vec4f {
  // Halved first, since their sum may be twice the largest bin.
  let a = 0.5 * own;
  let b = 0.5 * mirrored;
  let even = vec2f(a.x + b.x, a.y - b.y);
  let odd = ${complexProduct}(vec2f(a.y + b.y, b.x - a.x), twiddle);
  return vec4f(even + odd, even.x - odd.x, odd.y - even.y);
}`;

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
  const store = (index: string, value: string): Part =>
    code`${stored.store}(${add('bin_zero', mul(index, inner))}, ${value});`;
  return code`
    let twiddle = ${twiddle};
    let bin_zero = ${line}.destination - ${mul(`${line}.bin`, inner)};
    ${times(count, (j) => code`let pair${j} = ${separate()}(${own}[${j}], ${mirrored}[${count - 1 - j}], ${rotated('twiddle', j, 2 * count)});`)}
    ${times(count, (j) => store(add(bin, j * spacing), `pair${j}.xy`))}
    // Mirror images that are among these same bins are stored already, except for bin M.
    let is_own_mirror = ${isOwnMirror};
    if (!is_own_mirror | (${bin} == 0u)) { ${store(`${length}u - ${bin}`, 'pair0.zw')} }
    if (!is_own_mirror) {
      ${times(count - 1, (j) => store(`${length - (j + 1) * spacing}u - ${bin}`, `pair${j + 1}.zw`))}
    }`;
}
