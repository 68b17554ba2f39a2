import { type Instruction, Node, type Routine, walk } from './program.js';

/**
 * A copy of `body` with only its control flow, the instructions that `isWanted` and what those and `results` need.
 * An instruction that `isOpaque` needs nothing.
 */
export function prune(
  body: readonly Instruction[],
  results: readonly Node[],
  isWanted: (instruction: Instruction) => boolean,
  isOpaque: (instruction: Instruction) => boolean = () => false,
): Instruction[] {
  const assignments = new Map<Instruction, Instruction[]>();
  const live = new Set<Instruction>(results);
  walk(body, (instruction) => {
    if (instruction.op === 'set') {
      const earlier = assignments.get(instruction.variable);
      if (earlier) earlier.push(instruction);
      else assignments.set(instruction.variable, [instruction]);
    } else if ('bodies' in instruction || instruction.op === 'branch' || isWanted(instruction)) {
      live.add(instruction);
    }
  });
  for (const instruction of live) {
    if (isOpaque(instruction)) continue;
    for (const needed of assignments.get(instruction) ?? instruction.args) live.add(needed);
  }
  const keep = (instructions: readonly Instruction[]): Instruction[] =>
    instructions
      .filter((instruction) => live.has(instruction))
      .map((kept) => ('bodies' in kept ? { ...kept, bodies: kept.bodies.map(keep) } : kept));
  return keep(body);
}

export function removeDeadCode(routine: Routine): void {
  routine.body = prune(routine.body, routine.results, (instruction) => !(instruction instanceof Node));
}

/** How many times each node is an operand. */
export function countUses({ body, results }: Routine): Map<Node, number> {
  const uses = new Map<Node, number>();
  const use = (node: Node): unknown => uses.set(node, (uses.get(node) ?? 0) + 1);
  results.forEach(use);
  walk(body, ({ args }) => {
    args.forEach(use);
  });
  return uses;
}

/** Buffers hold words. One that is only ever used as a float is loaded as one, and so avoids an integer register. */
export function loadFloatsDirectly(routine: Routine): void {
  const uses = countUses(routine);
  walk(routine.body, (instruction) => {
    if (instruction.op !== 'bitcast' || instruction.kind !== 'f32') return;
    const [word] = instruction.args;
    if (word.op === 'load' && uses.get(word) === 1) word.kind = 'f32';
  });
}
