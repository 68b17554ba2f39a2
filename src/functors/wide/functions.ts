/** The WGSL functions that stand for operators on 64-bit numbers. Nearly all are built-in functors. */
import type { ElementType } from '../../types/element-type.js';
import { code, fn, list } from '../../codegen/code.js';
import type { Part } from '../../codegen/source.js';
import * as arithmetic from '../arithmetic.js';
import type { Generic } from '../callable.js';
import * as comparisons from '../comparisons.js';

const BUILT_IN: Record<string, unknown> = {
  '+': arithmetic.plus,
  '-': arithmetic.minus,
  '*': arithmetic.multiplies,
  '/': arithmetic.divides,
  '%': arithmetic.modulus,
  '&': arithmetic.bitAnd,
  '|': arithmetic.bitOr,
  '^': arithmetic.bitXor,
  '~': arithmetic.bitNot,
  '<<': arithmetic.shiftLeft,
  '>>': arithmetic.shiftRight,
  '<': comparisons.less,
  '<=': comparisons.lessEqual,
  '>': comparisons.greater,
  '>=': comparisons.greaterEqual,
  '==': comparisons.equalTo,
  '!=': comparisons.notEqualTo,
  negate: arithmetic.negate,
  abs: arithmetic.absolute,
  sqrt: arithmetic.squareRoot,
};

/** Whether a 64-bit number has the operation. */
export function isDefined(operation: string, scalar: ElementType): boolean {
  if (operation === 'sqrt') return scalar.name === 'f64';
  if (/^([&|^~]|<<|>>)$/.test(operation)) return scalar.name !== 'f64';
  return Object.hasOwn(BUILT_IN, operation) || /^(min|max|clamp|select)$/.test(operation);
}

/** The operation on operands that all have `type`. As in C, `min` and `max` pass over a NaN. */
export function functionFor(operation: string, type: ElementType): Part {
  const of = (other: string): Part => functionFor(other, type);
  if (operation === 'select') return operation;
  if (operation === 'clamp') {
    return fn(`${type.name}_clamp`)`(value: ${type}, low: ${type}, high: ${type}) -> ${type} {
      return ${of('min')}(${of('max')}(value, low), high);
    }`;
  }
  if (operation === 'min' || operation === 'max') {
    return fn(`${type.name}_${operation}`)`(a: ${type}, b: ${type}) -> ${type} {
      return select(a, b, ${of(operation === 'min' ? '>' : '<')}(a, b)${type.name === 'f64' && code` | ${of('!=')}(a, a)`});
    }`;
  }
  return (BUILT_IN[operation] as Generic).instantiate(operation, type);
}

/** An operand's WGSL type, and whether it has components. One that has none goes with each component of the others. */
export interface ComponentwiseOperand {
  readonly wgsl: Part;
  readonly hasComponents: boolean;
}

/** Applies `scalar` to each of `lanes` components, and makes a `result` of them. */
export function componentwise(
  scalar: Part,
  operands: readonly ComponentwiseOperand[],
  lanes: number,
  result: Part,
): Part {
  const components = Array.from('xyzw'.slice(0, lanes), (lane) => {
    const args = operands.map(({ hasComponents }, k) => 'abc'[k] + (hasComponents ? `.${lane}` : ''));
    return code`${scalar}(${list(args)})`;
  });
  return fn(
    'componentwise',
  )`(${list(operands.map(({ wgsl }, k) => code`${'abc'[k]}: ${wgsl}`))}) -> ${result} {
    return ${result}(${list(components)});
  }`;
}
