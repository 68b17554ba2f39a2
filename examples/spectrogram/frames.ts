// The time-frequency grid. Frame t is centred on sample t * HOP, with silence beyond the recording's ends.

export const FRAME_LENGTH = 1024;
export const HOP = 256;
export const BINS = FRAME_LENGTH / 2 + 1;

/** Enough frames for the last one's centre to lie past the last sample. */
export function frameCount(sampleCount: number): number {
  return Math.ceil(sampleCount / HOP) + 1;
}

/** How many samples lie under `count` consecutive frames. */
export function frameSpan(count: number): number {
  return (count - 1) * HOP + FRAME_LENGTH;
}

/** The samples under `count` frames from frame `first` on. */
export function samplesUnderFrames(samples: Float32Array, first: number, count: number): Float32Array {
  const span = new Float32Array(frameSpan(count));
  const start = first * HOP - FRAME_LENGTH / 2;
  span.set(samples.subarray(Math.max(start, 0), start + span.length), Math.max(-start, 0));
  return span;
}
