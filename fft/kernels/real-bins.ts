/** The last step of a transform of reals packed in pairs: from its bins k and M - k to those of the reals' own spectrum. */
import { times } from '../../src/core/math.js';
import type { Range } from '../../src/ranges/range.js';
import { complexProduct } from '../../src/types/complex.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { rotated } from './codelet.js';
import type { Pass } from './pass.js';

/** Both bins as one `vec4f`, from Z[k], Z[M - k] and exp(-iπk/M). */
export const separate = (): Source => fn('separate')`(own: vec2f, mirrored: vec2f, turn: vec2f) -> vec4f {
  // Halved first, since their sum may be twice the largest bin.
  let a = 0.5 * own;
  let b = 0.5 * mirrored;
  let even = vec2f(a.x + b.x, a.y - b.y);
  let odd = ${complexProduct}(vec2f(a.y + b.y, b.x - a.x), turn);
  return vec4f(even + odd, even.x - odd.x, odd.y - even.y);
}`;

/**
 * Stores the bins that come of the array `y`, which holds `count` evenly spaced bins from `bin` on, and of their mirror
 * images in the array `mirrored`. `turn` is exp(-iπ·bin/M).
 */
export function storeRealBins(pass: Pass, stored: Range, count: number, bin: string, turn: Part): Part {
  const { length, inner } = pass.axis;
  const spacing = length / count;
  const isOwnMirror = pass.paired ? `2u * line.bin % ${pass.span}u == 0u` : `2u * ${bin} % ${spacing}u == 0u`;
  const store = (index: string, value: string): Part =>
    code`${stored.store}(bin_zero + (${index}) * ${inner}u, ${value});`;
  return code`
    let turn = ${turn};
    let bin_zero = line.destination - line.bin * ${inner}u;
    ${times(count, (j) => code`let pair${j} = ${separate()}(y[${j}], mirrored[${count - 1 - j}], ${rotated('turn', j, 2 * count)});`)}
    ${times(count, (j) => store(`${bin} + ${j * spacing}u`, `pair${j}.xy`))}
    // Where the mirror images are among these same bins, they are stored already, all but the last bin of all.
    let is_own_mirror = ${isOwnMirror};
    if (!is_own_mirror | (${bin} == 0u)) { ${store(`${length}u - ${bin}`, 'pair0.zw')} }
    if (!is_own_mirror) {
      ${times(count - 1, (j) => store(`${length - (j + 1) * spacing}u - ${bin}`, `pair${j + 1}.zw`))}
    }`;
}
