/**
 * Runs four invocations in step, as a GPU does, or two for f64. Float arithmetic becomes SIMD with a lane for each invocation, and
 * everything else is repeated. It suits long straight-line kernels, such as the FFT's.
 */
import { times } from '../../../core/math.js';
import { bitsOf } from '../ir/constant-folding.js';
import type { Layout } from '../ir/layout.js';
import {
  CANONICAL_NAN,
  constant,
  type Instruction,
  isConstant,
  isWide,
  type Kind,
  type Label,
  Node,
  type NodeOp,
  type Routine,
  walk,
} from '../ir/program.js';

/** The kind whose arithmetic becomes SIMD. */
type Float = 'f32' | 'f64';

/** How many fit in a vector, and so how many invocations run in step. */
const WIDTHS = { f32: 4, f64: 2 };

/** A whole vector, whatever it holds. */
const WORDS = 4;

const ARITHMETIC = new Set<NodeOp>([
  'add',
  'sub',
  'mul',
  'div',
  'neg',
  'abs',
  'sqrt',
  'min',
  'max',
  'canonical',
]);

/** With fewer float operations than this, moving values in and out of vectors costs more than it saves. */
const MIN_OPERATIONS = 16;

const isArithmetic = (instruction: Instruction, float: Float): boolean =>
  instruction instanceof Node && instruction.kind === float && ARITHMETIC.has(instruction.op);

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
 * A lane that fails the guard repeats the work of one that passes. That is harmless while all take each step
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

/** A body that runs an invocation and the next few, `width` in all. Nothing if that would not pay. */
export function inLockstep(
  { body, parameters: [, lane] }: Routine,
  layout: Layout,
  workgroupSize: number,
): { body: Instruction[]; width: number } | undefined {
  const { prelude, condition, holds, main } = splitGuard(body);
  if (layout.isOrdered || !main.every(canRepeat)) return undefined;
  const countOf = (kind: Float): number =>
    [...prelude, ...main].filter((each) => isArithmetic(each, kind)).length;
  const float = countOf('f64') > countOf('f32') ? 'f64' : 'f32';
  const width = WIDTHS[float];
  if (countOf(float) < MIN_OPERATIONS || workgroupSize % width !== 0) return undefined;

  const test = new Lockstep(layout, float);
  const first = test.add('get', 'u32', [lane]);
  const lanes = times(width, (k) => test.add('add', 'u32', [first, constant('u32', k)]));
  test.write(prelude, lane, lanes);
  const passes = times(width, (k) =>
    test.add('eq', 'bool', [test.scalar(condition, k), constant('bool', Number(holds))]),
  );
  const spare = lanes.reduce((other, own, k) => test.add('select', 'u32', [own, other, passes[k]]));
  const chosen = lanes.map((own, k) => test.add('select', 'u32', [own, spare, passes[k]]));
  const any = passes.reduce((a, b) => test.add('or', 'bool', [a, b]));

  const wide = new Lockstep(layout, float);
  wide.write([...prelude, ...main], lane, chosen);
  return { body: [...test.code, { op: 'if', args: [any], bodies: [wide.code, []] }], width };
}

/** The words of two vectors of pairs that make the vectors of first and second values, and the other way round. */
const SEPARATED = {
  f32: [
    [0, 2, 4, 6],
    [1, 3, 5, 7],
  ],
  f64: [
    [0, 1, 4, 5],
    [2, 3, 6, 7],
  ],
};
const INTERLEAVED = {
  f32: [
    [0, 4, 1, 5],
    [2, 6, 3, 7],
  ],
  f64: SEPARATED.f64,
};

type Store = Instruction & { readonly op: 'store' };

const wordsOf = (node: Node): number[] =>
  isWide(node) ? [...new Uint32Array(BigUint64Array.of(BigInt(node.value)).buffer)] : [bitsOf(node)];

class Lockstep {
  readonly code: Instruction[] = [];
  /** For each lane, what stands for each node and variable. One with no stand-in is the same in every lane. */
  private readonly scalars: Map<Node, Node>[];
  private readonly vectors = new Map<Node | string, Node>();
  private readonly width: number;

  constructor(
    private readonly layout: Layout,
    private readonly float: Float,
  ) {
    this.width = WIDTHS[float];
    this.scalars = times(this.width, () => new Map<Node, Node>());
  }

  write(body: readonly Instruction[], lane: Node, lanes: readonly Node[]): void {
    body.forEach((instruction, at) => {
      const { op, args } = instruction;
      if (!(instruction instanceof Node)) {
        if (this.storesPair(instruction)) this.code.push(...this.pairStores(instruction));
        else if (op === 'if' && this.onlyStoresPairs(instruction.bodies))
          this.storeIf(args[0], instruction.bodies[0], lane, lanes);
        else this.repeat(instruction);
      } else if (op === 'get' && args[0] === lane) {
        lanes.forEach((value, k) => this.scalars[k].set(instruction, value));
      } else if (op === 'bitcast' && this.vectors.has(args[0])) {
        this.vectors.set(instruction, this.vector(args[0]));
      } else if (isArithmetic(instruction, this.float)) {
        const operands = op === 'canonical' ? [...args, constant('f64', CANONICAL_NAN)] : args;
        const vectors = operands.map((operand) => this.vector(operand));
        this.vectors.set(instruction, this.add(instruction.op, this.float, vectors, this.width));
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

  private fillsLane(node: Node): boolean {
    return isWide(node) === (this.float === 'f64');
  }

  private vector(node: Node): Node {
    const words = isConstant(node) ? wordsOf(node) : undefined;
    const key = words?.join() ?? node;
    let vector = this.vectors.get(key);
    if (!vector) {
      const address =
        words && constant('u32', this.layout.constant(times(WORDS, (k) => words[k % words.length])));
      vector = address
        ? this.add('load', 'u32', [address], WORDS)
        : this.add(
            'gather',
            'u32',
            times(this.width, (k) => this.scalar(node, k)),
            WORDS,
          );
      this.vectors.set(key, vector);
    }
    return vector;
  }

  private shuffle(sources: readonly Node[], picks: readonly number[]): Node {
    return Object.assign(this.add('shuffle', 'u32', sources, WORDS), { picks });
  }

  /** Neighbouring values, such as the parts of a complex number, are loaded together and then separated. */
  private loadPairs(first: Node, second: Instruction | undefined): void {
    const { args, offset } = first;
    const isPair =
      second instanceof Node &&
      second.op === 'load' &&
      second.args[0] === args[0] &&
      second.offset === offset + 16 / this.width &&
      [first, second].every((node) => this.fillsLane(node));
    if (!isPair || this.vectors.has(first)) return;
    const halves = this.halves(args[0]).map((addresses) => this.add('load', 'u32', addresses, WORDS, offset));
    const [firsts, seconds] = SEPARATED[this.float].map((picks) => this.shuffle(halves, picks));
    this.vectors.set(first, firsts).set(second, seconds);
  }

  private storesPair(instruction: Instruction): instruction is Store {
    const { op, args } = instruction;
    return op === 'store' && args.length === 3 && args.slice(1).every((value) => this.fillsLane(value));
  }

  private onlyStoresPairs([then, otherwise]: readonly Instruction[][]): boolean {
    const isHarmless = (each: Instruction): boolean =>
      each instanceof Node && !['div', 'rem'].includes(each.op);
    return otherwise.length === 0 && then.every((each) => isHarmless(each) || this.storesPair(each));
  }

  /** The values are worked out for all lanes, and only the stores depend on the condition. */
  private storeIf(condition: Node, body: readonly Instruction[], lane: Node, lanes: readonly Node[]): void {
    this.write(
      body.filter((each) => each instanceof Node),
      lane,
      lanes,
    );
    const stores = body.filter((each) => this.storesPair(each)).map((store) => this.pairStores(store));
    for (let k = 0; k < this.width; k++)
      this.code.push({
        op: 'if',
        args: [this.scalar(condition, k)],
        bodies: [stores.map((each) => each[k]), []],
      });
  }

  /** Interleaves the two values, and returns each lane's store. */
  private pairStores({ args: [address, ...values], offset }: Store): Instruction[] {
    const sources = values.map((value) => this.vector(value));
    return this.halves(address).flatMap((addresses, k) => {
      const pairs = this.shuffle(sources, INTERLEAVED[this.float][k]);
      return addresses.map((own, half): Instruction => ({
        op: 'store',
        args: [own, pairs],
        offset,
        half: addresses.length > 1 ? half : undefined,
      }));
    });
  }

  /** The addresses of the lanes' pairs, for each of the two vectors that hold those. */
  private halves(address: Node): Node[][] {
    const half = this.width / 2;
    return times(2, (k) => times(half, (lane) => this.scalar(address, k * half + lane)));
  }

  private repeat(instruction: Instruction): void {
    if (instruction.op === 'header') return;
    for (let k = 0; k < this.width; k++) {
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
