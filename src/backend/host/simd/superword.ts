/**
 * Turns the scalars that feed a store of two or four words back into SIMD operations, by packing like operations
 * from the store upwards. Every lane computes exactly what its scalar did.
 */
import { times } from '../../../core/math.js';
import { keyOf } from '../ir/arithmetic.js';
import { bitsOf } from '../ir/constant-folding.js';
import type { Layout } from '../ir/layout.js';
import {
  constant,
  type Instruction,
  isComparison,
  isConstant,
  isWide,
  type Kind,
  Node,
  type NodeOp,
  type Routine,
} from '../ir/program.js';
import { countUses } from '../ir/prune.js';

const LANEWISE = new Set<NodeOp>([
  ...(['add', 'sub', 'mul', 'min', 'max', 'and', 'or', 'xor'] as const),
  ...(['abs', 'sqrt', 'floor', 'ceil', 'trunc', 'round'] as const),
]);

/** Whether one SIMD instruction does the operation in each lane, with vectors for all its operands. */
export const isLanewise = ({ op, kind }: Node): boolean =>
  LANEWISE.has(op) || (op === 'div' && kind === 'f32');

/** Whether the scalars are the words of one access. Consecutive numbers mean that no store is in the middle of it. */
export function isOneLoad(lanes: readonly Node[]): boolean {
  const [first] = lanes;
  return lanes.every(
    ({ op, id, args, offset }, k) =>
      op === 'load' && id === first.id + k && args[0] === first.args[0] && offset === first.offset + 4 * k,
  );
}

/** Longer chains are left as scalars, which bounds the recursion. */
const MAX_DEPTH = 200;
const SIGN_BIT = 0x80000000;

const bare = (node: Node): Node => (node.op === 'bitcast' ? node.args[0] : node);

export function packSuperwords(routine: Routine, layout: Layout): void {
  const uses = countUses(routine);
  const computed = new Set<Instruction>();
  const loadsBefore = new Map<Instruction, Node[]>();

  const rewrite = (body: readonly Instruction[]): Instruction[] => {
    const packer = new Packer(layout, computed);
    const scalar: Instruction[] = [];
    const packed: Instruction[] = [];
    const replaced: Instruction[] = [];
    for (const original of body) {
      const instruction =
        'bodies' in original ? { ...original, bodies: original.bodies.map(rewrite) } : original;
      computed.add(instruction);
      scalar.push(instruction);
      const [address, ...words] = instruction.args;
      if (instruction.op === 'store' && (words.length === 2 || words.length === 4) && !words.some(isWide)) {
        const start = packer.code.length;
        const vector = packer.pack(words);
        for (const node of packer.code.slice(start)) packed.push(node);
        packed.push({ ...instruction, args: [address, vector] });
        replaced.push(instruction);
      } else {
        packed.push(instruction);
      }
    }
    for (const instruction of scalar) computed.delete(instruction);
    const pays = replaced.length > 0 && isCheaper([...packer.code, ...packer.loads.values()], replaced, uses);
    if (pays)
      for (const [at, load] of packer.loads) loadsBefore.set(at, [...(loadsBefore.get(at) ?? []), load]);
    // A wide load stands where the scalar ones did, so that it sees the same stores.
    return (pays ? packed : scalar).flatMap((instruction) => [
      ...(loadsBefore.get(instruction) ?? []),
      instruction,
    ]);
  };
  routine.body = rewrite(routine.body);
}

/** Whether `added` is fewer instructions than would die with the stores. If so, `uses` is brought up to date. */
function isCheaper(added: readonly Node[], stores: readonly Instruction[], uses: Map<Node, number>): boolean {
  const changed = new Map<Node, number>();
  const adjust = (node: Node, by: number): number => {
    const count = (changed.get(node) ?? uses.get(node) ?? 0) + by;
    changed.set(node, count);
    return count;
  };
  let cost = 0;
  for (const { op, args } of added) {
    cost += op === 'gather' ? args.length : 1;
    for (const arg of args) adjust(arg, 1);
  }
  const released = stores.flatMap(({ args }) => args.slice(1));
  cost -= released.length - stores.length;
  for (const node of released) {
    if (isConstant(node) || node.op === 'variable' || adjust(node, -1) > 0) continue;
    if (node.op !== 'bitcast') cost--;
    released.push(...node.args);
  }
  if (cost < 0) for (const [node, count] of changed) uses.set(node, count);
  return cost < 0;
}

class Packer {
  readonly code: Node[] = [];
  /** Wide loads, by the scalar load that each goes before. */
  readonly loads = new Map<Node, Node>();
  private readonly packs = new Map<string, Node>();
  private depth = 0;

  constructor(
    private readonly layout: Layout,
    private readonly computed: ReadonlySet<Instruction>,
  ) {}

  /** A vector whose first lanes hold the bits of `scalars`. */
  pack(scalars: readonly Node[]): Node {
    const lanes = scalars.map(bare);
    const key = lanes.map(keyOf).join();
    let vector = this.packs.get(key);
    if (!vector) {
      vector = (++this.depth < MAX_DEPTH ? this.derive(lanes) : undefined) ?? this.gather(lanes);
      this.depth--;
      this.packs.set(key, vector);
    }
    return vector;
  }

  private derive(lanes: readonly Node[]): Node | undefined {
    if (lanes.every(isConstant)) return this.constant(lanes.map(bitsOf));
    if (lanes.some(({ op }) => op === 'neg')) {
      const positive = this.pack(lanes.map((lane) => (lane.op === 'neg' ? lane.args[0] : lane)));
      return this.flipSigns(positive, lanes, 'neg');
    }
    return this.rearrange(lanes) ?? (new Set(lanes).size > 1 ? this.combine(lanes) : undefined);
  }

  /** Lanes of one or two vectors that the WGSL had. */
  private rearrange(lanes: readonly Node[]): Node | undefined {
    const homes = [...new Set(lanes.map(({ siblings }) => siblings))];
    const usable = (home?: readonly Node[]): home is readonly Node[] =>
      home?.every((node) => this.computed.has(node)) ?? false;
    if (homes.length > 2 || !homes.every(usable)) return undefined;
    const [home] = homes;
    if (home.length === lanes.length && home.every((node, k) => node === lanes[k])) return this.load(home);
    const sources = homes.map((each) => this.pack(each));
    const shuffle = this.add('shuffle', 'u32', [sources[0], sources[sources.length - 1]], lanes.length);
    shuffle.picks = times(4, (k) => {
      const lane = lanes[k % lanes.length];
      const source = homes.findIndex((each) => each === lane.siblings);
      return 4 * source + homes[source].indexOf(lane);
    });
    return shuffle;
  }

  private load(lanes: readonly Node[]): Node | undefined {
    const [first] = lanes;
    if (!isOneLoad(lanes)) return undefined;
    const load = Object.assign(new Node('load', 'u32', first.args), {
      offset: first.offset,
      lanes: lanes.length,
    });
    this.loads.set(first, load);
    return load;
  }

  /** One operation on packed operands. */
  private combine(lanes: readonly Node[]): Node | undefined {
    const [{ op, kind, args }] = lanes;
    const operand = (k: number): Node => this.pack(lanes.map((lane) => lane.args[k]));
    const apply = (name: NodeOp, ...operands: Node[]): Node => this.add(name, kind, operands, lanes.length);
    if (kind === 'bool' || lanes.some((lane) => lane.kind !== kind)) return undefined;
    if (lanes.some((lane) => lane.op !== op)) {
      const adds = kind === 'f32' && lanes.every((lane) => lane.op === 'add' || lane.op === 'sub');
      return adds ? apply('add', operand(0), this.flipSigns(operand(1), lanes, 'sub')) : undefined;
    }
    if (isLanewise(lanes[0])) return apply(op, ...times(args.length, operand));
    if (op === 'shl' || op === 'shr') {
      return lanes.every((lane) => keyOf(lane.args[1]) === keyOf(args[1]))
        ? apply(op, operand(0), args[1])
        : undefined;
    }
    const mask = op === 'select' ? this.mask(lanes.map((lane) => lane.args[2])) : undefined;
    return mask && apply(op, operand(0), operand(1), mask);
  }

  /** All ones in each lane whose condition holds, if the conditions are one comparison. */
  private mask(conditions: readonly Node[]): Node | undefined {
    const [{ op, args }] = conditions;
    if (!isComparison(op) || args[0].kind === 'bool' || isWide(args[0])) return undefined;
    if (conditions.some((each) => each.op !== op || each.args[0].kind !== args[0].kind)) return undefined;
    const operands = times(2, (k) => this.pack(conditions.map((condition) => condition.args[k])));
    return this.add(op, args[0].kind, operands, conditions.length);
  }

  private flipSigns(vector: Node, lanes: readonly Node[], where: NodeOp): Node {
    const signs = this.pack(lanes.map(({ op }) => constant('u32', op === where ? SIGN_BIT : 0)));
    return this.add('xor', 'u32', [vector, signs], lanes.length);
  }

  /** Loading a vector is cheaper than building it from immediates. */
  private constant(words: readonly number[]): Node {
    const address = this.layout.constant(times(4, (k) => words[k % words.length]));
    return this.add('load', 'u32', [constant('u32', address)], words.length);
  }

  private gather(lanes: readonly Node[]): Node {
    return this.add('gather', 'u32', new Set(lanes).size === 1 ? [lanes[0]] : lanes, lanes.length);
  }

  private add(op: NodeOp, kind: Kind, args: readonly Node[], lanes: number): Node {
    const node = new Node(op, kind, args);
    node.lanes = lanes;
    this.code.push(node);
    return node;
  }
}
