/** Where devices and workers compete for the same cores or memory, the faster side can be quicker alone than with help. */
import { floorPowerOfTwo } from '../../src/core/math.js';

/** A way's time is the least of its latest few, since compiling and noise only add to it. */
const REMEMBERED = 3;

/** The slower way is tried at job 2, 4, 8 and so on, and from here on at this interval. */
const LONGEST_GAP = 32;

/** Chooses for each of a series of like jobs between sharing the slabs by pace and leaving them to the faster side. */
export class ShareTrials {
  private readonly together: number[] = [];
  private readonly alone: number[] = [];
  /** The host share that gives the faster side everything. */
  private faster = 0;
  private jobs = 0;

  /** The next job's host share, or nothing if it is to follow from everyone's pace. */
  next(): number | undefined {
    const { jobs } = this;
    const isTrial = jobs >= 2 && jobs % Math.min(floorPowerOfTwo(jobs), LONGEST_GAP) === 0;
    const isQuickerAlone = Math.min(...this.alone) < Math.min(...this.together);
    return isQuickerAlone === isTrial ? undefined : this.faster;
  }

  /** The job that `next` was for took `time`, and its workers took `hostShare`. */
  record(hostShare: number, time: number): void {
    const wasTogether = this.next() === undefined;
    const times = wasTogether ? this.together : this.alone;
    if (times.push(time) > REMEMBERED) times.shift();
    if (wasTogether) this.faster = Math.round(hostShare);
    this.jobs++;
  }
}
