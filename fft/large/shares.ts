/** How the stages of a spread transform are shared among contexts: each takes one block of each stage. */
import type { Box } from '../../primitives/streaming/boxes.js';
import { evenShares } from '../../primitives/streaming/contexts.js';
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { checkShape } from '../views/shapes.js';
import { type Block, boxOn } from './blocks.js';
import type { End } from './execution.js';
import { balancedSplits, type Problem, type Side, type Split, type Stage, stagesOf } from './stages.js';

export interface SharedStage {
  readonly stage: Stage;
  /** One for each context. It is empty if there are too few lines to go round. */
  readonly blocks: readonly Block[];
}

/** Where the stages meet, if there are two, and into how many strings a line's spectrum is cut, if that is given. */
export interface Sharing {
  readonly split?: Split;
  readonly strings?: number;
}

/** A batch is shared whole. A single transform is cut along its first axis, or along a factor of its only one. */
export function checkSharing(
  call: string,
  { kind, batch, shape }: Problem,
  takers: number,
  { factors, strings }: { factors?: unknown; strings?: unknown },
): Sharing {
  const [length] = shape;
  if (factors === undefined && strings === undefined) {
    if (batch !== 1 || takers === 1) return {};
    return { split: shape.length > 1 ? { axis: 0, factor: 1 } : balancedSplits(shape).at(0) };
  }
  if (kind !== 'c2c' || batch !== 1 || shape.length > 1) {
    const problem = `${factors === undefined ? 'strings' : 'factors'} is given, but this is no single complex line; leave it out.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const factor = balancedSplits(shape).at(0)?.factor ?? 1;
  const [first, second] = checkShape(call, 'factors', factors ?? [factor, length / factor], 2);
  if (first * second !== length) {
    const problem = `factors is ${show(factors)}; pass two that multiply to ${length}.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  const count = strings === undefined ? undefined : checkInteger(call, 'strings', strings, 1);
  if (count !== undefined && first % count !== 0) {
    const problem = `strings is ${count}; pass a divisor of the first factor, ${first}.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  return { split: { axis: 0, factor: first }, strings: count };
}

export function sharedStages(
  problem: Problem,
  { split, strings }: Sharing,
  takers: number,
  inReverse = problem.kind === 'c2r',
): SharedStage[] {
  const stages = stagesOf(problem, split, inReverse);
  if (!split) return [shared(stages[0], 0, takers)];
  const [ofSignal, ofSpectrum] = inReverse ? stages.toReversed() : stages;
  // Their axes are the batch, the two factors of the first axis, and then any others.
  const both = [
    shared(ofSignal, 2, takers),
    strings
      ? shared(inStrings(ofSpectrum, strings), 1, takers)
      : shared(ofSpectrum, problem.shape.length > 1 ? 3 : 2, takers),
  ];
  return inReverse ? both.toReversed() : both;
}

function shared(stage: Stage, axis: number, takers: number): SharedStage {
  const origin = stage.shape.map(() => 0);
  const blocks = evenShares(stage.shape[axis], takers).map(({ start, size }) => ({
    start: origin.with(axis, start),
    shape: stage.shape.with(axis, size),
  }));
  return { stage, blocks };
}

/** The same stage with its columns in groups, each of which lies together on a device. */
function inStrings(stage: Stage, strings: number): Stage {
  const [, rows, columns] = stage.shape;
  const shape = [1, strings, rows, columns / strings];
  const strung = (side: Side): Side => ({ ...side, shape, strides: [0, columns / strings, columns, 1] });
  return { ...stage, shape, axes: [2], source: strung(stage.source), target: strung(stage.target) };
}

/** What each context holds at one end of a stage, unless that is not a box of the array. */
export const boxesAt = (end: End, { stage, blocks }: SharedStage): Box[] | undefined =>
  stage[end].foldedLength ? undefined : blocks.map((block) => boxOn(stage[end], stage, block));
