/**
 * Keeps the sums inside a transform within the range of its arithmetic. A pass finds the largest exponent of each
 * operand. Operands near either end of the range are then multiplied by a power of two as they are loaded, and the result
 * by the inverse. For any others the factor is 1, which changes no bit.
 */
import { Computed } from '../../iterators/computed.js';
import { Mapped } from '../../iterators/mapped.js';
import { reduceInto } from '../../primitives/dispatch/reduce.js';
import type { Call } from '../../src/call/call.js';
import type { Range } from '../../src/ranges/range.js';
import type { ElementType } from '../../src/types/element-type.js';
import { i32 } from '../../src/types/scalars.js';
import { code, fn } from '../../src/codegen/code.js';
import { uint } from '../../src/codegen/parameter.js';
import type { Part, Source } from '../../src/codegen/source.js';
import type { Arithmetic } from '../math/arithmetic.js';
import { asDf64, type Shaped } from './as-df64.js';

/**
 * Whether data stored as `types` gets that pass. Beside emulated arithmetic it costs next to nothing, and bf16 is chosen
 * for its range. A transform of f32 may be a single pass, which it would slow by half.
 */
export const needsHeadroom = (math: Arithmetic, ...types: readonly ElementType[]): boolean =>
  math.precision !== 'f32' || types.some(({ name }) => name.includes('bf16'));

/**
 * Views to use in place of one or two `operands`, and of a `result` that is linear in each. No sum in between may exceed
 * `gain` times the largest element of one operand, or the square of `gain` times the largest product of two.
 */
export function withHeadroom(
  call: Call,
  math: Arithmetic,
  gain: number,
  operands: readonly Range[],
  result: Range,
): [operands: readonly Range[], result: Range] {
  if (operands.some(({ length }) => length === 0)) return [operands, result];
  const shifts = findShifts(call, math, gain, operands);
  const shifted = operands.map((operand, k) => {
    const read = fn('make_headroom')`(value: ${operand.type}) -> ${operand.type} {
      return ${timesPowerOfTwo(math, operand.type)}(value, ${shifts.load}(${uint('operand', k)}));
    }`;
    return new Mapped(operand, operand.type, { read });
  });
  // The sum of two shifts may be more than one factor can hold.
  const times = timesPowerOfTwo(math, result.type);
  const write = fn('undo_headroom')`(value: ${result.type}) -> ${result.type} {
    let shift = -${shifts.load}(0u)${operands.length > 1 && code` - ${shifts.load}(1u)`};
    return ${operands.length > 1 ? code`${times}(${times}(value, shift / 2), shift - shift / 2)` : code`${times}(value, shift)`};
  }`;
  return [shifted, new Mapped(result, result.type, { write })];
}

/** `withHeadroom` for arrays whose elements are mixed along `axes`. In df64, the views also convert from and to f64. */
export function withinRange(
  call: Call,
  math: Arithmetic,
  { gain, axes }: { readonly gain: number; readonly axes: readonly number[] },
  operands: readonly Shaped[],
  result: Shaped,
): [operands: readonly Range[], result: Range] {
  if (math.precision === 'df64') return asDf64(call, axes, operands, result);
  return withHeadroom(
    call,
    math,
    gain,
    operands.map(({ range }) => range),
    result.range,
  );
}

const biasOf = ({ precision }: Arithmetic): number => (precision === 'f64' ? 1023 : 127);

/** For each operand, what to add to its exponents. It is the least that will do, since a batch may hold small lines too. */
function findShifts(call: Call, math: Arithmetic, gain: number, operands: readonly Range[]): Range {
  const bias = biasOf(math);
  // Beyond the gain, a significand is up to 2 and a complex number up to √2 times its parts.
  const spare = Math.ceil(Math.log2(gain)) + 3;
  const [least, most, mostOfProduct] = [-(bias >> 1), bias - spare, bias - 2 * spare].map((limit) =>
    i32(limit),
  );
  const shifts = call.scratch(i32, 2);
  const alone = (peak: string): Part => code`clamp(${peak}, ${least}, ${most})`;
  const storesOfPeaks =
    operands.length === 1
      ? [code`${shifts.store}(0u, ${alone('value')} - value);`]
      : [
          code`${shifts.store}(0u, value);`,
          code`let first = ${shifts.load}(0u);
          let of_product = ${alone('first')} + ${alone('value')};
          let both = clamp(of_product, ${least}, ${mostOfProduct}) - of_product;
          ${shifts.store}(0u, ${alone('first')} - first + both / 2);
          ${shifts.store}(1u, ${alone('value')} - value + both - both / 2);`,
        ];
  const op = fn('larger')`(a: i32, b: i32) -> i32 { return max(a, b); }`;
  const largest = { type: i32, op, commutative: true, exact: true, start: i32(-bias), seeded: false };
  operands.forEach((operand, k) => {
    const exponents = new Mapped(operand, i32, { read: exponentOf(math, operand.type) });
    const peak = new Computed('peak', i32, { length: 1 }, { store: storesOfPeaks[k] });
    reduceInto(call, exponents, exponents, largest, peak);
  });
  return shifts;
}

/** `fn(value) -> i32`, of the larger part of a complex number. Infinity and NaN count as the least, as zero does. */
function exponentOf(math: Arithmetic, type: ElementType): Source {
  if (type === math.complex) {
    const ofPart = exponentOf(math, math.real);
    return fn('larger_exponent')`(z: ${type}) -> i32 { return max(${ofPart}(z.x), ${ofPart}(z.y)); }`;
  }
  const bias = biasOf(math);
  return fn('exponent_of')`(value: ${type}) -> i32 {
    let field = (${math.precision === 'f64' ? 'value.y >> 20u' : 'bitcast<u32>(value) >> 23u'}) & ${2 * bias + 1}u;
    return i32(select(field, 0u, field == ${2 * bias + 1}u)) - ${bias};
  }`;
}

/** `fn(value, power: i32) -> value` */
function timesPowerOfTwo(math: Arithmetic, type: ElementType): Source {
  const times = (part: string): Part => math.onReals('multiplies', part, 'factor');
  return fn('times_power_of_two')`(value: ${type}, power: i32) -> ${type} {
    let field = u32(power + ${biasOf(math)});
    let factor = ${math.precision === 'f64' ? 'vec2u(0u, field << 20u)' : 'bitcast<f32>(field << 23u)'};
    return ${type === math.real ? times('value') : math.make(times('value.x'), times('value.y'))};
  }`;
}
