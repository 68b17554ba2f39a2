/**
 * Finds SIMD downwards from a load of four words, where each word goes through the same operations. This serves code
 * whose results never reach a wide store, such as a reduction's or a histogram's.
 */
import { keyOf } from '../ir/arithmetic.js';
import { type Instruction, isComparison, isConstant, isWide, Node, type Routine } from '../ir/program.js';
import { isLanewise, isOneLoad } from './superword.js';

const LANES = 4;

/** With fewer operations than this behind them, taking the results out of a vector costs what it saves. */
const MIN_DEPTH = 4;

/** The scalars that the same operations make of the words of the same loads. */
interface Pack {
  readonly id: number;
  readonly members: Set<Node>;
  /** The longest chain of operations from a load. */
  readonly depth: number;
  vector?: Node;
}

interface Membership {
  readonly pack: Pack;
  readonly lane: number;
}

/** The vectors that hold one scalar in every lane, by its key. */
type Splats = Map<string, Node>;

/** It leaves dead code. */
export function packLoadedLanes(routine: Routine): void {
  const splats: Splats = new Map();
  const packed = rewrite(routine.body, splats);
  // An engine would repeat a splat in each round of a loop, so each goes where its scalar is computed.
  const withSplats = (body: readonly Instruction[]): Instruction[] =>
    body.flatMap((instruction): Instruction[] => {
      if ('bodies' in instruction) return [{ ...instruction, bodies: instruction.bodies.map(withSplats) }];
      const splat = instruction instanceof Node && splats.get(keyOf(instruction));
      return splat ? [instruction, splat] : [instruction];
    });
  routine.body = [...[...splats.values()].filter(({ args }) => isConstant(args[0])), ...withSplats(packed)];
}

function rewrite(body: readonly Instruction[], splats: Splats): Instruction[] {
  const memberships = findPacks(body);
  const vectorOf = (scalar: Node): Node => {
    const key = keyOf(scalar);
    let vector = memberships.get(scalar)?.pack.vector ?? splats.get(key);
    if (!vector) splats.set(key, (vector = asVector(new Node('gather', 'u32', [scalar]))));
    return vector;
  };
  return body.flatMap((instruction): Instruction[] => {
    if ('bodies' in instruction)
      return [{ ...instruction, bodies: instruction.bodies.map((inner) => rewrite(inner, splats)) }];
    const { pack, lane = 0 } = memberships.get(instruction) ?? {};
    if (!(instruction instanceof Node) || pack?.members.size !== LANES) return [instruction];
    if (instruction.op === 'bitcast') pack.vector ??= vectorOf(instruction.args[0]);
    const code = pack.vector ? [] : [(pack.vector = widen(instruction, lane, vectorOf))];
    if (pack.depth >= MIN_DEPTH && instruction.kind !== 'bool')
      Object.assign(instruction, { op: 'extract', args: [pack.vector], offset: lane });
    return [...code, instruction];
  });
}

function findPacks(body: readonly Instruction[]): Map<Instruction, Membership> {
  const packs = new Map<string, Pack>();
  const memberships = new Map<Instruction, Membership>();
  const join = (node: Node, key: string, lane: number, depth: number): void => {
    const pack = packs.get(key) ?? { id: packs.size, members: new Set(), depth };
    // A second scalar for a lane stays as it is.
    if ([...pack.members].some((member) => memberships.get(member)?.lane === lane)) return;
    packs.set(key, pack);
    pack.members.add(node);
    memberships.set(node, { pack, lane });
  };
  for (const node of body) {
    if (!(node instanceof Node) || node.lanes > 1 || isWide(node)) continue;
    const { op, kind, args, siblings } = node;
    const operands = args.map((arg) => memberships.get(arg));
    const packed = operands.filter((operand) => operand !== undefined);
    // A condition in memory is 0 or 1, and not a mask.
    if (kind !== 'bool' && siblings?.length === LANES && isOneLoad(siblings)) {
      join(node, keyOf(siblings[0]), siblings.indexOf(node), 0);
    } else if (packed.length > 0 && packed.every(({ lane }) => lane === packed[0].lane)) {
      const key = [
        op,
        kind,
        ...args.map((arg, k) => (operands[k] ? `pack ${operands[k].pack.id}` : keyOf(arg))),
      ];
      const depth = Math.max(...packed.map(({ pack }) => pack.depth)) + Number(op !== 'bitcast');
      if (hasVectorForm(node, operands)) join(node, key.join(), packed[0].lane, depth);
    }
  }
  return memberships;
}

function hasVectorForm(node: Node, operands: readonly (Membership | undefined)[]): boolean {
  const { op, kind, args } = node;
  if (op === 'select') return kind !== 'bool' && operands[2] !== undefined;
  // A vector of conditions is a mask, which no scalar can stand in for.
  if (args[0].kind === 'bool') return (op === 'and' || op === 'or') && operands.every(Boolean);
  if (op === 'shl' || op === 'shr') return operands[1] === undefined;
  return op === 'bitcast' || isComparison(op) || isLanewise(node);
}

const asVector = (node: Node, offset = 0): Node => Object.assign(node, { lanes: LANES, offset });

/** The vector for a pack, from its member in `lane`. */
function widen({ op, kind, args, offset }: Node, lane: number, vectorOf: (scalar: Node) => Node): Node {
  if (op === 'load') return asVector(new Node(op, 'u32', args), offset - 4 * lane);
  const operands = op === 'shl' || op === 'shr' ? [vectorOf(args[0]), args[1]] : args.map(vectorOf);
  return asVector(new Node(op, isComparison(op) ? args[0].kind : kind, operands));
}
