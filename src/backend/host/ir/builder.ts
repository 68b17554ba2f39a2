import { Arithmetic, keyOf } from './arithmetic.js';
import {
  type Instruction,
  isConstant,
  isMath,
  type Kind,
  type Label,
  Node,
  type NodeOp,
  type Routine,
} from './program.js';

/** The value that each variable is known to hold. Absent where the code cannot be reached. */
type Facts = Map<Node, Node> | undefined;

/** An `if` with no more instructions than this may become selects. */
const MAX_SPECULATED = 16;

const canSpeculate = (instruction: Instruction): boolean =>
  instruction instanceof Node
    ? !['load', 'element', 'div', 'rem', 'sqrt'].includes(instruction.op) && !isMath(instruction.op)
    : instruction.op === 'set';

function common(a: Facts, b: Facts): Facts {
  if (!a || !b) return a ?? b;
  for (const [variable, value] of a) if (b.get(variable) !== value) a.delete(variable);
  return a;
}

/**
 * Writes one routine. As it goes, it forwards values through variables, reuses equal expressions and drops what
 * cannot be reached, so inlining a tower of small functions leaves only their arithmetic.
 */
export class Builder extends Arithmetic {
  private body: Instruction[] = [];
  private facts: Facts = new Map();
  private readonly headers = new Map<number, Node>();
  private readonly available = new Map<string, Node>();
  private readonly availableKeys: string[] = [];
  private readonly variables: Node[] = [];
  private readonly exits = new Map<Label, { count: number; facts: Facts }>();

  get reachable(): boolean {
    return this.facts !== undefined;
  }

  finish(parameters: readonly Node[], results: readonly Node[]): Routine {
    return { parameters, results, body: [...this.headers.values(), ...this.body] };
  }

  /** Adds finished code, which must run on past its end and set no variable that is read after it. */
  insert(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) this.add(instruction);
  }

  variable(kind: Kind): Node {
    const variable = new Node('variable', kind);
    this.variables.push(variable);
    return variable;
  }

  get(variable: Node): Node {
    const value = this.facts?.get(variable) ?? this.add(new Node('get', variable.kind, [variable]));
    this.facts?.set(variable, value);
    return value;
  }

  set(variable: Node, value: Node): void {
    this.add({ op: 'set', variable, args: [value] });
    this.facts?.set(variable, value);
  }

  /** The variables that `write` makes are not used after it. */
  scoped<Result>(write: () => Result): Result {
    const { length } = this.variables;
    const result = write();
    for (const variable of this.variables.splice(length)) this.facts?.delete(variable);
    return result;
  }

  header(offset: number): Node {
    let node = this.headers.get(offset);
    if (!node) this.headers.set(offset, (node = Object.assign(new Node('header', 'u32'), { offset })));
    return node;
  }

  /** Notes an access, for working out which part of a buffer a dispatch needs. */
  element(binding: number, index: Node): void {
    this.pure('element', 'u32', [index], binding);
  }

  /** Memory that `isFixed` does not change during a dispatch, so an equal load can be reused. */
  load(kinds: readonly Kind[], address: Node, offset: number, isFixed = false): Node[] {
    return kinds.map((kind, k) => {
      if (isFixed) return this.pure('load', kind, [address], offset + 4 * k);
      const node = new Node('load', kind, [address]);
      node.offset = offset + 4 * k;
      return this.add(node);
    });
  }

  store(address: Node, offset: number, values: readonly Node[]): void {
    const words = values.map((value) => (value.op === 'bitcast' ? value.args[0] : value));
    this.add({ op: 'store', args: [address, ...words], offset });
  }

  clear(offset: number, bytes: number): void {
    this.add({ op: 'clear', args: [], offset, bytes });
  }

  call(callee: Routine, args: readonly Node[]): Node[] {
    const results = callee.results.map(({ kind }) => this.variable(kind));
    this.add({ op: 'call', callee, args, results });
    return results.map((result) => this.get(result));
  }

  /** Both callbacks always run, so that code which is never reached is still checked. */
  ifElse(condition: Node, then: () => void, otherwise?: () => void): void {
    const before = this.facts;
    if (!before || isConstant(condition)) {
      this.onlyIf(Boolean(condition.value), then);
      if (otherwise) this.onlyIf(!condition.value, otherwise);
      return;
    }
    const branches = [then, otherwise].map((write) => {
      this.facts = new Map(before);
      return { body: this.nested(write), facts: this.facts };
    });
    const bodies = branches.map(({ body }) => body);
    this.facts = before;
    if (bodies[0].length + bodies[1].length <= MAX_SPECULATED && bodies.flat().every(canSpeculate)) {
      this.speculate(condition, bodies);
    } else {
      this.add({ op: 'if', args: [condition], bodies });
      this.facts = common(branches[0].facts, branches[1].facts);
    }
  }

  /** Code that `leave(label)` skips the rest of. */
  block(write: (label: Label) => void): void {
    const exit = { count: 0, facts: undefined as Facts };
    const [start, mark] = [this.body.length, this.availableKeys.length];
    this.exits.set(exit, exit);
    write(exit);
    this.exits.delete(exit);
    this.facts = common(exit.facts, this.facts);
    const last = this.body.at(-1);
    if (last?.op === 'branch' && last.label === exit) {
      this.body.pop();
      exit.count--;
    }
    if (exit.count === 0) return;
    this.retire(mark);
    const bodies = [this.body.splice(start)];
    this.body.push({ op: 'block', args: [], bodies, label: exit });
  }

  leave(label: Label): void {
    const exit = this.exits.get(label);
    if (!exit || !this.facts) return;
    this.add({ op: 'branch', args: [], label });
    exit.count++;
    exit.facts = common(exit.facts, this.facts);
    this.facts = undefined;
  }

  leaveIf(condition: Node, label: Label): void {
    this.ifElse(condition, () => {
      this.leave(label);
    });
  }

  /** Repeats until it leaves an enclosing block. */
  loop(write: () => void): void {
    const { reachable } = this;
    this.facts?.clear();
    const bodies = [this.nested(write)];
    if (reachable) this.body.push({ op: 'loop', args: [], bodies });
    this.facts = undefined;
  }

  /** Runs `write` on each value from `first` up to `end`. */
  count(first: Node, end: Node, step: number, write: (index: Node) => void): void {
    const counter = this.variable('u32');
    this.set(counter, first);
    this.block((done) => {
      this.loop(() => {
        const index = this.get(counter);
        this.leaveIf(this.op('le', end, index), done);
        write(index);
        this.set(counter, this.op('add', index, step));
      });
    });
  }

  protected pure(op: NodeOp, kind: Kind, args: readonly Node[], offset = 0): Node {
    let key = op + kind + String(offset);
    for (const arg of args) key += ` ${keyOf(arg)}`;
    let node = this.available.get(key);
    if (!node) {
      node = this.add(new Node(op, kind, args));
      node.offset = offset;
      if (this.facts) {
        this.available.set(key, node);
        this.availableKeys.push(key);
      }
    }
    return node;
  }

  private add<T extends Instruction>(instruction: T): T {
    if (this.facts) this.body.push(instruction);
    return instruction;
  }

  private onlyIf(taken: boolean, write: () => void): void {
    const { facts } = this;
    if (!taken) this.facts = undefined;
    write();
    if (!taken) this.facts = facts;
  }

  private nested(write?: () => void): Instruction[] {
    const [outer, mark] = [this.body, this.availableKeys.length];
    const inner = (this.body = []);
    write?.();
    this.body = outer;
    this.retire(mark);
    return inner;
  }

  /** Forgets the values computed since `mark`, which not every path to what follows has computed. */
  private retire(mark: number): void {
    for (const key of this.availableKeys.splice(mark)) this.available.delete(key);
  }

  /** Computes both sides, and selects between what they assign. */
  private speculate(condition: Node, bodies: readonly Instruction[][]): void {
    const [yes, no] = bodies.map((body) => {
      const assigned = new Map<Node, Node>();
      for (const instruction of body) {
        if (instruction.op === 'set') assigned.set(instruction.variable, instruction.args[0]);
        else this.add(instruction);
      }
      return assigned;
    });
    for (const variable of new Set([...yes.keys(), ...no.keys()])) {
      const valueIn = (assigned: Map<Node, Node>): Node => assigned.get(variable) ?? this.get(variable);
      this.set(variable, this.select(condition, valueIn(yes), valueIn(no)));
    }
  }
}
