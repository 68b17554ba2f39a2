import {
  bitsOf,
  foldOperation,
  foldBitcast,
  foldConversion,
  GREATEST_FROM_FLOAT,
} from './constant-folding.js';
import {
  constant,
  isComparison,
  isConstant,
  isFloat,
  type Kind,
  type Node,
  type NodeOp,
  type Operation,
  type WideKind,
} from './program.js';

/** A plain number stands for a constant of the other operand's kind. */
type Operand = Node | number;

function toNodes(operands: readonly Operand[]): Node[] {
  const { kind } = operands.find((operand) => typeof operand !== 'number') ?? { kind: 'u32' as const };
  return operands.map((operand) => (typeof operand === 'number' ? constant(kind, operand) : operand));
}

const same = (a: Node, b: Node): boolean =>
  a === b || (isConstant(a) && isConstant(b) && Object.is(a.value, b.value));

/** With the operands exchanged. A NaN makes both an order and its opposite false. */
const OPPOSITE = { eq: 'ne', ne: 'eq', lt: 'le', le: 'lt' } as const;

/** Operations without effects. Whatever can be is folded, so the same calls evaluate WGSL's constant expressions. */
export abstract class Arithmetic {
  /** Adds a node to the code, or finds an equal one there. */
  protected abstract pure(op: NodeOp, kind: Kind, args: readonly Node[]): Node;

  op(op: Operation, ...operands: Operand[]): Node {
    const args = toNodes(operands);
    return (
      foldOperation(op, args) ??
      this.byBits(op, args) ??
      this.withoutNegation(op, args) ??
      this.pure(op, isComparison(op) ? 'bool' : args[0].kind, args)
    );
  }

  select(condition: Node, ifTrue: Operand, ifFalse: Operand): Node {
    const [yes, no] = toNodes([ifTrue, ifFalse]);
    if (isConstant(condition)) return condition.value ? yes : no;
    if (same(yes, no)) return yes;
    if (no === condition) return this.op('and', condition, yes);
    if (yes === condition) return this.op('or', condition, no);
    return this.pure('select', yes.kind, [yes, no, condition]);
  }

  not(x: Node): Node {
    const [a, b] = x.args;
    if (isComparison(x.op) && (!isFloat(a.kind) || x.op === 'eq' || x.op === 'ne'))
      return this.op(OPPOSITE[x.op], b, a);
    return this.op('xor', x, x.kind === 'bool' ? 1 : -1);
  }

  negate(x: Node): Node {
    return isFloat(x.kind) ? this.op('neg', x) : this.op('sub', 0, x);
  }

  clamp(x: Node, low: Operand, high: Operand): Node {
    return this.op('min', this.op('max', x, low), high);
  }

  sum(terms: readonly Node[]): Node {
    return terms.reduce((total, term) => this.op('add', total, term));
  }

  dot(a: readonly Node[], b: readonly Node[]): Node {
    return this.sum(a.map((x, k) => this.op('mul', x, b[k])));
  }

  bitcast(kind: Kind, x: Node): Node {
    if (x.kind === kind) return x;
    if (x.op === 'bitcast' && x.args[0].kind !== 'bool') return this.bitcast(kind, x.args[0]);
    return (isConstant(x) ? foldBitcast(kind, x) : undefined) ?? this.pure('bitcast', kind, [x]);
  }

  /** As WGSL's scalar constructors do. */
  convert(kind: Kind, x: Node): Node {
    if (x.kind === kind) return x;
    if (kind === 'bool') return this.op('ne', x, 0);
    if (isConstant(x)) return foldConversion(kind, x);
    if (kind !== 'i32' && kind !== 'u32') return this.pure('convert', kind, [x]);
    if (x.kind !== 'f32') return this.bitcast(kind, x);
    const limit = GREATEST_FROM_FLOAT[kind];
    return this.select(this.op('lt', limit, x), limit, this.pure('convert', kind, [x]));
  }

  join(kind: WideKind, low: Node, high: Node): Node {
    return this.pure('join', kind, [low, high]);
  }

  split(wide: Node): Node[] {
    return [this.pure('low', 'u32', [wide]), this.pure('high', 'u32', [wide])];
  }

  canonical(x: Node): Node {
    return this.pure('canonical', 'f64', [x]);
  }

  /** From `u32` or `f32` to `f64`, or from `f64` to `f32`. */
  convertWide(kind: 'f32' | 'f64', x: Node): Node {
    return this.pure('convert', kind, [x]);
  }

  /** Adding a negated float is subtracting it, and the other way round. */
  private withoutNegation(op: Operation, [a, b]: readonly Node[]): Node | undefined {
    if (op !== 'add' && op !== 'sub') return undefined;
    if (b.op === 'neg') return this.op(op === 'add' ? 'sub' : 'add', a, b.args[0]);
    return op === 'add' && a.op === 'neg' ? this.op('sub', b, a.args[0]) : undefined;
  }

  /** Unsigned division by a power of two, as a shift or a mask. */
  private byBits(op: Operation, [x, divisor]: readonly Node[]): Node | undefined {
    if ((op !== 'div' && op !== 'rem') || x.kind !== 'u32' || !isConstant(divisor)) return undefined;
    const shift = 31 - Math.clz32(Number(divisor.value));
    if (2 ** shift !== Number(divisor.value)) return undefined;
    return op === 'div' ? this.op('shr', x, shift) : this.op('and', x, 2 ** shift - 1);
  }
}

/** Tells operands apart in the table of values already computed. */
export const keyOf = (node: Node): string => (isConstant(node) ? `#${bitsOf(node)}` : String(node.id));
