/** Literals, and arithmetic on them at full precision: floats as doubles, and integers as bigints. */
import type { ElementType } from '../../types/element-type.js';
import type { Constant, Meaning } from '../typing/meanings.js';

/** `literal` has no suffix. */
export function parse(literal: string): Constant {
  const hex = /^0x([\da-f]*)(\.?)([\da-f]*)(?:p(.+))?$/i.exec(literal);
  if (!hex) return /^\d+$/.test(literal) ? BigInt(literal) : Number(literal);
  const [, whole, point, fraction, power = ''] = hex;
  const digits = BigInt(`0x0${whole}${fraction}`);
  if (!point && !power) return digits;
  // The power is applied in two steps, as it may be out of range where the number is not.
  const exponent = Number(power) - 4 * fraction.length;
  const half = Math.trunc(exponent / 2);
  return Number(digits) * 2 ** half * 2 ** (exponent - half);
}

/** JavaScript's operators serve two numbers and two bigints alike. */
const ARITHMETIC: Record<string, (a: number, b: number, c: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b?: number) => (b === undefined ? -a : a - b),
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  abs: (a) => (a < 0 || Object.is(a, -0) ? -a : a),
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (a < b ? b : a),
  clamp: (a, b, c) => (c < a || c < b ? c : a < b ? b : a),
};

const BITWISE: Record<string, (a: bigint, b: bigint) => bigint> = {
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '~': (a) => ~a,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
};

/** WGSL's functions that `Math` has, with the same name and meaning. */
const IN_MATH = /^(a?(sin|cos|tan)h?|atan2|ceil|floor|trunc|exp|log2?|pow|sqrt)$/;

export function fold(operation: string, operands: readonly Meaning[]): Constant | undefined {
  const constants = operands.map(({ constant }) => constant);
  if (constants.includes(undefined)) return undefined;
  const areIntegers = constants.every((constant) => typeof constant === 'bigint');
  const [a, b] = constants as bigint[];
  if (Object.hasOwn(BITWISE, operation)) {
    const isBadShift = /[<>]/.test(operation) && (b < 0n || b > 64n);
    return areIntegers && !isBadShift ? BITWISE[operation](a, b) : undefined;
  }
  const isArithmetic = Object.hasOwn(ARITHMETIC, operation);
  if (isArithmetic && areIntegers) {
    return /[/%]/.test(operation) && b === 0n
      ? undefined
      : ARITHMETIC[operation](...(constants as never as [0, 0, 0]));
  }
  const numbers = constants.map(Number) as [0, 0, 0];
  const table = isArithmetic ? ARITHMETIC : (Math as never as typeof ARITHMETIC);
  const result = isArithmetic || IN_MATH.test(operation) ? table[operation](...numbers) : NaN;
  return Number.isFinite(result) ? result : undefined;
}

/** The constant as a value of a 64-bit type. An integer type drops the fraction, and wraps. */
export function cast(constant: Constant, { name }: ElementType): Constant {
  if (name === 'f64') return Number(constant);
  const whole = typeof constant === 'bigint' ? constant : BigInt(Math.trunc(constant));
  return name === 'i64' ? BigInt.asIntN(64, whole) : BigInt.asUintN(64, whole);
}
