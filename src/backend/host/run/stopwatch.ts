/** Times the host's dispatches with the clock, while they run just as they do outside a profile. */
import type { Dispatch, Interval, Timestamps } from '../../backend.js';
import type { Step } from './schedule.js';

interface Reservation {
  interval?: Interval;
}

export function clockTimestamps(): Timestamps {
  const reservations: Reservation[] = [];
  return {
    reserve: () => reservations[reservations.push({}) - 1],
    finish: () => Promise.resolve(reservations.map(({ interval }) => interval)),
  };
}

/**
 * Returns a function to call after each step. A copy in is charged to the dispatch that runs next, and a copy out to
 * the one that ran last. Dispatches may take turns, so each one's interval is as long as all its turns together.
 */
export function startStopwatch(dispatches: readonly Dispatch[]): (step: Step) => void {
  let start = performance.now();
  let running: Reservation | undefined;
  return (step) => {
    if (step.kind === 'run') running = dispatches[step.run].timestamps;
    else if (step.kind !== 'out') return;
    const now = performance.now();
    if (running) {
      const before = running.interval ?? { start, end: start };
      running.interval = { start: before.start, end: before.end + (now - start) };
    }
    start = now;
  };
}
