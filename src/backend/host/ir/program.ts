/** The compiler's middle form: operations on single scalars, inside structured control flow. */

/** Abstract kinds exist only as constants, which are folded before any code is emitted. */
export type Kind = 'bool' | 'i32' | 'u32' | 'f32' | WideKind | 'abstract-int' | 'abstract-float';

/** WGSL has no such types, so only intrinsics make them. */
export type WideKind = 'f64' | 'u64';

export const isWide = ({ kind }: Pick<Node, 'kind'>): boolean => kind === 'f64' || kind === 'u64';

export const isFloat = (kind: Kind): boolean => kind === 'f32' || kind === 'f64' || kind === 'abstract-float';

/** What WebAssembly has no instruction for. Each is computed in f64 and rounded once. */
export const MATH = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  atan2: Math.atan2,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  exp: Math.exp,
  log: Math.log,
  log2: Math.log2,
  pow: Math.pow,
} satisfies Record<string, (x: number, y: number) => number>;

export type MathName = keyof typeof MATH;

export const isMath = (op: string): op is MathName => op in MATH;

type Comparison = 'eq' | 'ne' | 'lt' | 'le';

export const isComparison = (op: string): op is Comparison =>
  op === 'eq' || op === 'ne' || op === 'lt' || op === 'le';

/** Integer `div` and `rem` must not be given operands that trap. Shifts use the low five bits of the count. */
export type Operation =
  | ('add' | 'sub' | 'mul' | 'div' | 'rem' | 'min' | 'max')
  | ('and' | 'or' | 'xor' | 'shl' | 'shr' | 'clz' | 'ctz' | 'popcnt')
  | ('neg' | 'abs' | 'sqrt' | 'floor' | 'ceil' | 'trunc' | 'round')
  | Comparison
  | MathName;

export type NodeOp =
  | Operation
  /** `args` are the value if true, the value if false, and the condition. */
  | 'select'
  | 'convert'
  | 'bitcast'
  /** A 64-bit value from its low and high word, and those words of one. */
  | ('join' | 'low' | 'high')
  /** An f64, or the one NaN that emulation gives in place of any other. A vector has a vector of that NaN in `args[1]`. */
  | 'canonical'
  | 'const'
  /** A mutable scalar, reached through `get` and `set`. */
  | 'variable'
  | 'get'
  /** The word at `args[0] + offset`. A vector with two addresses takes two words from each. */
  | 'load'
  /** The word at `offset`, which does not change during a dispatch. */
  | 'header'
  /** Marks its argument as an index into binding number `offset`. Nothing uses it, so it is never emitted. */
  | 'element'
  /** SIMD only: lane `offset` of a vector, a vector of scalars, and lanes of two vectors as `picks` says. */
  | 'extract'
  | 'gather'
  | 'shuffle';

export const CANONICAL_NAN = 0x7ff8000000000000n;

let nextId = 0;

/** A value, computed once where it stands. Constants and variables stand nowhere. */
export class Node {
  readonly id = nextId++;
  /** For a constant: a `number` if it is a float, and otherwise a `bigint`. A wide one has its bits. */
  value: number | bigint = 0;
  offset = 0;
  /** Above 1, it is a SIMD vector of which this many lanes matter. */
  lanes = 1;
  picks?: readonly number[];
  /** The components of the WGSL vector that it was first part of. */
  siblings?: readonly Node[];

  constructor(
    readonly op: NodeOp,
    public kind: Kind,
    public args: readonly Node[] = [],
  ) {}
}

export function constant(kind: Kind, value: number | bigint): Node {
  const node = new Node('const', kind);
  if (isWide(node)) node.value = BigInt(value);
  else if (isFloat(kind)) node.value = kind === 'f32' ? Math.fround(Number(value)) : Number(value);
  else if (kind === 'abstract-int') node.value = BigInt(value);
  else node.value = kind === 'i32' ? BigInt.asIntN(32, BigInt(value)) : BigInt.asUintN(32, BigInt(value));
  return node;
}

export const isConstant = (node: Node): boolean => node.op === 'const';

/** Names a `block`, so that a `branch` can leave it. */
export type Label = object;

export type Effect =
  | { readonly op: 'set'; readonly args: readonly Node[]; readonly variable: Node }
  /** `args` are an address and the values that lie one after another there. Of a vector, `half` picks two lanes. */
  | { readonly op: 'store'; readonly args: readonly Node[]; readonly offset: number; readonly half?: number }
  | { readonly op: 'clear'; readonly args: readonly Node[]; readonly offset: number; readonly bytes: number }
  | { readonly op: 'if'; readonly args: readonly Node[]; readonly bodies: readonly Instruction[][] }
  | {
      readonly op: 'block';
      readonly args: readonly Node[];
      readonly bodies: readonly Instruction[][];
      readonly label: Label;
    }
  /** Repeats until a `branch` leaves it. */
  | { readonly op: 'loop'; readonly args: readonly Node[]; readonly bodies: readonly Instruction[][] }
  | { readonly op: 'branch'; readonly args: readonly Node[]; readonly label: Label }
  | {
      readonly op: 'call';
      readonly args: readonly Node[];
      readonly callee: Routine;
      readonly results: readonly Node[];
    };

export type Instruction = Node | Effect;

/** A function that is not inlined. Its parameters are variables. */
export interface Routine {
  readonly parameters: readonly Node[];
  readonly results: readonly Node[];
  body: Instruction[];
}

/** Visits every instruction in program order. */
export function walk(body: readonly Instruction[], visit: (instruction: Instruction) => void): void {
  for (const instruction of body) {
    visit(instruction);
    if ('bodies' in instruction) for (const inner of instruction.bodies) walk(inner, visit);
  }
}

/** `entry` and everything that it calls, `entry` first. */
export function routinesOf(entry: Routine): Routine[] {
  const found = new Set([entry]);
  for (const { body } of found) {
    walk(body, (instruction) => {
      if (instruction.op === 'call') found.add(instruction.callee);
    });
  }
  return [...found];
}
