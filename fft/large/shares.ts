/** How the phases of a spread transform are shared among contexts: each takes one block of each phase. */
import { checkShape } from '../../primitives/arguments/axis.js';
import type { Box } from '../../primitives/streaming/boxes.js';
import { evenShares } from '../../primitives/streaming/contexts.js';
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { type Block, boxOn } from './blocks.js';
import type { End } from './phase-runner.js';
import {
  balancedSplits,
  type LargeProblem,
  type PhaseLayout,
  type Split,
  type Phase,
  phasesOf,
} from './phases.js';

export interface SharedPhase {
  readonly phase: Phase;
  /** One for each context. It is empty if there are too few lines to go round. */
  readonly blocks: readonly Block[];
}

/** Where the phases meet, if there are two, and into how many strings a line's spectrum is cut, if that is given. */
export interface Sharing {
  readonly split?: Split;
  readonly strings?: number;
}

/** A batch is shared whole. A single transform is cut along its first axis, or along a factor of its only one. */
export function checkSharing(
  call: string,
  { kind, batch, shape }: LargeProblem,
  executors: number,
  { factors, strings }: { factors?: unknown; strings?: unknown },
): Sharing {
  const [length] = shape;
  if (factors === undefined && strings === undefined) {
    if (batch !== 1 || executors === 1) return {};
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

export function sharedPhases(
  problem: LargeProblem,
  { split, strings }: Sharing,
  executors: number,
  inReverse = problem.kind === 'c2r',
): SharedPhase[] {
  const phases = phasesOf(problem, split, inReverse);
  if (!split) return [shared(phases[0], 0, executors)];
  const [ofSignal, ofSpectrum] = inReverse ? phases.toReversed() : phases;
  // Their axes are the batch, the two factors of the first axis, and then any others.
  const both = [
    shared(ofSignal, 2, executors),
    strings
      ? shared(inStrings(ofSpectrum, strings), 1, executors)
      : shared(ofSpectrum, problem.shape.length > 1 ? 3 : 2, executors),
  ];
  return inReverse ? both.toReversed() : both;
}

function shared(phase: Phase, axis: number, executors: number): SharedPhase {
  const origin = phase.shape.map(() => 0);
  const blocks = evenShares(phase.shape[axis], executors).map(({ start, size }) => ({
    start: origin.with(axis, start),
    shape: phase.shape.with(axis, size),
  }));
  return { phase, blocks };
}

/** The same phase with its columns in groups, each of which lies together on a device. */
function inStrings(phase: Phase, strings: number): Phase {
  const [, rows, columns] = phase.shape;
  const shape = [1, strings, rows, columns / strings];
  const strung = (layout: PhaseLayout): PhaseLayout => ({
    ...layout,
    shape,
    strides: [0, columns / strings, columns, 1],
  });
  return { ...phase, shape, axes: [2], source: strung(phase.source), target: strung(phase.target) };
}

/** What each context holds at one end of a phase, unless that is not a box of the array. */
export const boxesAt = (end: End, { phase, blocks }: SharedPhase): Box[] | undefined =>
  phase[end].mirroredLength ? undefined : blocks.map((block) => boxOn(phase[end], phase, block));
