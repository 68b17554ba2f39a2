/** Chooses the rounds of a streamed transform, and the largest slabs that fit its budget. */
import { simplified } from '../../primitives/streaming/boxes.js';
import { MAX_SLAB_BYTES, type MemoryLimits, tooSmall } from '../../primitives/streaming/budget.js';
import { SLABS_IN_FLIGHT } from '../../primitives/streaming/transport.js';
import type { Context } from '../../src/api/context.js';
import { product, roundUp } from '../../src/core/math.js';
import { isDirect } from '../math/factors.js';
import { costOf, total, workBytesOf } from '../solvers/problem.js';
import { type Block, boxOn, type Blocking, blockingOf, linesOf } from './blocks.js';
import { type End, PhaseRunner } from './phase-runner.js';
import type { LargeTransform, TransformTypes } from './large-plan.js';
import { balancedSplits, type Split, phasesOf } from './phases.js';

/** A phase, cut into slabs. */
export interface StreamedRound {
  readonly runner: PhaseRunner;
  readonly cut: Blocking;
  /** All that the round allocates on one context. */
  readonly deviceBytes: number;
  readonly largestBuffer: number;
}

const ENDS: readonly End[] = ['source', 'target'];

/** How many of the best balanced splits of an axis are priced, besides those between axes. */
const SPLITS = 4;

/**
 * The costs of an element's upload and download, of a twiddle, and of starting a run, in the bytes that `costOf`
 * counts.
 */
const TRIP_COST = 400;
const TWIDDLE_COST = 48;
const RUN_COST = 1024;

/** A slab may hold this many lines however long they are, since fewer lines could lie in short runs on the host. */
const MIN_LINES = 64;

/** When several share a round, each should get about this many slabs, so that they end together. */
const SLABS_EACH = 16;

/** Only the first block and the last can differ in shape. */
const blockShapes = (cut: Blocking): Block[] => [cut.block(0), cut.block(cut.count - 1)];

export const workBytesOn = (gpu: Context, runner: PhaseRunner, cut: Blocking): number =>
  Math.max(...blockShapes(cut).map((block) => workBytesOf(runner.solutionOn(gpu, block))));

/** `executors` is how many contexts and workers share the slabs. */
export function schedule(
  call: string,
  whole: LargeTransform,
  types: TransformTypes,
  memory: MemoryLimits,
  executors: number,
): StreamedRound[] {
  const leastSlabs = executors > 1 ? SLABS_EACH * executors : 1;
  const { contexts } = whole;
  const problem = { ...whole.problem, batch: Math.max(whole.problem.batch, 1) };
  const { shape } = problem;
  const betweenAxes = shape.slice(1).map((_, axis): Split => ({ axis, factor: 1 }));
  const candidates = [undefined, ...betweenAxes, ...balancedSplits(shape).slice(0, SPLITS)].map((split) =>
    phasesOf(problem, split).map((phase) => new PhaseRunner(whole, phase, types)),
  );
  const priced = candidates.flatMap((runners) => {
    const rounds = runners.map((each) => largestRound(contexts, each, types, memory, leastSlabs));
    if (!rounds.every((round) => round !== undefined)) return [];
    const idle = Math.max(0, ...rounds.map(({ cut }) => executors - cut.count));
    return {
      rounds,
      idle,
      cost: rounds.reduce((sum, round) => sum + costOfRound(contexts[0], round, leastSlabs), 0),
    };
  });
  const best = priced.sort((a, b) => a.idle - b.idle || a.cost - b.cost).at(0);
  if (best) return best.rounds;

  const neededBy = (runner: PhaseRunner): number => {
    const { deviceBytes, largestBuffer } = roundOf(contexts, runner, types, 1);
    return largestBuffer > memory.bufferBytes ? Infinity : deviceBytes;
  };
  const needed = Math.min(...candidates.map((runners) => Math.max(...runners.map(neededBy))));
  throw tooSmall(
    call,
    memory,
    needed,
    shape.every((length) => isDirect(length)) ? '' : ', or pad the shape to nextFastLen',
  );
}

function largestRound(
  contexts: readonly Context[],
  runner: PhaseRunner,
  types: TransformTypes,
  { budget, bufferBytes }: MemoryLimits,
  leastSlabs: number,
): StreamedRound | undefined {
  const { phase } = runner;
  const lineBytes = (product(phase.shape) / linesOf(phase)) * types.math.complex.bytes;
  const ample = Math.max(MAX_SLAB_BYTES / lineBytes, MIN_LINES);
  for (let lines = Math.min(linesOf(phase) / leastSlabs, ample); ;) {
    lines = Math.max(Math.floor(lines), 1);
    const round = roundOf(contexts, runner, types, lines);
    const excess = Math.max(round.deviceBytes / budget, round.largestBuffer / bufferBytes);
    if (excess <= 1) return round;
    if (lines === 1) return undefined;
    lines = (linesOf({ ...phase, shape: round.cut.block(0).shape }) * 0.99) / excess;
  }
}

function roundOf(
  contexts: readonly Context[],
  runner: PhaseRunner,
  types: TransformTypes,
  lines: number,
): StreamedRound {
  const cut = blockingOf(runner.phase, lines);
  const [source, target] = ENDS.map((end) =>
    roundUp(runner.lengthAt(end, cut.block(0)) * runner.typeAt(end).bytes, 16),
  );
  const work = Math.max(...contexts.map((gpu) => workBytesOn(gpu, runner, cut)));
  const tables = Math.max(...contexts.map((gpu) => tableBytesOn(gpu, runner, cut)));
  const roots = roundUp(runner.roots * types.math.complex.bytes, 16);
  return {
    runner,
    cut,
    deviceBytes: (1 + SLABS_IN_FLIGHT) * (source + target) + work + tables + roots,
    largestBuffer: Math.max(source, target, work, roots),
  };
}

/** The bytes of twiddle tables, with an allowance for padding each table to whole vec4s. */
function tableBytesOn(gpu: Context, runner: PhaseRunner, cut: Blocking): number {
  const [first, last] = blockShapes(cut);
  return (product(first.shape) === product(last.shape) ? [first] : [first, last]).reduce(
    (sum, block) =>
      sum +
      total(runner.solutionOn(gpu, block), ({ tableBytes, ownPasses = [] }) =>
        tableBytes ? tableBytes + 8 * (ownPasses.length + 2) : 0,
      ),
    0,
  );
}

/** The cost of a round for each element. It includes a penalty for too few slabs, which leave executors idle. */
function costOfRound(gpu: Context, { runner, cut }: StreamedRound, leastSlabs: number): number {
  const { phase } = runner;
  const block = cut.block(0);
  const runs = ENDS.map((end) => {
    const box = simplified(boxOn(phase[end], phase, block));
    return RUN_COST / (box.strides.at(-1) === 1 ? box.shape[box.shape.length - 1] : 1);
  });
  const kernels = costOf(runner.solutionOn(gpu, block)) / product(block.shape);
  const cost = TRIP_COST + runs[0] + runs[1] + kernels + (runner.roots > 0 ? TWIDDLE_COST : 0);
  return cost * Math.max(1, Math.sqrt(leastSlabs / cut.count));
}
