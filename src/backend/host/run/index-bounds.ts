/** Bounds the elements that a span of workgroups can touch, by running a kernel's index arithmetic on intervals. */
import { bitsOf } from '../ir/constant-folding.js';
import { type Instruction, isConstant, Node, type Routine, routinesOf, walk } from '../ir/program.js';
import { prune } from '../ir/prune.js';
import { ANY, boundsOf, hull, type Interval, isBounded } from './interval.js';

/** Conditions are taken apart only this far, which bounds the time for one that reuses its parts. */
const MAX_CONDITION_DEPTH = 6;

export class IndexBounds {
  /** The positions of the parameters that the bounds depend on. */
  readonly wordsRead: readonly number[];
  private readonly parameters: readonly Node[];
  private readonly body: readonly Instruction[];
  /** Bindings that are used in a function which was not inlined. */
  private readonly unbounded = new Set<number>();

  constructor(entry: Routine) {
    this.parameters = entry.parameters;
    const arithmetic = prune(
      entry.body,
      [],
      ({ op }) => op === 'element' || op === 'call',
      (instruction) =>
        instruction instanceof Node && instruction.op !== 'variable' && !isBounded(instruction),
    );
    this.body = copyOf(arithmetic);
    this.wordsRead = this.body.flatMap((header) => (header.op === 'header' ? header.offset / 4 : []));
    for (const { body } of routinesOf(entry).slice(1)) {
      walk(body, (instruction) => {
        if (instruction.op === 'element') this.unbounded.add(instruction.offset);
      });
    }
  }

  /** The indices used with each binding, given the dispatch's parameters and the entry's arguments. */
  of(words: readonly number[], args: readonly number[]): (Interval | undefined)[] {
    const variables = new Map(
      this.parameters.map((parameter, k): [Node, Interval] => [parameter, [args[k], args[k]]]),
    );
    for (;;) {
      const latest = new Walk(words, variables);
      latest.run(this.body);
      if (latest.widened) continue;
      for (const binding of this.unbounded) latest.touched[binding] = ANY;
      return latest.touched;
    }
  }
}

/** Later passes change nodes in place, and the bounds are worked out after those. */
function copyOf(body: readonly Instruction[], copies = new Map<Node, Node>()): Instruction[] {
  return body.map((instruction) => {
    const args = instruction.args.map((arg) => copies.get(arg) ?? arg);
    if ('bodies' in instruction)
      return { ...instruction, args, bodies: instruction.bodies.map((inner) => copyOf(inner, copies)) };
    if (!(instruction instanceof Node)) return { ...instruction, args };
    const copy = Object.assign(new Node(instruction.op, instruction.kind, args), {
      offset: instruction.offset,
    });
    copies.set(instruction, copy);
    return copy;
  });
}

/**
 * One walk through the code. A variable has one interval for all its life. If that grows after it was read, it is
 * widened all the way and the walk is repeated; the conditions around each use then narrow it again.
 */
class Walk {
  readonly touched: (Interval | undefined)[] = [];
  widened = false;
  private readonly values = new Map<Node, Interval>();
  private readonly read = new Set<Node>();
  /** What conditions have narrowed, with the bounds to restore. */
  private readonly narrowed: [Node, Interval][] = [];

  constructor(
    private readonly words: readonly number[],
    private readonly variables: Map<Node, Interval>,
  ) {}

  /** Runs `body` where `condition` is `holds`. Returns whether its end can be reached. */
  run(body: readonly Instruction[], condition?: Node, holds = true): boolean {
    const { length } = this.narrowed;
    const continues =
      (!condition || this.assume(condition, holds)) && body.every((instruction) => this.step(instruction));
    for (const [node, bounds] of this.narrowed.splice(length).reverse()) this.values.set(node, bounds);
    return continues;
  }

  private step(instruction: Instruction): boolean {
    switch (instruction.op) {
      case 'branch':
        return false;
      case 'block':
        this.run(instruction.bodies[0]);
        return true;
      case 'loop':
        this.run(instruction.bodies[0]);
        return false;
      case 'if': {
        const [condition] = instruction.args;
        const [yes, no] = instruction.bodies.map((body, k) => this.run(body, condition, k === 0));
        return yes === no ? yes : this.assume(condition, yes);
      }
      case 'set':
        this.assign(instruction.variable, this.bounds(instruction.args[0]));
        return true;
      case 'call':
        for (const result of instruction.results) this.assign(result, ANY);
        return true;
      default:
        if (instruction instanceof Node) this.values.set(instruction, this.evaluate(instruction));
        return true;
    }
  }

  private bounds(node: Node): Interval {
    if (isConstant(node)) return [bitsOf(node), bitsOf(node)];
    const bounds = this.values.get(node) ?? ANY;
    return node.kind === 'bool' && bounds[1] > 1 ? [0, 1] : bounds;
  }

  private evaluate(node: Node): Interval {
    const { op, args, offset } = node;
    if (op === 'header') {
      const word = this.words.at(offset / 4);
      return word === undefined ? ANY : [word >>> 0, word >>> 0];
    }
    if (!isBounded(node)) return ANY;
    if (op === 'get') {
      this.read.add(args[0]);
      return this.variables.get(args[0]) ?? ANY;
    }
    const bounds = boundsOf(
      node,
      args.map((arg) => this.bounds(arg)),
    );
    if (op === 'element') this.touched[offset] = hull(this.touched[offset], bounds);
    return bounds;
  }

  private assign(variable: Node, value: Interval): void {
    const before = this.variables.get(variable);
    let [low, high] = hull(before, value);
    if (before && this.read.has(variable) && (low < before[0] || high > before[1])) {
      if (low < before[0]) low = ANY[0];
      if (high > before[1]) high = ANY[1];
      this.widened = true;
    }
    this.variables.set(variable, [low, high]);
  }

  /** Narrows bounds to where `condition` is `holds`. Returns whether it can be. */
  private assume(condition: Node, holds: boolean, depth = 0): boolean {
    const { op, args } = condition;
    const [a, b] = args;
    if (!this.narrow(condition, Number(holds), Number(holds))) return false;
    if (depth > MAX_CONDITION_DEPTH) return true;
    if (op === 'xor') return this.assume(a, !holds, depth + 1);
    if (op === (holds ? 'and' : 'or')) return args.every((arg) => this.assume(arg, holds, depth + 1));
    if ((op !== 'lt' && op !== 'le') || a.kind !== 'u32') return true;
    const [lesser, greater] = holds ? [a, b] : [b, a];
    const gap = Number((op === 'lt') === holds);
    return (
      this.narrow(lesser, 0, this.bounds(greater)[1] - gap) &&
      this.narrow(greater, this.bounds(lesser)[0] + gap, ANY[1])
    );
  }

  private narrow(node: Node, low: number, high: number): boolean {
    const before = this.bounds(node);
    const after = [Math.max(before[0], low), Math.min(before[1], high)] as const;
    if (after[0] > after[1]) return false;
    this.narrowed.push([node, before]);
    this.values.set(node, after);
    return true;
  }
}
