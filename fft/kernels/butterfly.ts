import { times } from '../../src/math.js';
import { complexProduct } from '../../src/types/complex.js';
import { code, fn } from '../../src/wgsl/code.js';
import type { Part, Source } from '../../src/wgsl/source.js';
import { codelet, rotated } from './codelet.js';
import { type Pass, powerStep, type Stage } from './pass.js';

/**
 * `fn(x: array<vec2f, radix>, bin) -> array<vec2f, radix>`: twiddles the inputs, then takes their DFT. Transposed, it
 * does the two the other way round.
 */
export function butterfly(
  { twiddles }: Pass,
  { radix, roots }: Stage,
  table: Part,
  transposed = false,
): Source {
  const step = powerStep(radix);
  const factor = (power: number): Part =>
    roots?.powers.includes(power)
      ? `w${power}`
      : code`${complexProduct}(w${power - (power % step)}, w${power % step})`;
  const twiddle =
    roots &&
    fn(`twiddle${radix}`)`(x: array<vec2f, ${radix}>, bin: u32) -> array<vec2f, ${radix}> {
      ${roots.powers.map((power) => code`let w${power} = ${twiddles.lookUp(table, roots, power, 'bin')};`)}
      return array(
        ${times(radix, (j) => (j === 0 ? 'x[0],' : code`${complexProduct}(x[${j}], ${factor(j)}),`))}
      );
    }`;
  const twiddled = (x: Part): Part => (twiddle ? code`${twiddle}(${x}, bin)` : x);
  return fn(`butterfly${radix}`)`(x: array<vec2f, ${radix}>, bin: u32) -> array<vec2f, ${radix}> {
    return ${transposed ? twiddled(code`${codelet(radix)}(x)`) : code`${codelet(radix)}(${twiddled('x')})`};
  }`;
}

/**
 * The spectrum Z of reals packed in pairs gives bins k and M - k of their own spectrum, as one `vec4f`, from Z[k],
 * Z[M - k] and exp(-iπk/M).
 */
export const separate = (): Source => fn('separate')`(own: vec2f, mirrored: vec2f, turn: vec2f) -> vec4f {
  let even = 0.5 * vec2f(own.x + mirrored.x, own.y - mirrored.y);
  let odd = ${complexProduct}(0.5 * vec2f(own.y + mirrored.y, mirrored.x - own.x), turn);
  return vec4f(even + odd, even.x - odd.x, odd.y - even.y);
}`;

/** `separate` for output `j` of a butterfly, given the `turn` of its output 0. */
export const separated = (own: Part, mirrored: Part, j: number, radix: number): Source =>
  code`${separate()}(${own}, ${mirrored}, ${rotated('turn', j, 2 * radix)})`;
