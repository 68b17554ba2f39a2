import { times } from '../../src/core/math.js';
import { code, fn } from '../../src/codegen/code.js';
import type { Part, Source } from '../../src/codegen/source.js';
import { codelet } from './codelet.js';
import type { Pass, Stage } from './pass.js';

/**
 * `fn(x: array<complex, radix>, bin) -> array<complex, radix>`: twiddles the inputs, then takes their DFT. Transposed, it
 * does the two the other way round.
 */
export function butterfly(pass: Pass, stage: Stage, table: Part, transposed = false): Source {
  const Values = code`array<${pass.math.complex}, ${stage.radix}>`;
  const dft = codelet(pass.math, stage.radix);
  return fn(`butterfly${stage.radix}`)`(x: ${Values}, bin: u32) -> ${Values} {
    return ${transposed ? twiddled(pass, stage, table, code`${dft}(x)`) : code`${dft}(${twiddled(pass, stage, table, 'x')})`};
  }`;
}

/** The array `x` times the twiddles of the stage, where `bin` names the bin. */
export function twiddled(
  { math, twiddles }: Pass,
  { radix, roots, powerStep: step }: Stage,
  table: Part,
  x: Part,
): Part {
  if (!roots) return x;
  const factor = (power: number): Part =>
    roots.powers.includes(power)
      ? `w${power}`
      : math.multiply(`w${power - (power % step)}`, `w${power % step}`);
  const Values = code`array<${math.complex}, ${radix}>`;
  const twiddle = fn(`twiddle${radix}`)`(x: ${Values}, bin: u32) -> ${Values} {
    ${roots.powers.map((power) => code`let w${power} = ${twiddles.lookUp(table, roots, power, 'bin')};`)}
    return array(
      ${times(radix, (j) => (j === 0 ? 'x[0],' : code`${math.multiply(`x[${j}]`, factor(j))},`))}
    );
  }`;
  return code`${twiddle}(${x}, bin)`;
}
