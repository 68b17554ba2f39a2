/**
 * Keeps 64-bit values whole. WGSL holds one as two words, which are loaded, selected, assigned and stored one after the
 * other. This finds the pairs that a 64-bit instruction takes or makes, and does each of those steps once for both.
 */
import {
  constant,
  type Effect,
  type Instruction,
  isConstant,
  Node,
  type NodeOp,
  type Routine,
  walk,
  type WideKind,
} from './program.js';
import { removeDeadCode } from './prune.js';

/** Longer chains of selects are joined as they are, which bounds the recursion. */
const MAX_DEPTH = 100;

export function fuseWideValues(routine: Routine): void {
  let hasWide = false as boolean;
  walk(routine.body, ({ op }) => (hasWide ||= op === 'join' || op === 'low'));
  if (!hasWide) return;
  routine.body = new Fuser(routine).fuse();
  removeDeadCode(routine);
}

/** Where an instruction stands: in program order, and in which stretch of code without a branch or an assignment. */
interface Position {
  readonly order: number;
  readonly stretch: number;
}

type Assignment = Instruction & { readonly op: 'set' };

class Fuser {
  private readonly positions = new Map<Instruction, Position>();
  private readonly assignments = new Map<Node, Assignment[]>();
  /** For an assignment, the next instruction that is not a plain value. */
  private readonly followers = new Map<Instruction, Instruction>();
  private readonly insertedAfter = new Map<Instruction, Instruction[]>();
  private readonly replaced = new Map<Instruction, Instruction>();
  private readonly made = new Map<string, Node>();
  /** A 64-bit variable that is kept equal to a pair of variables, by the low one. */
  private readonly shadows = new Map<Node, { readonly high: Node; readonly wide: Node }>();
  private depth = 0;

  constructor(private readonly routine: Routine) {
    this.survey(routine.body, { order: 0, stretch: 0 });
  }

  fuse(): Instruction[] {
    const stores: Effect[] = [];
    walk(this.routine.body, (instruction) => {
      if (instruction.op === 'store') stores.push(instruction);
      if (instruction.op === 'join')
        this.replaced.set(instruction, this.wide(instruction.kind as WideKind, instruction.args));
    });
    for (const store of stores) this.replaced.set(store, { ...store, args: this.storedWhole(store.args) });
    return this.rewrite(this.routine.body);
  }

  private survey(body: readonly Instruction[], now: { order: number; stretch: number }): void {
    let pending: Instruction | undefined;
    for (const instruction of body) {
      this.positions.set(instruction, { order: now.order++, stretch: now.stretch });
      if (instruction instanceof Node) continue;
      if (pending) this.followers.set(pending, instruction);
      pending = instruction;
      if (instruction.op === 'set')
        this.assignments.set(instruction.variable, [
          ...(this.assignments.get(instruction.variable) ?? []),
          instruction,
        ]);
      now.stretch++;
      if ('bodies' in instruction) {
        for (const inner of instruction.bodies) {
          this.survey(inner, now);
          now.stretch++;
        }
      }
    }
  }

  /** The value whose words are `low` and `high`. It is computed just after them. */
  private wide(kind: WideKind, [low, high]: readonly Node[]): Node {
    if (isConstant(low) && isConstant(high))
      return constant(kind, BigInt(low.value) | (BigInt(high.value) << 32n));
    const key = `${kind} ${low.id} ${high.id}`;
    let value = this.made.get(key);
    if (!value) {
      const add = (op: NodeOp, args: readonly Node[]): Node =>
        this.insert(new Node(op, kind, args), low, high);
      value =
        (++this.depth < MAX_DEPTH ? this.derive(kind, low, high, add) : undefined) ??
        add('join', [low, high]);
      this.depth--;
      this.made.set(key, value);
    }
    return value;
  }

  private derive(
    kind: WideKind,
    low: Node,
    high: Node,
    add: (op: NodeOp, args: readonly Node[]) => Node,
  ): Node | undefined {
    const [a, b] = [low.args, high.args];
    if (low.op === 'low' && high.op === 'high' && a[0] === b[0])
      return a[0].kind === kind ? a[0] : add('bitcast', a);
    const onSign = kind === 'f64' && signOperation(high);
    if (onSign) return add(onSign, [this.wide(kind, [low, b[0]])]);
    if (low.op !== high.op) return undefined;
    if (low.op === 'select' && a[2] === b[2])
      return add('select', [this.wide(kind, [a[0], b[0]]), this.wide(kind, [a[1], b[1]]), a[2]]);
    if (this.positions.get(low)?.stretch !== this.positions.get(high)?.stretch) return undefined;
    if (low.op === 'load' && a[0] === b[0] && high.offset === low.offset + 4)
      return Object.assign(add('load', a), { offset: low.offset });
    const shadow = low.op === 'get' && this.shadow(kind, a[0], b[0]);
    return shadow ? add('get', [shadow]) : undefined;
  }

  /** Nothing unless the two variables are always assigned one straight after the other. */
  private shadow(kind: WideKind, low: Node, high: Node): Node | undefined {
    const known = this.shadows.get(low);
    if (known) return known.high === high && known.wide.kind === kind ? known.wide : undefined;
    const [lows = [], highs = []] = [low, high].map((variable) => this.assignments.get(variable));
    const areTogether =
      lows.length === highs.length && lows.every((set, k) => this.followers.get(set) === highs[k]);
    // A parameter, or the result of a call, is never assigned.
    if (lows.length === 0 || !areTogether) return undefined;
    const wide = new Node('variable', kind);
    this.shadows.set(low, { high, wide });
    lows.forEach((set, k) => {
      const value = this.wide(kind, [set.args[0], highs[k].args[0]]);
      this.insert({ op: 'set', variable: wide, args: [value] }, highs[k]);
    });
    return wide;
  }

  /** A store's operands, with each pair of words that came from one 64-bit value as that value. */
  private storedWhole([address, ...words]: readonly Node[]): Node[] {
    const whole = [address];
    for (let k = 0; k < words.length; k++) {
      const kind = k + 1 < words.length ? this.kindOf(words[k], words[k + 1], MAX_DEPTH / 10) : undefined;
      whole.push(kind ? this.wide(kind, [words[k], words[++k]]) : words[k]);
    }
    return whole;
  }

  private kindOf(low: Node, high: Node, depth: number): WideKind | undefined {
    const [a, b] = [low.args, high.args];
    if (low.kind !== 'u32' || high.kind !== 'u32' || depth === 0) return undefined;
    if (low.op === 'low' && high.op === 'high' && a[0] === b[0]) return a[0].kind as WideKind;
    if (signOperation(high)) return this.kindOf(low, b[0], depth - 1);
    if (low.op === 'get' && high.op === 'get')
      return this.shadows.get(a[0])?.wide.kind as WideKind | undefined;
    if (low.op !== 'select' || high.op !== 'select') return undefined;
    return this.kindOf(a[0], b[0], depth - 1) ?? this.kindOf(a[1], b[1], depth - 1);
  }

  /** Puts `instruction` after the last of `anchors`. Whatever comes after them all comes after it too. */
  private insert<T extends Instruction>(instruction: T, ...anchors: readonly Instruction[]): T {
    const orderOf = (anchor: Instruction): number => this.positions.get(anchor)?.order ?? -1;
    const last = anchors.reduce((a, b) => (orderOf(b) > orderOf(a) ? b : a));
    this.insertedAfter.set(last, [...(this.insertedAfter.get(last) ?? []), instruction]);
    return instruction;
  }

  private rewrite(body: readonly Instruction[]): Instruction[] {
    return body.flatMap((original) => {
      const own = original.op === 'join' ? [] : [this.replaced.get(original) ?? original];
      return [...own, ...(this.insertedAfter.get(original) ?? [])].flatMap(
        (instruction): Instruction | Instruction[] => {
          if ('bodies' in instruction)
            return { ...instruction, bodies: instruction.bodies.map((inner) => this.rewrite(inner)) };
          return instruction instanceof Node ? this.withWholeOperands(instruction) : instruction;
        },
      );
    });
  }

  /** Arithmetic gives some NaN for any other, so only a value whose bits are looked at needs to be made canonical. */
  private withWholeOperands(node: Node): Node[] {
    const added: Node[] = [];
    const uncanonical = (value: Node): Node => {
      if (value.op === 'canonical') return value.args[0];
      const inner = value.op === 'neg' ? uncanonical(value.args[0]) : undefined;
      if (inner?.op === 'neg') return inner.args[0];
      if (!inner || inner === value.args[0]) return value;
      added.push(new Node('neg', 'f64', [inner]));
      return added[added.length - 1];
    };
    const isArithmetic = node.kind === 'f64' && ['add', 'mul', 'div', 'sqrt'].includes(node.op);
    const whole = node.args.map((arg) =>
      arg.op === 'join' ? ((this.replaced.get(arg) ?? arg) as Node) : arg,
    );
    node.args = isArithmetic ? whole.map(uncanonical) : whole;
    // Adding a negated number is subtracting it.
    const negated =
      isArithmetic && node.op === 'add' ? node.args.findLastIndex(({ op }) => op === 'neg') : -1;
    if (negated >= 0)
      Object.assign(node, { op: 'sub', args: [node.args[1 - negated], node.args[negated].args[0]] });
    return [...added, node];
  }
}

/** What `word`, as the high word of an f64, does to the f64 whose high word is its first operand. */
function signOperation({ op, args: [, mask] }: Node): 'neg' | 'abs' | undefined {
  if (op === 'xor' && mask.value === 0x80000000n) return 'neg';
  return op === 'and' && mask.value === 0x7fffffffn ? 'abs' : undefined;
}
