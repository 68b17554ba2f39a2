/** Bounds on a word, read as unsigned. A boolean is 0 or 1. */
import { isWide, type Node } from '../ir/program.js';

/** The least and the greatest value. */
export type Interval = readonly [number, number];

const WORDS = 2 ** 32;
const SIGN = 2 ** 31;

export const ANY: Interval = [0, WORDS - 1];

export const hull = (a: Interval | undefined, b: Interval): Interval =>
  a ? [Math.min(a[0], b[0]), Math.max(a[1], b[1])] : b;

/** Exact results from `low` to `high`, modulo 2^32. */
function wrap(low: number, high: number): Interval {
  const turns = Math.floor(low / WORDS) * WORDS;
  return Math.max(-low, high) < 2 ** 53 && high - turns < WORDS ? [low - turns, high - turns] : ANY;
}

/** A negative step is a large word, which is the same modulo 2^32. */
const signed = ([low, high]: Interval): Interval => (low >= SIGN ? [low - WORDS, high - WORDS] : [low, high]);

function product(a: Interval, b: Interval): Interval {
  const [x, y] = [signed(a), signed(b)];
  const corners = [x[0] * y[0], x[0] * y[1], x[1] * y[0], x[1] * y[1]];
  return wrap(Math.min(...corners), Math.max(...corners));
}

const truth = (always: boolean, never: boolean): Interval => [Number(always), Number(!never)];

const allOnesOver = (value: number): number => 2 ** (32 - Math.clz32(value)) - 1;

const exactly = (a: Interval, b: Interval, result: number): Interval | undefined =>
  a[0] === a[1] && b[0] === b[1] ? [result >>> 0, result >>> 0] : undefined;

/** A mask keeps the order if, of the bits that vary, it keeps the highest few. */
function masked(a: Interval, b: Interval): Interval {
  const dropped = (allOnesOver(a[0] ^ a[1]) & ~b[0]) >>> 0;
  return b[0] === b[1] && dropped === allOnesOver(dropped)
    ? [(a[0] & b[0]) >>> 0, (a[1] & b[0]) >>> 0]
    : [0, Math.min(a[1], b[1])];
}

const BOUNDS: Partial<Record<Node['op'], (a: Interval, b: Interval) => Interval>> = {
  add: (a, b) => wrap(a[0] + b[0], a[1] + b[1]),
  sub: (a, b) => wrap(a[0] - b[1], a[1] - b[0]),
  mul: product,
  div: (a, b) => [Math.floor(a[0] / Math.max(b[1], 1)), Math.floor(a[1] / Math.max(b[0], 1))],
  rem: (a, [b, most]) =>
    b === most && Math.floor(a[0] / b) === Math.floor(a[1] / b)
      ? [a[0] % b, a[1] % b]
      : [0, Math.min(a[1], most)],
  min: (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])],
  max: (a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])],
  shl: (a, b) => (b[1] < 32 ? wrap(a[0] * 2 ** b[0], a[1] * 2 ** b[1]) : ANY),
  shr: (a, b) => (b[1] < 32 ? [a[0] >>> b[1], a[1] >>> b[0]] : [0, a[1]]),
  and: masked,
  or: (a, b) => exactly(a, b, a[0] | b[0]) ?? [Math.max(a[0], b[0]), allOnesOver(Math.max(a[1], b[1]))],
  xor: (a, b) => exactly(a, b, a[0] ^ b[0]) ?? [0, allOnesOver(Math.max(a[1], b[1]))],
  lt: (a, b) => truth(a[1] < b[0], a[0] >= b[1]),
  le: (a, b) => truth(a[1] <= b[0], a[0] > b[1]),
  eq: (a, b) => truth(a[1] === b[0] && a[0] === b[1], a[1] < b[0] || b[1] < a[0]),
  ne: (a, b) => truth(a[1] < b[0] || b[1] < a[0], a[1] === b[0] && a[0] === b[1]),
};

/** Where signed and unsigned arithmetic give the same bits. */
const SIGNLESS = new Set(['add', 'sub', 'mul', 'shl', 'and', 'or', 'xor', 'eq', 'ne']);

/** Whether `boundsOf` looks at the node's operands. */
export const isBounded = ({ op, kind, args }: Node): boolean =>
  kind !== 'f32' &&
  (op in BOUNDS || ['select', 'bitcast', 'element', 'get'].includes(op)) &&
  args[0].kind !== 'f32' &&
  !isWide(args[0]);

/** The bounds on a node that `isBounded`, from those on its operands. */
export function boundsOf({ op, args: [{ kind }] }: Node, operands: readonly Interval[]): Interval {
  const [a, b, condition] = operands;
  if (op === 'select') return condition[0] > 0 ? a : condition[1] === 0 ? b : hull(a, b);
  if (operands.length === 1) return a;
  if (kind === 'i32' && !SIGNLESS.has(op) && Math.max(a[1], b[1]) >= SIGN) return ANY;
  return BOUNDS[op]?.(a, b) ?? ANY;
}
