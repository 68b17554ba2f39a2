/**
 * Groups a run of binary operators by WGSL's grammar. The parser keeps operands and operators in order, but its
 * grouping cannot be relied on: it reads `a && b / c < d` as `(a && b / c) < d`.
 */
import type { BinaryExpression, ExpressionElem } from 'wesl/core';
import { fail } from './core/errors.js';

export type Operator = BinaryExpression['operator']['value'];

/** Operators of one precedence, applied from the left. */
export interface Chain {
  readonly kind: 'chain';
  readonly start: number;
  readonly operands: readonly (Chain | ExpressionElem)[];
  readonly operators: readonly Operator[];
}

/** Loosest first. */
const LEVELS: readonly (readonly Operator[])[] = [
  ['||', '&&'],
  ['|', '^', '&'],
  ['==', '!=', '<', '<=', '>', '>='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];
const [LOGICAL, BITWISE, RELATIONAL, SHIFT] = [0, 1, 2, 3];

const levelOf = (operator: Operator): number => LEVELS.findIndex((level) => level.includes(operator));

/** Whether `other` may share a run, without parentheses, with `loosest`. */
function mayMix(loosest: Operator, other: Operator): boolean {
  const [level, otherLevel] = [levelOf(loosest), levelOf(other)];
  if (level === LOGICAL) return other === loosest || otherLevel > BITWISE;
  if (level === BITWISE) return other === loosest;
  return level === RELATIONAL ? otherLevel > RELATIONAL : level !== SHIFT;
}

function group(operands: readonly ExpressionElem[], operators: readonly Operator[]): Chain | ExpressionElem {
  if (operators.length === 0) return operands[0];
  const levels = operators.map(levelOf);
  const level = levels.reduce((a, b) => Math.min(a, b));
  const cuts = levels.flatMap((each, k) => (each === level ? k : []));
  const loosest = operators[cuts[0]];
  const clash = operators.find((other, k) => k !== cuts[0] && !mayMix(loosest, other));
  if (clash) fail(`mixing '${loosest}' and '${clash}' requires parentheses`);
  return {
    kind: 'chain',
    start: operands[0].start,
    operators: cuts.map((k) => operators[k]),
    operands: [...cuts, operators.length].map((end, k) => {
      const first = k === 0 ? 0 : cuts[k - 1] + 1;
      return group(operands.slice(first, end + 1), operators.slice(first, end));
    }),
  };
}

/** Operators are read from `text`, the source before `hideLessThan`. */
export function chainOf(source: BinaryExpression, text: string): Chain {
  const operands: ExpressionElem[] = [];
  const operators: Operator[] = [];
  const pending: (ExpressionElem | Operator)[] = [source];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (typeof next === 'string') operators.push(next);
    else if (next.kind === 'binary-expression')
      pending.push(next.right, text.slice(...next.operator.span) as Operator, next.left);
    else operands.push(next);
  }
  return group(operands, operators) as Chain;
}
