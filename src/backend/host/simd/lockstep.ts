/**
 * Runs four invocations in step, as a GPU does. Float arithmetic becomes SIMD with a lane for each invocation, and
 * everything else is repeated. It suits long straight-line kernels, such as the FFT's.
 */
import { times } from '../../../core/math.js';
import { bitsOf } from '../ir/constant-folding.js';
import type { Layout } from '../ir/layout.js';
import {
  constant,
  type Instruction,
  isConstant,
  type Kind,
  type Label,
  Node,
  type NodeOp,
  type Routine,
  walk,
} from '../ir/program.js';

export const WIDTH = 4;

const ARITHMETIC = new Set<NodeOp>(['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt', 'min', 'max']);

/** With fewer float operations than this, moving values in and out of vectors costs more than it saves. */
const MIN_OPERATIONS = 16;

const isArithmetic = (instruction: Instruction): boolean =>
  instruction instanceof Node && instruction.kind === 'f32' && ARITHMETIC.has(instruction.op);

/** An invocation that computes `prelude`, and then runs `main` if `condition` is `holds`. */
interface Guarded {
  readonly prelude: readonly Instruction[];
  readonly condition: Node;
  readonly holds: boolean;
  readonly main: readonly Instruction[];
}

function splitGuard(body: readonly Instruction[], exit?: Label): Guarded {
  const at = body.findIndex((instruction) => !(instruction instanceof Node));
  const [prelude, guard, rest] = [body.slice(0, at), body.at(at), body.slice(at + 1)];
  if (guard?.op === 'block' && rest.length === 0 && !exit)
    return splitGuard([...prelude, ...guard.bodies[0]], guard.label);
  if (guard?.op === 'if' && guard.bodies[1].length === 0) {
    const [[condition], [then]] = [guard.args, guard.bodies];
    if (rest.length === 0) return { prelude, condition, holds: true, main: then };
    if (then[0]?.op === 'branch' && then[0].label === exit)
      return { prelude, condition, holds: false, main: rest };
  }
  return { prelude: [], condition: constant('bool', 1), holds: true, main: body };
}

/**
 * A lane that fails the guard repeats the work of one that passes. That is harmless while all four take each step
 * together, so nothing that is repeated as a whole may both load and store, or leave the invocation.
 */
function canRepeat(instruction: Instruction): boolean {
  const ops = new Set<string>();
  const labels = new Set<Label>();
  walk([instruction], (inner) => {
    if (inner.op === 'block') labels.add(inner.label);
    ops.add(inner.op === 'branch' && !labels.has(inner.label) ? 'return' : inner.op);
  });
  return !['return', 'loop', 'call'].some((op) => ops.has(op)) && !(ops.has('load') && ops.has('store'));
}

/** A body that runs an invocation and the next three. Nothing if that would not pay. */
export function inLockstep(
  { body, parameters: [, lane] }: Routine,
  layout: Layout,
): Instruction[] | undefined {
  const { prelude, condition, holds, main } = splitGuard(body);
  if (layout.isOrdered || !main.every(canRepeat)) return undefined;
  if ([...prelude, ...main].filter(isArithmetic).length < MIN_OPERATIONS) return undefined;

  const test = new Lockstep(layout);
  const first = test.add('get', 'u32', [lane]);
  const lanes = times(WIDTH, (k) => test.add('add', 'u32', [first, constant('u32', k)]));
  test.write(prelude, lane, lanes);
  const passes = times(WIDTH, (k) =>
    test.add('eq', 'bool', [test.scalar(condition, k), constant('bool', Number(holds))]),
  );
  const spare = lanes.reduce((other, own, k) => test.add('select', 'u32', [own, other, passes[k]]));
  const chosen = lanes.map((own, k) => test.add('select', 'u32', [own, spare, passes[k]]));
  const any = passes.reduce((a, b) => test.add('or', 'bool', [a, b]));

  const wide = new Lockstep(layout);
  wide.write([...prelude, ...main], lane, chosen);
  return [...test.code, { op: 'if', args: [any], bodies: [wide.code, []] }];
}

class Lockstep {
  readonly code: Instruction[] = [];
  /** For each lane, what stands for each node and variable. One with no stand-in is the same in every lane. */
  private readonly scalars = times(WIDTH, () => new Map<Node, Node>());
  private readonly vectors = new Map<Node | number, Node>();

  constructor(private readonly layout: Layout) {}

  write(body: readonly Instruction[], lane: Node, lanes: readonly Node[]): void {
    body.forEach((instruction, at) => {
      const { op, args } = instruction;
      if (!(instruction instanceof Node)) {
        if (op === 'store' && args.length === 3) this.storePairs(args, instruction.offset);
        else this.repeat(instruction);
      } else if (op === 'get' && args[0] === lane) {
        lanes.forEach((value, k) => this.scalars[k].set(instruction, value));
      } else if (op === 'bitcast' && this.vectors.has(args[0])) {
        this.vectors.set(instruction, this.vector(args[0]));
      } else if (isArithmetic(instruction)) {
        this.vectors.set(
          instruction,
          this.add(
            instruction.op,
            'f32',
            args.map((arg) => this.vector(arg)),
            WIDTH,
          ),
        );
      } else {
        this.repeat(instruction);
        if (op === 'load') this.loadPairs(instruction, body.at(at + 1));
      }
    });
  }

  add(op: NodeOp, kind: Kind, args: readonly Node[], lanes = 1, offset = 0): Node {
    const node = Object.assign(new Node(op, kind, args), { lanes, offset });
    this.code.push(node);
    return node;
  }

  scalar(node: Node, k: number): Node {
    const [own, vector] = [this.scalars[k].get(node), this.vectors.get(node)];
    return own ?? (vector ? this.add('extract', node.kind, [vector], 1, k) : node);
  }

  private vector(node: Node): Node {
    const key = isConstant(node) ? bitsOf(node) : node;
    let vector = this.vectors.get(key);
    if (!vector) {
      const address =
        typeof key === 'number' && constant('u32', this.layout.constant(times(WIDTH, () => key)));
      vector = address
        ? this.add('load', 'u32', [address], WIDTH)
        : this.add(
            'gather',
            'u32',
            times(WIDTH, (k) => this.scalar(node, k)),
            WIDTH,
          );
      this.vectors.set(key, vector);
    }
    return vector;
  }

  private shuffle(sources: readonly Node[], picks: readonly number[]): Node {
    return Object.assign(this.add('shuffle', 'u32', sources, WIDTH), { picks });
  }

  /** Neighbouring words, such as a complex number, are loaded together and then separated. */
  private loadPairs(first: Node, second: Instruction | undefined): void {
    const { args, offset } = first;
    if (
      this.vectors.has(first) ||
      second?.op !== 'load' ||
      second.args[0] !== args[0] ||
      second.offset !== offset + 4
    )
      return;
    const halves = [0, 2].map((k) =>
      this.add('load', 'u32', [this.scalar(args[0], k), this.scalar(args[0], k + 1)], WIDTH, offset),
    );
    this.vectors
      .set(first, this.shuffle(halves, [0, 2, 4, 6]))
      .set(second, this.shuffle(halves, [1, 3, 5, 7]));
  }

  private storePairs([address, ...words]: readonly Node[], offset: number): void {
    const sources = words.map((word) => this.vector(word));
    for (const k of [0, 2]) {
      const pairs = this.shuffle(sources, [k, k + 4, k + 1, k + 5]);
      for (const half of [0, 1])
        this.code.push({ op: 'store', args: [this.scalar(address, k + half), pairs], offset, half });
    }
  }

  private repeat(instruction: Instruction): void {
    if (instruction.op === 'header') return;
    for (let k = 0; k < WIDTH; k++) {
      const copy = this.copy(instruction, k);
      this.code.push(copy);
    }
  }

  /** Lanes of vectors that the copy needs are extracted ahead of it. */
  private copy(instruction: Instruction, k: number): Instruction {
    const own = this.scalars[k];
    const args = instruction.args.map((arg) => this.scalar(arg, k));
    if (instruction instanceof Node) {
      const copy = Object.assign(new Node(instruction.op, instruction.kind, args), {
        offset: instruction.offset,
      });
      own.set(instruction, copy);
      return copy;
    }
    if (instruction.op === 'set') {
      const variable = own.get(instruction.variable) ?? new Node('variable', instruction.variable.kind);
      own.set(instruction.variable, variable);
      return { ...instruction, args, variable };
    }
    if (!('bodies' in instruction)) return { ...instruction, args };
    return {
      ...instruction,
      args,
      bodies: instruction.bodies.map((body) => body.map((inner) => this.copy(inner, k))),
    };
  }
}
