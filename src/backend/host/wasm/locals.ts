import { type Instruction, isConstant, Node, type Routine } from '../ir/program.js';
import { typeOf } from './opcodes.js';

interface Lifetime {
  readonly start: number;
  end: number;
}

/** From where each node is first mentioned to where it is last needed, in order of first mention. */
function lifetimes({ parameters, results, body }: Routine): Map<Node, Lifetime> {
  const spans = new Map<Node, Lifetime>(parameters.map((node) => [node, { start: 0, end: Infinity }]));
  const loops: { start: number; carried: Lifetime[] }[] = [];
  let time = 0;
  const mention = (node: Node): void => {
    if (isConstant(node)) return;
    const span = spans.get(node) ?? { start: time, end: time };
    spans.set(node, span);
    span.end = Math.max(span.end, time);
    // What a loop takes from outside is needed again by its next round.
    loops.find(({ start }) => start >= span.start)?.carried.push(span);
  };
  const visit = (instruction: Instruction): void => {
    time++;
    instruction.args.forEach(mention);
    if (instruction instanceof Node) mention(instruction);
    else if (instruction.op === 'set') mention(instruction.variable);
    else if (instruction.op === 'call') instruction.results.forEach(mention);
    if (!('bodies' in instruction)) return;
    if (instruction.op === 'loop') loops.push({ start: time, carried: [] });
    for (const inner of instruction.bodies) inner.forEach(visit);
    if (instruction.op === 'loop')
      for (const span of loops.pop()?.carried ?? []) span.end = Math.max(span.end, time);
  };
  body.forEach(visit);
  time++;
  results.forEach(mention);
  return spans;
}

/** Gives each node a local, parameters first. Locals are reused, as engines limit them and slow down with many. */
export function allocateLocals(routine: Routine): { indices: Map<Node, number>; types: number[] } {
  const spans = [...lifetimes(routine)];
  const ending = spans.toSorted(([, a], [, b]) => b.end - a.end || 0);
  const indices = new Map<Node, number>();
  const types: number[] = [];
  const free: Partial<Record<number, number[]>> = {};
  for (const [node, { start }] of spans) {
    while (ending[ending.length - 1][1].end < start) {
      const [[ended]] = ending.splice(-1);
      (free[typeOf(ended)] ??= []).push(indices.get(ended) as number);
    }
    indices.set(node, free[typeOf(node)]?.pop() ?? types.push(typeOf(node)) - 1);
  }
  return { indices, types };
}
