/** What an operation comes to without running it: its value on constants, or one of its operands. */
import {
  constant,
  isComparison,
  isConstant,
  isFloat,
  isMath,
  type Kind,
  MATH,
  type Node,
  type Operation,
} from './program.js';

const cell = new DataView(new ArrayBuffer(4));

/** The word that holds a constant. */
export function bitsOf({ kind, value }: Node): number {
  if (kind !== 'f32') return Number(value) >>> 0;
  cell.setFloat32(0, Number(value));
  return cell.getUint32(0);
}

/** A NaN is not folded, since a JavaScript number may lose its payload. */
export function foldBitcast(kind: Kind, node: Node): Node | undefined {
  cell.setUint32(0, bitsOf(node));
  const value = kind === 'f32' ? cell.getFloat32(0) : cell.getUint32(0);
  return Number.isNaN(value) ? undefined : constant(kind, value);
}

/** The greatest values of each kind that an f32 can also hold, which is where WGSL's conversions stop. */
export const GREATEST_FROM_FLOAT = { i32: 2 ** 31 - 128, u32: 2 ** 32 - 256 };

export function foldConversion(kind: Kind, { kind: from, value }: Node): Node {
  if (!isFloat(from) || (kind !== 'i32' && kind !== 'u32')) return constant(kind, value);
  const [least, greatest] = kind === 'i32' ? [-(2 ** 31), 2 ** 31 - 1] : [0, 2 ** 32 - 1];
  const limit = from === 'f32' ? GREATEST_FROM_FLOAT[kind] : greatest;
  return constant(kind, Math.min(Math.max(Math.trunc(Number(value)) || 0, least), limit));
}

const leadingZeros = (x: bigint): number => Math.clz32(Number(BigInt.asUintN(32, x)));

const ON_INTEGERS: Partial<Record<Operation, (a: bigint, b: bigint) => bigint | number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (a < b ? b : a),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  clz: leadingZeros,
  ctz: (a) => (a === 0n ? 32 : 31 - leadingZeros(a & -a)),
  popcnt: (a) => BigInt.asUintN(32, a).toString(2).replaceAll('0', '').length,
};

const ON_FLOATS: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: (a, b) => (b < a || Number.isNaN(a) ? b : a),
  max: (a, b) => (a < b || Number.isNaN(a) ? b : a),
  neg: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: (a) => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
};

function evaluate(op: Operation, { kind, value: a }: Node, b: number | bigint): Node | undefined {
  if (isComparison(op))
    return constant('bool', Number({ eq: a === b, ne: a !== b, lt: a < b, le: a <= b }[op]));
  const masks = (op === 'shl' || op === 'shr') && kind !== 'abstract-int';
  const value =
    typeof a === 'bigint'
      ? ON_INTEGERS[op]?.(a, masks ? BigInt(b) & 31n : BigInt(b))
      : (isMath(op) ? MATH[op] : ON_FLOATS[op])?.(a, Number(b));
  return value === undefined ? undefined : constant(kind, value);
}

/** `x op known`, on integers and booleans. Floats have no such identities, because of NaN and -0. */
function simplify(op: Operation, x: Node, known: Node): Node | undefined {
  const { kind } = x;
  if (
    op === 'min' &&
    kind === 'u32' &&
    (x.op === 'and' || x.op === 'min') &&
    isConstant(x.args[1]) &&
    x.args[1].value <= known.value
  )
    return x;
  if (known.value === 0n) {
    if (op === 'mul' || op === 'and') return known;
    if (op === 'lt' && kind === 'u32') return constant('bool', 0);
    if (op === 'min' && kind === 'u32') return known;
    if (['add', 'sub', 'or', 'xor', 'shl', 'shr'].includes(op)) return x;
  } else if (known.value === 1n) {
    if (op === 'mul' || op === 'div' || (op === 'and' && kind === 'bool')) return x;
    if (op === 'or' && kind === 'bool') return known;
    if (op === 'rem') return constant(kind, 0);
  }
  return undefined;
}

const COMMUTATIVE = new Set<Operation>(['add', 'mul', 'and', 'or', 'xor', 'min']);

export function foldOperation(op: Operation, args: readonly Node[]): Node | undefined {
  const [a, b = a] = args;
  if (isConstant(a) && isConstant(b)) return evaluate(op, a, b.value);
  if (isFloat(a.kind)) return undefined;
  if (isConstant(b)) return simplify(op, a, b);
  return isConstant(a) && COMMUTATIVE.has(op) ? simplify(op, b, a) : undefined;
}
