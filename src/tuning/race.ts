/** Which of two pieces of work is faster, on a machine whose speed may change from one moment to the next. */
import { clamp } from '../math.js';

/** Queues the work once. */
export type Run = () => void;

/** Resolves to the milliseconds that the device takes over this many runs. */
type Timer = (run: Run, repeats: number) => Promise<number>;

/** Shorter timings are mostly the latency of a submit, and a browser's clock is coarse. */
const LEAST_MS = 5;
const MAX_REPEATS = 256;

/** Of two equals, one wins 9 or more of 11 pairs about once in 30 races. */
const PAIRS = 11;
const MAX_LOSSES = 2;

/** A smaller gain is not worth a change. */
const MARGIN = 0.97;

interface Outcome {
  readonly wins: boolean;
  /** The median of the challenger's time over the holder's. */
  readonly ratio: number;
}

/** Times them in pairs, each going first in turn, until the challenger has won or no longer can. */
export async function race(time: Timer, holder: Run, challenger: Run): Promise<Outcome> {
  const repeats = clamp(Math.ceil(LEAST_MS / (await time(holder, 1))), 1, MAX_REPEATS);
  const ratios: number[] = [];
  let losses = 0;
  while (ratios.length < PAIRS && losses <= MAX_LOSSES) {
    const early = ratios.length % 2 === 0 ? await time(holder, repeats) : undefined;
    const own = await time(challenger, repeats);
    const other = early ?? (await time(holder, repeats));
    ratios.push(own > 0 && other > 0 ? own / other : 1);
    if (own >= other) losses++;
  }
  const ratio = ratios.sort((a, b) => a - b)[ratios.length >> 1];
  return { wins: losses <= MAX_LOSSES && ratio < MARGIN, ratio };
}
