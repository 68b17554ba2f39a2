/** Assigns the slabs of a round to executors, which are devices or workers, by their measured speed. */
import { times } from '../../src/core/math.js';
import { SLABS_IN_FLIGHT } from './transport.js';

/** The weight of a new measurement in the moving average. Slabs finish in bunches, so one time alone says little. */
const SMOOTHING = 0.25;

/** The slabs that each executor may take. Executors that are given the same array compete for it. */
type Queues = readonly number[][];

/** With no `hostShare`, everyone takes from one queue. With one, the workers have that fraction to themselves. */
export function queuesFor(slabs: number, areWorkers: readonly boolean[], hostShare?: number): Queues {
  const ofDevices = times(slabs, (slab) => slab);
  const ofWorkers =
    hostShare === undefined ? ofDevices : ofDevices.splice(slabs - Math.round(hostShare * slabs));
  return areWorkers.map((isWorker) => (isWorker ? ofWorkers : ofDevices));
}

/**
 * An executor with a free slot takes the next slab, unless the others would finish the whole queue sooner. All then
 * finish at about the same time, and a very slow executor takes nothing.
 */
export class LoadBalancer {
  private readonly held: number[];
  /** The time at which each executor began its current slab. */
  private readonly since: number[];

  /** `slabTimes` is each executor's time for one slab, where known. It is kept up to date, for the next such round. */
  constructor(
    private readonly queues: Queues,
    private readonly slabTimes: (number | undefined)[],
  ) {
    this.held = queues.map(() => 0);
    this.since = queues.map(() => 0);
  }

  /** Returns a slab to start now, if there is one. The executor that holds the fewest slabs is asked first. */
  assign(now: number): { executor: number; slab: number } | undefined {
    const { queues, held } = this;
    const executor = [...queues.keys()].sort((a, b) => held[a] - held[b]).find((each) => this.wants(each));
    if (executor === undefined) return undefined;
    if (held[executor]++ === 0) this.since[executor] = now;
    return { executor, slab: queues[executor].shift() as number };
  }

  finish(executor: number, now: number): void {
    const time = Math.max(now - this.since[executor], 1e-3);
    const slabTime = this.slabTimes[executor] ?? time;
    this.slabTimes[executor] = slabTime + SMOOTHING * (time - slabTime);
    this.since[executor] = now;
    this.held[executor]--;
  }

  private wants(executor: number): boolean {
    const { queues, held, slabTimes } = this;
    const queue = queues[executor];
    if (queue.length === 0 || held[executor] === SLABS_IN_FLIGHT) return false;
    const rivals = [...queues.keys()].filter((other) => other !== executor && queues[other] === queue);
    const slabTime = slabTimes[executor];
    if (slabTime === undefined) return rivals.length === 0 || held[executor] === 0;
    let [rate, backlog, soonest] = [0, queue.length, Infinity];
    for (const rival of rivals) {
      const other = slabTimes[rival];
      if (other === undefined) continue;
      rate += 1 / other;
      backlog += held[rival];
      soonest = Math.min(soonest, (held[rival] + 1) * other);
    }
    return (held[executor] + 1) * slabTime <= Math.max(backlog / rate, soonest);
  }
}
