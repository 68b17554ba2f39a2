/** Times each launch that is issued while `gpu.profile` runs its function. */
import type { Interval, Timestamps } from '../backend/backend.js';
import { addOpen, Check, toError } from './check.js';
import type { Launch } from './launch.js';
import type { Runtime } from './runtime.js';

/** One launch. It has an interval for each of its dispatches that was timed, or one for them all. */
export interface TimedLaunch {
  readonly name: string;
  readonly intervals: Interval[];
}

export interface TimedCall {
  readonly name: string;
  readonly label: string | undefined;
  readonly launches: TimedLaunch[];
}

const CALL = 'profile';

export class Profiler {
  readonly calls: TimedCall[] = [];
  /** Without these, each launch is submitted by itself and timed with the clock. */
  readonly timestamps?: Timestamps;
  /** The launch that each reservation of timestamps belongs to. */
  private readonly stamped: TimedLaunch[] = [];
  /** The launches run only if these pass. */
  private readonly needs: Check[] = [];
  private readonly clockReadings: Promise<void>[] = [];
  private current?: TimedLaunch;

  constructor(private readonly runtime: Runtime) {
    this.timestamps = runtime.backend.createTimestamps?.();
  }

  /** Times the launches of one call, each of which `send` puts in the queue or, if not `isQueued`, in a user's encoder. */
  measure(
    name: string,
    label: string | undefined,
    launches: readonly Launch[],
    isQueued: boolean,
    send: (launch: Launch) => void,
  ): void {
    if (launches.length === 0) return;
    const call: TimedCall = { name, label, launches: [] };
    this.calls.push(call);
    for (const launch of launches) {
      const timed: TimedLaunch = { name: launch.program.module.name, intervals: [] };
      call.launches.push((this.current = timed));
      addOpen(this.needs, launch.program.checks);
      for (const { allocation } of launch.buffers) addOpen(this.needs, allocation);
      if (this.timestamps || !isQueued) send(launch);
      else
        this.sendAlone(timed, () => {
          send(launch);
        });
    }
    this.current = undefined;
  }

  /** Timestamps for one dispatch of the launch that is being sent. */
  reserveTimestamps(): object | undefined {
    if (!this.timestamps || !this.current) return undefined;
    this.stamped.push(this.current);
    return this.timestamps.reserve();
  }

  /** Waits for the launches, and fills in their intervals. Rejects if one of them could not run. */
  async finish(): Promise<void> {
    const { queue, failures } = this.runtime;
    await Promise.all([queue.done(CALL), ...this.clockReadings]);
    const intervals = (await this.timestamps?.finish()) ?? [];
    await failures.verify(this.needs);
    if ('code' in intervals) throw failures.report(toError(CALL, intervals));
    intervals.forEach((interval, k) => interval && this.stamped[k].intervals.push(interval));
  }

  /** Submits the launch by itself once the device is idle, and reads the clock then and when the device is idle again. */
  private sendAlone({ intervals }: TimedLaunch, send: () => void): void {
    const { queue, backend } = this.runtime;
    // A failure of this wait shows again in `finish`.
    const ignore = (): undefined => undefined;
    const isIdle = new Check().settle(queue.done(CALL).then(ignore, ignore));
    const list = queue.inOwnList(isIdle, send);
    let start = 0;
    list.onClose(() => (start = performance.now()));
    const ended = new Promise((resolve) => {
      list.afterwards(() => {
        resolve(backend.idle());
      });
    }).then(() => void intervals.push({ start, end: performance.now() }));
    this.clockReadings.push(ended);
  }
}
