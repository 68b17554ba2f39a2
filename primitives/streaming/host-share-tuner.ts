/** Devices and workers may compete for cores or memory, so the faster side can be quicker alone than with help. */
import { floorPowerOfTwo } from '../../src/core/math.js';

/** A strategy's time is the least of this many recent jobs, since compiling and noise only add time. */
const REMEMBERED = 3;

/** The slower strategy is tried again at job 2, 4, 8 and so on, up to this interval. */
const LONGEST_GAP = 32;

/** Chooses, for each job of a plan, between balancing the slabs over both sides and giving all to the faster side. */
export class HostShareTuner {
  private readonly together: number[] = [];
  private readonly alone: number[] = [];
  /** The host share that gives the faster side everything. */
  private faster = 0;
  private jobs = 0;

  /** The next job's host share, or `undefined` if the slabs are to be balanced. */
  next(): number | undefined {
    const { jobs } = this;
    const isTrial = jobs >= 2 && jobs % Math.min(floorPowerOfTwo(jobs), LONGEST_GAP) === 0;
    const isQuickerAlone = Math.min(...this.alone) < Math.min(...this.together);
    return isQuickerAlone === isTrial ? undefined : this.faster;
  }

  /** Records the time and the actual host share of the job that `next` chose for. */
  record(hostShare: number, time: number): void {
    const wasTogether = this.next() === undefined;
    const times = wasTogether ? this.together : this.alone;
    if (times.push(time) > REMEMBERED) times.shift();
    if (wasTogether) this.faster = Math.round(hostShare);
    this.jobs++;
  }
}
