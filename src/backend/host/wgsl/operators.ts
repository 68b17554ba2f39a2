/** Checks and writes WGSL's unary and binary operators. */
import { times } from '../../../core/math.js';
import type { Builder } from '../ir/builder.js';
import { isConstant, isFloat, type Kind, type Node, type Operation } from '../ir/program.js';
import { fail } from './core/errors.js';
import { isAbstract, isInteger, isScalarOrVector, matrix, vector } from './core/types.js';
import {
  checkRepresentable,
  concrete,
  derived,
  elementsOf,
  toKind,
  typeNames,
  unify,
  type Value,
} from './core/values.js';

const mismatch = (operator: string, operands: readonly Value[]): never =>
  fail(`no matching overload for 'operator ${operator} (${typeNames(operands)})'`);

export function unary(code: Builder, operator: '-' | '!' | '~', operand: Value): Value {
  const { type } = operand;
  const { kind } = type;
  const allowed = { '-': kind !== 'bool' && kind !== 'u32', '!': kind === 'bool', '~': isInteger(kind) };
  if (!isScalarOrVector(type) || !allowed[operator]) mismatch(operator, [operand]);
  const parts = operand.parts.map((x) => (operator === '-' ? code.negate(x) : code.not(x)));
  return derived(type, parts, [operand]);
}

/** Where the quotient does not exist, WGSL divides by 1. */
function divide(code: Builder, op: 'div' | 'rem', a: Node, b: Node): Node {
  if (isFloat(a.kind)) {
    const quotient = code.op('div', a, b);
    return op === 'div' ? quotient : code.op('sub', a, code.op('mul', b, code.op('trunc', quotient)));
  }
  if (a.kind === 'u32') return code.op(op, a, code.op('max', b, 1));
  const overflows = code.op(
    'and',
    code.op('eq', a, a.kind === 'i32' ? -(2 ** 31) : -(2 ** 63)),
    code.op('eq', b, -1),
  );
  return code.op(op, a, code.select(code.op('or', code.op('eq', b, 0), overflows), 1, b));
}

interface Componentwise {
  readonly accepts: (kind: Kind) => boolean;
  readonly apply: (code: Builder, a: Node, b: Node) => Node;
  /** Whether one operand may be a scalar and the other a vector. */
  readonly mixes?: boolean;
}

const isNumeric = (kind: Kind): boolean => kind !== 'bool';
const isBits = (kind: Kind): boolean => !isFloat(kind);
const plain = (op: Operation, accepts: Componentwise['accepts'], mixes = false): Componentwise => ({
  accepts,
  apply: (code, a, b) => code.op(op, a, b),
  mixes,
});

const BINARY = {
  '+': plain('add', isNumeric, true),
  '-': plain('sub', isNumeric, true),
  '*': plain('mul', isNumeric, true),
  '/': { accepts: isNumeric, apply: (code, a, b) => divide(code, 'div', a, b), mixes: true },
  '%': { accepts: isNumeric, apply: (code, a, b) => divide(code, 'rem', a, b), mixes: true },
  '&': plain('and', isBits),
  '|': plain('or', isBits),
  '^': plain('xor', isInteger),
  '==': plain('eq', () => true),
  '!=': plain('ne', () => true),
  '<': plain('lt', isNumeric),
  '<=': plain('le', isNumeric),
  '>': { accepts: isNumeric, apply: (code, a, b) => code.op('lt', b, a) },
  '>=': { accepts: isNumeric, apply: (code, a, b) => code.op('le', b, a) },
} satisfies Record<string, Componentwise>;

/** Every binary operator that evaluates both sides. */
export type BinaryOperator = keyof typeof BINARY | '<<' | '>>';

export function binary(code: Builder, operator: BinaryOperator, left: Value, right: Value): Value {
  const result =
    operator === '<<' || operator === '>>'
      ? shift(code, operator, left, right)
      : combine(code, operator, left, right);
  return result ?? mismatch(operator, [left, right]);
}

function combine(code: Builder, operator: keyof typeof BINARY, left: Value, right: Value): Value | undefined {
  const { accepts, apply, mixes }: Componentwise = BINARY[operator];
  const operands = unify([left, right]);
  const kind = operands?.[0].type.kind;
  if (!kind || !accepts(kind)) return undefined;
  const [a, b] = operands;
  const forms = [a.type.form, b.type.form];
  const scales = forms.includes('scalar');
  if (forms.includes('array')) return undefined;
  if (forms.includes('matrix')) {
    if (operator === '*' && !scales) return product(code, kind, a, b);
    if (scales ? operator !== '*' : operator !== '+' && operator !== '-') return undefined;
  }
  if (a.type.name !== b.type.name && !(mixes && scales)) return undefined;
  const divides = operator === '/' || operator === '%';
  if (divides && isInteger(kind) && b.isConst && b.parts.some(({ value }) => value === 0n))
    fail('integer division by zero is invalid');
  const { type } = a.type.size >= b.type.size ? a : b;
  const parts = times(type.size, (k) => apply(code, a.parts[k % a.type.size], b.parts[k % b.type.size]));
  return derived(parts[0].kind === kind ? type : vector('bool', type.size), parts, operands);
}

/** A vector is a row on the left, and a column on the right. */
function product(code: Builder, kind: Kind, a: Value, b: Value): Value | undefined {
  const left = a.type.form === 'matrix' ? elementsOf(a, a.type) : a.parts.map((x) => [x]);
  const right = b.type.form === 'matrix' ? elementsOf(b, b.type) : [b.parts];
  if (left.length !== right[0].length) return undefined;
  const rows = left[0].map((_, r) => left.map((column) => column[r]));
  const parts = right.flatMap((column) => rows.map((row) => code.dot(row, column)));
  const isMatrix = a.type.form === b.type.form;
  return derived(isMatrix ? matrix(kind, right.length, rows.length) : vector(kind, parts.length), parts, [
    a,
    b,
  ]);
}

function shift(code: Builder, operator: '<<' | '>>', left: Value, right: Value): Value | undefined {
  const [value, counts] = [right.isConst ? left : concrete(left), toKind(right, 'u32')];
  const { type } = value;
  if (!isScalarOrVector(type) || !isInteger(type.kind) || counts.type.name !== vector('u32', type.size).name)
    return undefined;
  const parts = value.parts.map((x, k) => {
    const count = counts.parts[k];
    const width = isAbstract(x.kind) ? (operator === '<<' ? 64 : Infinity) : 32;
    if (counts.isConst && count.value >= width)
      fail(`shift value must be less than the bit width of the lhs, which is ${width}`);
    if (operator === '<<' && value.isConst && counts.isConst && isConstant(x))
      checkRepresentable(x.kind, BigInt(x.value) << BigInt(count.value));
    return code.op(operator === '<<' ? 'shl' : 'shr', x, count);
  });
  return derived(type, parts, [value, counts]);
}
