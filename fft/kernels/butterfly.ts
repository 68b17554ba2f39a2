import { times } from '../../src/math.js';
import { complexProduct } from '../../src/types/complex.js';
import { code, fn } from '../../src/wgsl/code.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { codelet, rotated } from './codelet.js';
import { type Pass, powerStep, type Stage } from './pass.js';

/** `fn(x: array<vec2f, radix>, bin) -> array<vec2f, radix>`: twiddles the inputs, then takes their DFT. */
export function butterfly({ twiddles }: Pass, { radix, roots }: Stage, table: Part): Source {
  const step = powerStep(radix);
  const factor = (power: number): Part =>
    roots?.powers.includes(power)
      ? `w${power}`
      : code`${complexProduct}(w${power - (power % step)}, w${power % step})`;
  return fn(`butterfly${radix}`)`(x: array<vec2f, ${radix}>, bin: u32) -> array<vec2f, ${radix}> {
    ${
      roots && [
        roots.powers.map((power) => code`let w${power} = ${twiddles.lookUp(table, roots, power, 'bin')};`),
        code`let twiddled = array(
        ${times(radix, (j) => (j === 0 ? 'x[0],' : code`${complexProduct}(x[${j}], ${factor(j)}),`))}
      );`,
      ]
    }
    return ${codelet(radix)}(${roots ? 'twiddled' : 'x'});
  }`;
}

/**
 * The spectrum Z of reals packed in pairs gives bins k and M - k of their own spectrum from Z[k] and Z[M - k].
 * This is that pair, as one `vec4f`, for output `j` of a butterfly. `turn` is exp(-iπk/M) for its output 0.
 */
export function separated(own: Part, mirrored: Part, j: number, radix: number): Source {
  const separate = fn('separate')`(own: vec2f, mirrored: vec2f, turn: vec2f) -> vec4f {
    let even = 0.5 * vec2f(own.x + mirrored.x, own.y - mirrored.y);
    let odd = ${complexProduct}(0.5 * vec2f(own.y + mirrored.y, mirrored.x - own.x), turn);
    return vec4f(even + odd, even.x - odd.x, odd.y - even.y);
  }`;
  return code`${separate}(${own}, ${mirrored}, ${rotated('turn', j, 2 * radix)})`;
}
