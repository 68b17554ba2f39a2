import type { Batch } from './batch.js';
import { Check } from './check.js';
import type { CallSite } from './failures.js';
import { type Fault, FaultBuffer, type FaultReport, type FaultSlots, raisedFault } from './faults.js';
import type { Runtime } from './runtime.js';

const SLOTS_PER_BUFFER = 32;

/** Finds the faults of queued kernels, by reading their slots at the end of their batch. */
export class QueuedFaults {
  private current?: { batch: Batch; buffer: FaultBuffer; readers: ((report: FaultReport) => void)[] };

  constructor(private readonly runtime: Runtime) {}

  /** Slots for the next dispatch that is queued. */
  reserve(site: CallSite, faults: readonly Fault[]): FaultSlots {
    const { batch } = this.runtime.queue;
    if (this.current?.batch !== batch || this.current.buffer.room < faults.length) {
      const buffer = new FaultBuffer(this.runtime, Math.max(SLOTS_PER_BUFFER, faults.length));
      const { readers } = (this.current = {
        batch,
        buffer,
        readers: [] as ((report: FaultReport) => void)[],
      });
      buffer.readAtEndOf(batch, (report) => {
        for (const reader of readers.splice(0)) reader(report);
      });
      buffer.freeAfter(batch);
    }
    const { buffer, readers } = this.current;
    const first = buffer.take(faults.length);
    const check = this.runtime.failures.expect(new Check());
    readers.push((report) => {
      const failure = raisedFault(report, first, faults);
      check.settle(failure && site.errorFor(failure));
    });
    return { memory: buffer.memory, first, check };
  }
}
