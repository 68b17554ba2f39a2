import { type Context, f32 } from 'impulse-gpu';
import { decibels } from './decibels.js';
import { BINS, FRAME_LENGTH, frameCount, frameSpan, HOP, samplesUnderFrames } from './frames.js';
import { type Cell, PEAK_REACH, strongestPeaks } from './peaks.js';
import { spectrogramPlan } from './plan.js';
import type { Recording } from './recording.js';

export interface Peak extends Cell {
  seconds: number;
  /** Interpolated between bins. */
  hertz: number;
}

export interface Spectrogram {
  frames: number;
  sampleRate: number;
  /** `frames` rows of BINS values. A full-scale sine has a power of 1. */
  power: Float32Array;
  /** Strongest first. */
  peaks: Peak[];
}

export interface AnalysisOptions {
  peakCount?: number;
  /** Frames per execution of the plan. Bounds device memory, whatever the recording's length. */
  blockFrames?: number;
}

/** -100 dB. Anything weaker is rounding noise. */
const WEAKEST_PEAK = 1e-10;

export async function analyse(
  gpu: Context,
  { samples, sampleRate }: Recording,
  { peakCount = 10, blockFrames = 4096 }: AnalysisOptions = {},
): Promise<Spectrogram> {
  const frames = frameCount(samples.length);
  const power = new Float32Array(frames * BINS);
  let cells: Cell[] = [];

  await gpu.scope(async () => {
    // A block is computed with a margin on each side, so that its peaks see all their neighbours.
    const batch = Math.min(blockFrames + 2 * PEAK_REACH.frames, frames);
    const plan = spectrogramPlan(gpu, batch);
    const signal = gpu.vector(f32, frameSpan(batch));
    const grid = gpu.vector(f32, batch * BINS);

    for (let block = 0; block < frames; block += blockFrames) {
      const first = Math.min(Math.max(block - PEAK_REACH.frames, 0), frames - batch);
      const search = {
        from: block - first,
        to: Math.min(block + blockFrames, frames) - first,
        floor: cells.at(peakCount - 1)?.power ?? WEAKEST_PEAK,
        limit: peakCount,
      };
      signal.write(samplesUnderFrames(samples, first, batch));
      plan.execute(signal, grid);
      const found = await strongestPeaks(gpu, grid, search);
      cells = [...cells, ...found.map((cell) => ({ ...cell, frame: first + cell.frame }))]
        .sort((a, b) => b.power - a.power)
        .slice(0, peakCount);
      power.set(await grid.read(), first * BINS);
    }
  });

  const peaks = cells.map((cell) => ({
    ...cell,
    seconds: (cell.frame * HOP) / sampleRate,
    hertz: (fractionalBin(power, cell) * sampleRate) / FRAME_LENGTH,
  }));
  return { frames, sampleRate, power, peaks };
}

/** The vertex of the parabola through the levels of a peak and the bins on either side. */
function fractionalBin(power: Float32Array, { frame, bin }: Cell): number {
  if (bin === 0 || bin === BINS - 1) return bin;
  const [below, at, above] = [-1, 0, 1].map((step) => decibels(power[frame * BINS + bin + step]));
  return bin + (above - below) / (2 * (2 * at - below - above));
}
