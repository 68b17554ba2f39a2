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
  const dominates = functor({ power: f32, cell: i32, frameReach: i32, binReach: i32 }, bool)`
    let bins = ${i32(BINS)};
    let frame = cell / bins;
    let bin = cell % bins;
    let lastFrame = min(frame + frameReach, ${i32(grid.length / BINS - 1)});
    let lastBin = min(bin + binReach, bins - 1);
    for (var t = max(frame - frameReach, 0); t <= lastFrame; t++) {
      for (var k = max(bin - binReach, 0); k <= lastBin; k++) {
        let neighbour = t * bins + k;
        let rival = ${grid}(u32(neighbour));
        if (rival > power || (rival == power && neighbour < cell)) { return false; }
      }
    }
    return true;`;

  // The adjacent cells go first because they rule out most candidates.
  const isPeak = functor({ power: f32, cell: i32 }, bool)`
    power > ${f32(floor)}
      && ${dominates}(power, cell, 1, 1)
      && ${dominates}(power, cell, ${i32(PEAK_REACH.frames)}, ${i32(PEAK_REACH.bins)})`;

  const length = (to - from) * BINS;
  const candidates = zip(slice(grid, from * BINS, to * BINS), counting(i32, length, { start: from * BINS }));
  using powers = gpu.vector(f32, length);
  using cells = gpu.vector(i32, length);
  const found = copyIf(candidates, zip(powers, cells), isPeak);
  sortByKey(take(powers, found), take(cells, found), { descending: true });

  const count = Math.min(await found, limit);
  const [power, index] = await Promise.all([powers.read(0, count), cells.read(0, count)]);
  return Array.from(index, (cell, i) => ({
    frame: Math.floor(cell / BINS),
    bin: cell % BINS,
    power: power[i],
  }));
}
