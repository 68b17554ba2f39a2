import {
  bool,
  type Context,
  copyIf,
  counting,
  type F32,
  f32,
  functor,
  i32,
  slice,
  sortByKey,
  take,
  tuple,
  type Vector,
  zip,
} from 'impulse-gpu';
import { BINS } from './frames.js';

/** A peak is the strongest cell within this many frames and bins of itself. Of equal cells, the first wins. */
export const PEAK_REACH = { frames: 8, bins: 4 };

export interface Cell {
  frame: number;
  bin: number;
  power: number;
}

export interface PeakSearch {
  /** The frames to search, as [from, to). The others serve only as neighbours. */
  from: number;
  to: number;
  /** The power that a peak must exceed. */
  floor: number;
  limit: number;
}

/** The strongest local maxima of a frames × BINS grid, strongest first. Only those leave the device. */
export async function strongestPeaks(
  gpu: Context,
  grid: Vector<F32>,
  { from, to, floor, limit }: PeakSearch,
): Promise<Cell[]> {
  const bins = i32(BINS);
  const lastFrame = i32(grid.length / BINS - 1);

  // A neighbour past an edge of the grid is the cell on that edge.
  const outranks = functor({ power: f32, cell: i32, frameStep: i32, binStep: i32 }, bool)`
    let frame = clamp(cell / ${bins} + frameStep, 0, ${lastFrame});
    let bin = clamp(cell % ${bins} + binStep, 0, ${bins} - 1);
    let neighbour = frame * ${bins} + bin;
    let rival = ${grid}(u32(neighbour));
    return power > rival || (power == rival && cell <= neighbour);`;

  const isCandidate = functor({ power: f32, cell: i32 }, bool)`
    power > ${f32(floor)}
      && ${outranks}(power, cell, 0, -1) && ${outranks}(power, cell, 0, 1)
      && ${outranks}(power, cell, -1, 0) && ${outranks}(power, cell, 1, 0)`;

  const isPeak = functor({ power: f32, cell: i32 }, bool)`
    let reach = vec2(${i32(PEAK_REACH.frames)}, ${i32(PEAK_REACH.bins)});
    for (var frameStep = -reach.x; frameStep <= reach.x; frameStep++) {
      for (var binStep = -reach.y; binStep <= reach.y; binStep++) {
        if (!${outranks}(power, cell, frameStep, binStep)) { return false; }
      }
    }
    return true;`;

  const length = (to - from) * BINS;
  const searched = zip(slice(grid, from * BINS, to * BINS), counting(i32, length, { start: from * BINS }));
  using candidates = gpu.vector(tuple(f32, i32), length);
  using powers = gpu.vector(f32, length);
  using cells = gpu.vector(i32, length);

  // A cheap test thins the cells first, so that few invocations idle beside one that runs the whole loop.
  const candidateCount = copyIf(searched, candidates, isCandidate);
  const found = copyIf(take(candidates, candidateCount), zip(powers, cells), isPeak);
  sortByKey(take(powers, found), take(cells, found), { descending: true });

  const count = Math.min(await found, limit);
  const [power, index] = await Promise.all([powers.read(0, count), cells.read(0, count)]);
  return Array.from(index, (cell, i) => ({
    frame: Math.floor(cell / BINS),
    bin: cell % BINS,
    power: power[i],
  }));
}
