/** Where a workgroup keeps its lines, so that a stage's strided accesses fall on different banks of workgroup memory. */
import { product, roundUp, times } from '../../src/core/math.js';
import { add, div, mul } from '../math/indices.js';
import { reversedIndex } from './lines.js';
import type { Pass, PassShape, Stage } from './pass.js';

/** This many elements cover the 32 banks once, so this many invocations are served together. */
export const ELEMENTS_PER_BANK_ROW = 16;

/** Padding may add this share to a tile, and no more than workgroup memory has room for. */
const MAX_GROWTH = 1 / 8;

/** No more invocations than this should wait for one bank. */
const TOLERATED = 2;

export interface TileLayout {
  readonly length: number;
  /** Where element `i` lies, as a function and as a WGSL expression. */
  cell(i: number): number;
  readonly expression: string;
  /** Whether a butterfly's elements stay evenly spaced. */
  readonly isLinear: boolean;
}

/** The least room that a pass needs, in elements. */
export const tileLength = ({ linesPerGroup, radices }: PassShape): number =>
  roundUp(linesPerGroup * product(radices), ELEMENTS_PER_BANK_ROW);

/** Folding the high bits into the low ones spreads any power-of-two stride, and takes no room. */
const swizzled = (length: number): TileLayout => ({
  length,
  cell: (i) => i ^ (((i >> 4) ^ (i >> 8) ^ (i >> 12)) & 15),
  expression: 'i ^ (((i >> 4u) ^ (i >> 8u) ^ (i >> 12u)) & 15u)',
  isLinear: false,
});

/** Leaves `gaps[k]` cells after every `periods[k]` elements. */
function padded(elements: number, periods: readonly number[], gaps: readonly number[]): TileLayout {
  const cell = (i: number): number => gaps.reduce((sum, gap, k) => sum + gap * Math.floor(i / periods[k]), i);
  const terms = gaps.flatMap((gap, k) => (gap > 0 ? mul(div('i', periods[k]), gap) : []));
  return { length: cell(elements - 1) + 1, cell, expression: add('i', ...terms), isLinear: true };
}

/** The layout with the fewest conflicts, found by simulating the pass's accesses. */
export function layOutTile(pass: Pass): TileLayout {
  const { shape, lineLength, stages, capacity, interleaved } = pass;
  const elements = shape.linesPerGroup * lineLength;
  const mixed = swizzled(tileLength(shape));
  if (shape.tile === 'swizzled' || stages.length === 1) return mixed;
  if (shape.tile === 'plain') return padded(elements, [], []);

  const all = requestsOf(pass, true);
  let best = { layout: mixed, ...conflicts(all, mixed, Infinity) };
  if (shape.tile === 'padded') best.worst = Infinity;
  else if (best.worst <= TOLERATED) return mixed;

  // With evenly spaced elements, a butterfly's first access stands for all of them.
  const first = requestsOf(pass, false);
  best.total = Infinity;
  const spans = [...stages.map(({ span }) => span), lineLength].map(
    (span) => span * (interleaved ? shape.linesPerGroup : 1),
  );
  const periods = [...new Set(spans)].filter((span) => span > 1 && span < elements).slice(0, 3);
  const room = Math.min(capacity, elements * (1 + MAX_GROWTH));
  const tryGaps = (gaps: readonly number[]): void => {
    const layout = padded(elements, periods, gaps);
    if (layout.length > room) return;
    if (gaps.length < periods.length) {
      for (let gap = 0; gap < ELEMENTS_PER_BANK_ROW; gap++) tryGaps([...gaps, gap]);
      return;
    }
    const { worst, total } = conflicts(first, layout, best.worst);
    if (worst < best.worst || (worst === best.worst && total < best.total)) best = { layout, worst, total };
  };
  tryGaps([]);
  return best.layout;
}

/** The most invocations that wait for one bank, and the sum of that over requests. It gives up past `limit`. */
function conflicts(
  requests: readonly (readonly number[])[],
  layout: TileLayout,
  limit: number,
): { worst: number; total: number } {
  const waiting = new Uint8Array(ELEMENTS_PER_BANK_ROW);
  let [worst, total] = [0, 0];
  for (const request of requests) {
    let most = 0;
    waiting.fill(0);
    for (const i of request) most = Math.max(most, ++waiting[layout.cell(i) % ELEMENTS_PER_BANK_ROW]);
    worst = Math.max(worst, most);
    total += most;
    if (worst > limit) break;
  }
  return { worst, total };
}

/** The elements that invocations ask for together, at each access to the tile or at only the first of each butterfly. */
function requestsOf(pass: Pass, everyAccess: boolean): number[][] {
  const { lineLength, interleaved, shape } = pass;
  return pass.stages.flatMap((stage) => {
    const { slots, perLine, acrossLines } = pass.itemsOf(stage);
    const starts = startsOf(pass, stage);
    const groups = times(Math.ceil((slots * perLine) / ELEMENTS_PER_BANK_ROW), (group) =>
      times(ELEMENTS_PER_BANK_ROW, (lane) => group * ELEMENTS_PER_BANK_ROW + lane).filter(
        (item) => item < slots * perLine,
      ),
    );
    return starts.flatMap((start) =>
      times(everyAccess ? stage.radix : 1, (j) =>
        groups.map((items) => {
          const cells = items.map((item) => {
            const [slot, butterfly] = acrossLines
              ? [item % slots, Math.floor(item / slots)]
              : [Math.floor(item / perLine), item % perLine];
            const position = start(butterfly) + j * stage.span;
            return interleaved ? position * shape.linesPerGroup + slot : slot * lineLength + position;
          });
          return [...new Set(cells)];
        }),
      ).flat(),
    );
  });
}

/** For each way that a stage reaches the tile, the first position of a butterfly. */
function startsOf(
  pass: Pass,
  { radix, span, isFirst, separationRoots: halfRoots }: Stage,
): ((butterfly: number) => number)[] {
  if (isFirst && pass.isFirst) return [(butterfly) => reversedIndex(pass, butterfly) * radix];
  const own = (butterfly: number): number => Math.floor(butterfly / span) * span * radix + (butterfly % span);
  return halfRoots ? [own, (butterfly) => (span - Number(pass.paired) - butterfly) % span] : [own];
}
