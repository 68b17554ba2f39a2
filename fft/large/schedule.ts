/** Chooses the rounds of a streamed transform, and the largest slabs that fit its budget. */
import { simplified } from '../../primitives/streaming/boxes.js';
import { AMPLE_SLAB_BYTES, type Room, tooSmall } from '../../primitives/streaming/budget.js';
import { RING } from '../../primitives/streaming/port.js';
import type { Context } from '../../src/api/context.js';
import { product, roundUp } from '../../src/core/math.js';
import { isDirect } from '../math/factors.js';
import { costOf, total, workBytesOf } from '../solvers/problem.js';
import { type Block, boxOn, type Cut, cutInto, linesOf } from './blocks.js';
import { type End, Execution } from './execution.js';
import type { LargeTransform, Types } from './large-plan.js';
import { balancedSplits, type Split, stagesOf } from './stages.js';

/** A stage, cut into slabs. */
export interface StreamedRound {
  readonly execution: Execution;
  readonly cut: Cut;
  /** All that the round allocates on one context. */
  readonly deviceBytes: number;
  readonly largestBuffer: number;
}

const ENDS: readonly End[] = ['source', 'target'];

/** How many of the best balanced splits of an axis are priced, besides those between axes. */
const SPLITS = 4;

/** In bytes moved on the device, as `costOf` counts: an element's trip there and back, a twiddle, and a run's start. */
const TRIP_COST = 400;
const TWIDDLE_COST = 48;
const RUN_COST = 1024;

/** A slab of fewer lines may lie in short runs, so it is not cut down for being large. */
const AMPLE_LINES = 64;

/** When several share a round, each should get about this many slabs, so that they end together. */
const SLABS_EACH = 16;

/** Only the first block and the last can differ in shape. */
const blockShapes = (cut: Cut): Block[] => [cut.block(0), cut.block(cut.count - 1)];

export const workBytesOn = (gpu: Context, execution: Execution, cut: Cut): number =>
  Math.max(...blockShapes(cut).map((block) => workBytesOf(execution.solutionOn(gpu, block))));

/** `takers` is how many contexts and workers share the slabs. */
export function schedule(
  call: string,
  whole: LargeTransform,
  types: Types,
  room: Room,
  takers: number,
): StreamedRound[] {
  const leastSlabs = takers > 1 ? SLABS_EACH * takers : 1;
  const { contexts } = whole;
  const problem = { ...whole.problem, batch: Math.max(whole.problem.batch, 1) };
  const { shape } = problem;
  const betweenAxes = shape.slice(1).map((_, axis): Split => ({ axis, factor: 1 }));
  const candidates = [undefined, ...betweenAxes, ...balancedSplits(shape).slice(0, SPLITS)].map((split) =>
    stagesOf(problem, split).map((stage) => new Execution(whole, stage, types)),
  );
  const priced = candidates.flatMap((executions) => {
    const rounds = executions.map((each) => largestRound(contexts, each, types, room, leastSlabs));
    if (!rounds.every((round) => round !== undefined)) return [];
    const idle = Math.max(0, ...rounds.map(({ cut }) => takers - cut.count));
    return {
      rounds,
      idle,
      cost: rounds.reduce((sum, round) => sum + costOfRound(contexts[0], round, leastSlabs), 0),
    };
  });
  const best = priced.sort((a, b) => a.idle - b.idle || a.cost - b.cost).at(0);
  if (best) return best.rounds;

  const neededBy = (execution: Execution): number => {
    const { deviceBytes, largestBuffer } = roundOf(contexts, execution, types, 1);
    return largestBuffer > room.bufferBytes ? Infinity : deviceBytes;
  };
  const needed = Math.min(...candidates.map((executions) => Math.max(...executions.map(neededBy))));
  throw tooSmall(call, room, needed, shape.every(isDirect) ? '' : ', or pad the shape to nextFastLen');
}

function largestRound(
  contexts: readonly Context[],
  execution: Execution,
  types: Types,
  { budget, bufferBytes }: Room,
  leastSlabs: number,
): StreamedRound | undefined {
  const { stage } = execution;
  const lineBytes = (product(stage.shape) / linesOf(stage)) * types.math.complex.bytes;
  const ample = Math.max(AMPLE_SLAB_BYTES / lineBytes, AMPLE_LINES);
  for (let lines = Math.min(linesOf(stage) / leastSlabs, ample); ;) {
    lines = Math.max(Math.floor(lines), 1);
    const round = roundOf(contexts, execution, types, lines);
    const excess = Math.max(round.deviceBytes / budget, round.largestBuffer / bufferBytes);
    if (excess <= 1) return round;
    if (lines === 1) return undefined;
    lines = (linesOf({ ...stage, shape: round.cut.block(0).shape }) * 0.99) / excess;
  }
}

function roundOf(
  contexts: readonly Context[],
  execution: Execution,
  types: Types,
  lines: number,
): StreamedRound {
  const cut = cutInto(execution.stage, lines);
  const [source, target] = ENDS.map((end) =>
    roundUp(execution.lengthAt(end, cut.block(0)) * execution.typeAt(end).bytes, 16),
  );
  const work = Math.max(...contexts.map((gpu) => workBytesOn(gpu, execution, cut)));
  const tables = Math.max(...contexts.map((gpu) => tableBytesOn(gpu, execution, cut)));
  const roots = roundUp(execution.roots * types.math.complex.bytes, 16);
  return {
    execution,
    cut,
    deviceBytes: (1 + RING) * (source + target) + work + tables + roots,
    largestBuffer: Math.max(source, target, work, roots),
  };
}

/** A table takes whole vec4s, and a step has at most a couple. */
function tableBytesOn(gpu: Context, execution: Execution, cut: Cut): number {
  const [first, last] = blockShapes(cut);
  return (product(first.shape) === product(last.shape) ? [first] : [first, last]).reduce(
    (sum, block) =>
      sum +
      total(execution.solutionOn(gpu, block), ({ tableBytes, ownPasses = [] }) =>
        tableBytes ? tableBytes + 8 * (ownPasses.length + 2) : 0,
      ),
    0,
  );
}

/** For each element. With too few slabs, some takers end early. */
function costOfRound(gpu: Context, { execution, cut }: StreamedRound, leastSlabs: number): number {
  const { stage } = execution;
  const block = cut.block(0);
  const runs = ENDS.map((end) => {
    const box = simplified(boxOn(stage[end], stage, block));
    return RUN_COST / (box.strides.at(-1) === 1 ? box.shape[box.shape.length - 1] : 1);
  });
  const kernels = costOf(execution.solutionOn(gpu, block)) / product(block.shape);
  const cost = TRIP_COST + runs[0] + runs[1] + kernels + (execution.roots > 0 ? TWIDDLE_COST : 0);
  return cost * Math.max(1, Math.sqrt(leastSlabs / cut.count));
}
