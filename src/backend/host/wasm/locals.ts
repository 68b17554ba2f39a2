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
    const span = spans.get(node);
    if (!span) {
      spans.set(node, { start: time, end: time });
      return;
    }
    span.end = Math.max(span.end, time);
    // What a loop takes from outside is needed again by its next round.
    if (loops.length > 0 && loops[loops.length - 1].start >= span.start)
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
  const indices = new Map<Node, number>();
  const types: number[] = [];
  const free: Partial<Record<number, number[]>> = {};
  const endingAt = new Map<number, number[]>();
  let time = 0;
  lifetimes(routine).forEach(({ start, end }, node) => {
    for (; time < start; time++)
      endingAt.get(time)?.forEach((index) => (free[types[index]] ??= []).push(index));
    const index = free[typeOf(node)]?.pop() ?? types.push(typeOf(node)) - 1;
    indices.set(node, index);
    if (!endingAt.get(end)?.push(index)) endingAt.set(end, [index]);
  });
  return { indices, types };
}
