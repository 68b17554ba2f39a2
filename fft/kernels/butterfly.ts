import { times } from '../../src/core/math.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { codelet } from './codelet.js';
import type { Pass, Stage } from './pass.js';

/**
 * `fn(x: array<complex, radix>, bin) -> array<complex, radix>`: twiddles the inputs, then takes their DFT. Transposed, it
 * does the two the other way round.
 */
export function butterfly(
  { math, twiddles }: Pass,
  { radix, roots, powerStep: step }: Stage,
  table: Part,
  transposed = false,
): Source {
  const factor = (power: number): Part =>
    roots?.powers.includes(power)
      ? `w${power}`
      : math.multiply(`w${power - (power % step)}`, `w${power % step}`);
  const twiddle =
    roots &&
    fn(
      `twiddle${radix}`,
    )`(x: array<${math.complex}, ${radix}>, bin: u32) -> array<${math.complex}, ${radix}> {
      ${roots.powers.map((power) => code`let w${power} = ${twiddles.lookUp(table, roots, power, 'bin')};`)}
      return array(
        ${times(radix, (j) => (j === 0 ? 'x[0],' : code`${math.multiply(`x[${j}]`, factor(j))},`))}
      );
    }`;
  const twiddled = (x: Part): Part => (twiddle ? code`${twiddle}(${x}, bin)` : x);
  return fn(
    `butterfly${radix}`,
  )`(x: array<${math.complex}, ${radix}>, bin: u32) -> array<${math.complex}, ${radix}> {
    return ${transposed ? twiddled(code`${codelet(math, radix)}(x)`) : code`${codelet(math, radix)}(${twiddled('x')})`};
  }`;
}
