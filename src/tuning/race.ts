/** Which of two pieces of work is faster, on a machine whose speed may change from one moment to the next. */
import { clamp } from '../core/math.js';

/** Queues the work once. */
export type Run = () => void;

/** Resolves to the milliseconds that it takes to queue this many runs and to wait for them. */
type Timer = (run: Run, repeats: number) => Promise<number>;

/** A browser's clock is too coarse for shorter timings. */
const LEAST_MS = 5;
const MAX_REPEATS = 2 ** 14;

/** A timing lasts this many times as long as a bare wait: the most if time allows, and never less than the least. */
const [LEAST_WAITS, MOST_WAITS] = [3, 8];

/** Of two equals, one wins 9 or more of 11 pairs about once in 30 races. */
const PAIRS = 11;
const MAX_LOSSES = 2;

/** A smaller gain is not worth a change. */
const MARGIN = 0.97;

/** A challenger that is this far ahead in each of the first few pairs has won already. */
const CLEAR_MARGIN = 0.75;
const CLEAR_PAIRS = 5;

/** A race that runs out of time still has a median of this many. */
const LEAST_PAIRS = 3;

/** Whether a wait lengthens the timings, even when time is short. */
const isSlow = (waitMs: number): boolean => LEAST_WAITS * waitMs > LEAST_MS;

/** How a run is timed. */
export interface Pace {
  readonly repeats: number;
  /** The part of a timing that is the wait and not the work. */
  readonly waitMs: number;
}

/**
 * Finds how many repeats of `run` outweigh a wait, which takes 15 ms on some stacks, or ends only on a timer's tick.
 * A timing is kept to `affordableMs` if the wait allows. If the wait is slow, it gives up at `deadline`.
 */
export async function findPace(
  time: Timer,
  run: Run,
  affordableMs: number,
  deadline: number,
): Promise<Pace | undefined> {
  const bestOfTwo = async (repeats: number): Promise<number> =>
    Math.min(await time(run, repeats), await time(run, repeats));
  const idle = await bestOfTwo(0);
  const once = await bestOfTwo(1);
  for (let repeats = 2; ;) {
    const total = await bestOfTwo(repeats);
    const each = Math.max(total - once, 0) / (repeats - 1);
    // A wait with no work to wait for may be shorter than a real one, which is what one run takes beyond its share.
    const waitMs = Math.max(Math.min(idle, once), once - each);
    const target = Math.max(LEAST_MS, clamp(affordableMs, LEAST_WAITS * waitMs, MOST_WAITS * waitMs));
    if (once >= target) return { repeats: 1, waitMs };
    if (total >= target || repeats === MAX_REPEATS) return { repeats, waitMs };
    if (isSlow(waitMs) && performance.now() > deadline) return undefined;
    const growth = clamp((1.1 * target - waitMs) / Math.max(total - waitMs, 0.001), 1.25, 8);
    repeats = Math.min(Math.ceil(repeats * growth), MAX_REPEATS);
  }
}

interface Outcome {
  /** Undefined if time ran out first. */
  readonly wins: boolean | undefined;
  /** The median of the challenger's time over the holder's. */
  readonly ratio: number;
}

/**
 * Times them in pairs, each going first in turn, until the challenger has won or no longer can. A race that slow waits
 * have lengthened also ends at `deadline`. Any other runs to its end, so that a short search still makes progress.
 */
export async function race(
  time: Timer,
  { repeats, waitMs }: Pace,
  holder: Run,
  challenger: Run,
  deadline: number,
): Promise<Outcome> {
  // The estimate of the wait is rough, so it never takes more than half of a timing.
  const workIn = (ms: number): number => Math.max(ms - waitMs, ms / 2);
  const ratios: number[] = [];
  for (;;) {
    const early = ratios.length % 2 === 0 ? await time(holder, repeats) : undefined;
    const own = await time(challenger, repeats);
    const other = early ?? (await time(holder, repeats));
    // Work speeds up as the engine optimises it, and a slow wait then hides the difference.
    if (isSlow(waitMs) && Math.max(own, other) < LEAST_WAITS * waitMs && repeats < MAX_REPEATS) {
      repeats = Math.min(2 * repeats, MAX_REPEATS);
      continue;
    }
    ratios.push(own > 0 && other > 0 ? workIn(own) / workIn(other) : 1);
    ratios.sort((a, b) => a - b);
    const pairs = ratios.length;
    const ratio = ratios[pairs >> 1];
    if (ratios.filter((each) => each >= 1).length > MAX_LOSSES) return { wins: false, ratio };
    if (pairs === PAIRS) return { wins: ratio < MARGIN, ratio };
    if (pairs === CLEAR_PAIRS && ratios[pairs - 1] < CLEAR_MARGIN) return { wins: true, ratio };
    const isLengthened = repeats > 1 && isSlow(waitMs);
    if (isLengthened && pairs >= LEAST_PAIRS && performance.now() > deadline)
      return { wins: undefined, ratio };
  }
}
