/**
 * Sines, cosines and arctangents of `f32` and `f64`, as series. WGSL allows its own `sin` and `cos` an error of 2^-11,
 * and any error for a large angle, and its `atan2` 4096 units in the last place.
 */
import { times } from '../core/math.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { complex } from './complex.js';
import type { ElementType } from './element-type.js';
import { FloatFormat } from './float-format.js';
import type { FloatType } from './number-types.js';
import { comesBefore } from './order.js';

const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));

/** `fn(t) -> T`: the sum of (-t)^k / `divisor(k)` over the first `terms` values of k. */
function alternatingSeries(
  name: string,
  format: FloatFormat,
  terms: number,
  divisor: (k: number) => number,
): Source {
  const { type, minus, times: product, constant } = format;
  const [last, ...earlier] = times(terms, (k) => constant(1 / divisor(k))).reverse();
  // An f64 operation is hundreds of instructions, which a loop compiles only once.
  const steps = format.isDouble
    ? code`var coefficients = array(${list(earlier)});
      for (var k = 0u; k < ${earlier.length}u; k++) { sum = ${minus('coefficients[k]', product('t', 'sum'))}; }`
    : earlier.map((coefficient) => code`sum = ${coefficient} - t * sum;`);
  return fn(`${name}_series`)`(t: ${type}) -> ${type} {
    var sum = ${last};
    ${steps}
    return sum;
  }`;
}

/** `fn(x: T, quarters: u32) -> complex(T)`: the cosine and sine of `x` plus 0 to 3 quarter turns, for |x| ≤ π/4. */
export const cosineAndSine = (type: ElementType): Source => generated(generateCosineAndSine, type);

function generateCosineAndSine(type: ElementType): Part {
  const format = new FloatFormat(type);
  const { times: product, negate } = format;
  const terms = format.isDouble ? 9 : 5;
  const pair = complex(type as FloatType);
  return fn('cosine_and_sine')`(x: ${type}, quarters: u32) -> ${pair} {
    let t = ${product('x', 'x')};
    let cosine = ${alternatingSeries('cosine', format, terms, (k) => factorial(2 * k))}(t);
    let sine = ${product('x', code`${alternatingSeries('sine', format, terms, (k) => factorial(2 * k + 1))}(t)`)};
    let is_odd = (quarters & 1u) != 0u;
    let re = select(cosine, ${negate('sine')}, is_odd);
    let im = select(sine, cosine, is_odd);
    return ${pair}(select(re, ${negate('re')}, quarters >= 2u), select(im, ${negate('im')}, quarters >= 2u));
  }`;
}

/** `fn(y: T, x: T) -> T`: the arctangent of `y / x`, for 0 ≤ `y` ≤ `x` and an `x` that is neither huge nor tiny. */
export const arctangent = (type: ElementType): Source => generated(generateArctangent, type);

function generateArctangent(type: ElementType): Part {
  const format = new FloatFormat(type);
  const { plus, minus, times: product, over, constant } = format;
  const series = alternatingSeries('arctangent', format, format.isDouble ? 20 : 9, (k) => 2 * k + 1);
  return fn('arctangent')`(y: ${type}, x: ${type}) -> ${type} {
    // The series is quick up to an angle of pi / 8, so a larger angle is measured from the diagonal.
    let from_diagonal = ${comesBefore(type)}(${product('x', constant(Math.SQRT2 - 1))}, y);
    let rise = select(y, ${minus('y', 'x')}, from_diagonal);
    let run = select(x, ${plus('y', 'x')}, from_diagonal);
    let slope = ${over('rise', 'run')};
    let angle = ${product('slope', code`${series}(${product('slope', 'slope')})`)};
    return select(angle, ${plus('angle', constant(Math.PI / 4))}, from_diagonal);
  }`;
}
