/** Decides who takes each slab of a round. It sees only counts and times. */
import { times } from '../../src/core/math.js';
import { RING } from './port.js';

/** How much of a new measurement goes into a pace. Slabs come back in bunches, so one alone says little. */
const SMOOTHING = 0.25;

/** The slabs that each taker may take. Takers that are given the same array compete for it. */
type Queues = readonly number[][];

/** With no `hostShare`, everyone takes from one queue. With one, the workers have that fraction to themselves. */
export function queuesFor(slabs: number, areWorkers: readonly boolean[], hostShare?: number): Queues {
  const ofDevices = times(slabs, (slab) => slab);
  const ofWorkers =
    hostShare === undefined ? ofDevices : ofDevices.splice(slabs - Math.round(hostShare * slabs));
  return areWorkers.map((isWorker) => (isWorker ? ofWorkers : ofDevices));
}

/**
 * Whoever has room takes the next slab, unless the others would finish the whole queue sooner. So takers that need G
 * and C for all the slabs alone end together, with C / (G + C) of them on the first, and a very slow one takes none.
 */
export class Dealer {
  private readonly held: number[];
  /** When each began the slab that it is working on. */
  private readonly since: number[];

  /** `paces` is each taker's time for one slab, where known. It is kept up to date, for the next such round. */
  constructor(
    private readonly queues: Queues,
    private readonly paces: (number | undefined)[],
  ) {
    this.held = queues.map(() => 0);
    this.since = queues.map(() => 0);
  }

  /** The next slab to start, if any should be now. Whoever holds fewest is asked first. */
  deal(now: number): { taker: number; slab: number } | undefined {
    const { queues, held } = this;
    const taker = [...queues.keys()].sort((a, b) => held[a] - held[b]).find((each) => this.wants(each));
    if (taker === undefined) return undefined;
    if (held[taker]++ === 0) this.since[taker] = now;
    return { taker, slab: queues[taker].shift() as number };
  }

  finish(taker: number, now: number): void {
    const time = Math.max(now - this.since[taker], 1e-3);
    const pace = this.paces[taker] ?? time;
    this.paces[taker] = pace + SMOOTHING * (time - pace);
    this.since[taker] = now;
    this.held[taker]--;
  }

  private wants(taker: number): boolean {
    const { queues, held, paces } = this;
    const queue = queues[taker];
    if (queue.length === 0 || held[taker] === RING) return false;
    const rivals = [...queues.keys()].filter((other) => other !== taker && queues[other] === queue);
    const pace = paces[taker];
    if (pace === undefined) return rivals.length === 0 || held[taker] === 0;
    let [rate, backlog, soonest] = [0, queue.length, Infinity];
    for (const rival of rivals) {
      const other = paces[rival];
      if (other === undefined) continue;
      rate += 1 / other;
      backlog += held[rival];
      soonest = Math.min(soonest, (held[rival] + 1) * other);
    }
    return (held[taker] + 1) * pace <= Math.max(backlog / rate, soonest);
  }
}
