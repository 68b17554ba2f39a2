import type { CommandList } from './command-list.js';
import { Check } from './check.js';
import type { CallSite } from './failures.js';
import { type Fault, FaultBuffer, type FaultReport, type FaultSlots, raisedFault } from './faults.js';
import type { Runtime } from './runtime.js';

const SLOTS_PER_BUFFER = 32;

/** Finds the faults of queued kernels, by reading their slots at the end of their command list. */
export class QueuedFaults {
  private current?: { list: CommandList; buffer: FaultBuffer; readers: ((report: FaultReport) => void)[] };

  constructor(private readonly runtime: Runtime) {}

  /** Slots for the next dispatch that is queued. */
  reserve(site: CallSite, faults: readonly Fault[]): FaultSlots {
    const list = this.runtime.queue.openList;
    if (this.current?.list !== list || this.current.buffer.room < faults.length) {
      const buffer = new FaultBuffer(this.runtime, Math.max(SLOTS_PER_BUFFER, faults.length));
      const { readers } = (this.current = {
        list,
        buffer,
        readers: [] as ((report: FaultReport) => void)[],
      });
      buffer.readAtEndOf(list, (report) => {
        for (const reader of readers.splice(0)) reader(report);
      });
      buffer.freeAfter(list);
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
