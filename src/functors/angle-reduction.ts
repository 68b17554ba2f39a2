/**
 * The cosine and sine of any angle. Whole turns are removed in integers, by Payne and Hanek's method, which holds for
 * the largest floats and which no shader compiler can regroup.
 */
import { times } from '../core/math.js';
import { code, fn, generated, list } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import { complex } from '../types/complex.js';
import type { ElementType } from '../types/element-type.js';
import { FloatFormat } from '../types/float-format.js';
import type { FloatType } from '../types/number-types.js';
import { cosineAndSine } from '../types/trigonometry.js';
import { f64FromInteger } from '../types/wide/conversions.js';
import { exponentOf, significandOf } from '../types/wide/soft-float.js';
import { add, multiply, wideProduct } from '../types/wide/two-words.js';

/** The first `count` words of the binary fraction 1 / 2π. π comes from Machin's formula, with 64 bits to spare. */
function inverseTurn(count: number): bigint[] {
  const bits = BigInt(32 * count);
  const one = 1n << (bits + 64n);
  const arccotangent = (x: bigint): bigint => {
    let sum = 0n;
    for (let k = 1n, term = one / x; term !== 0n; k += 2n, term /= -x * x) sum += term / k;
    return sum;
  };
  const fraction = (one << bits) / (32n * arccotangent(5n) - 8n * arccotangent(239n));
  return times(count, (k) => BigInt.asUintN(32, fraction >> (bits - 32n * BigInt(k + 1))));
}

/** `fn(power: i32) -> vec`: the leading `width` words of the fraction of 2^`power` / 2π, for -64 ≤ `power` ≤ `highest`. */
function turnsOfPower(width: 2 | 4, highest: number): Source {
  const words = [0n, 0n, ...inverseTurn((highest >> 5) + width + 1)];
  const from = (offset: number): Part =>
    code`vec${width}u(${list(times(width, (k) => code`inverse_turn[first + ${offset + k}u]`))})`;
  return fn('turns_of_power')`(power: i32) -> vec${width}u {
    var inverse_turn = array(${list(words.map((word) => `0x${word.toString(16)}u`))});
    let first = u32(power + 64) / 32u;
    let shift = vec${width}u(u32(power + 64) % 32u);
    return (${from(0)} << shift) | ((${from(1)} >> vec${width}u(1u)) >> (31u - shift));
  }`;
}

/** `fn(angle) -> u32`: what is left of |`angle`| after whole turns, in units of 2^-32 turns. It needs |`angle`| ≥ 1/2. */
const f32Turns = (): Source => fn('f32_turns')`(angle: f32) -> u32 {
  let bits = bitcast<u32>(angle) & 0x7fffffffu;
  let significand = (bits & 0x7fffffu) | 0x800000u;
  let unit = ${turnsOfPower(2, 105)}(max(i32(bits >> 23u) - 150, -64));
  return significand * unit.x + ${wideProduct()}(significand, unit.y).y;
}`;

/** As `f32Turns`, in units of 2^-64 turns. */
const f64Turns = (): Source => fn('f64_turns')`(angle: vec2u) -> vec2u {
  let significand = ${significandOf()}(angle);
  let unit = ${turnsOfPower(4, 972)}(max(${exponentOf()}(angle) - 1075, -64));
  let leading = ${add()}(${multiply()}(significand, unit.yx), ${wideProduct()}(significand.y, unit.z));
  let first_cross = vec2u(${wideProduct()}(significand.y, unit.w).y, 0u);
  let second_cross = vec2u(${wideProduct()}(significand.x, unit.z).y, 0u);
  return ${add()}(leading, ${add()}(first_cross, second_cross));
}`;

/** `fn(angle: T) -> complex(T)`: the point at `angle` on the unit circle. An angle that is not finite gives NaN. */
export const unitCircle = (type: ElementType): Source => generated(generateUnitCircle, type);

function generateUnitCircle(type: ElementType): Part {
  const format = new FloatFormat(type);
  const { isDouble, times: product, negate, absolute, constant, sizeWord, isNegative, fromTopWord } = format;
  const pair = complex(type as FloatType);
  const [turns, topWord, rest] = isDouble
    ? [f64Turns(), 'turns.y', code`${f64FromInteger()}(turns - vec2u(0u, quarters << 30u), true)`]
    : [f32Turns(), 'turns', 'f32(bitcast<i32>(turns - (quarters << 30u)))'];
  return fn('unit_circle')`(angle: ${type}) -> ${pair} {
    let size = ${sizeWord('angle')};
    let turns = ${turns}(angle);
    let quarters = (${topWord} + 0x20000000u) >> 30u;
    let reduced = ${product(rest, constant((2 * Math.PI) / 2 ** (8 * type.bytes)))};
    // An angle below one half is used as it is, so that its sine keeps all its bits.
    let is_small = (size >> ${format.fractionBits}u) < ${format.bias - 1}u;
    let point = ${cosineAndSine(type)}(select(reduced, ${absolute('angle')}, is_small), select(quarters, 0u, is_small));
    let sine = select(point.y, ${negate('point.y')}, ${isNegative('angle')});
    let is_finite = size < ${format.infinity};
    let not_a_number = ${fromTopWord(code`size | ${format.nan}`)};
    return ${pair}(select(not_a_number, point.x, is_finite), select(not_a_number, sine, is_finite));
  }`;
}
