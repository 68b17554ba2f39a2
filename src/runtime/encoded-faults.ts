/**
 * Finds the faults of kernels in a caller's encoder. The caller submits it at a time that we do not know, so a last
 * kernel marks that it has run, and the slots are read whenever their state is wanted, until that mark is there.
 */
import type { Dispatch } from '../backend/backend.js';
import type { Entry } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import type { CommandList } from './command-list.js';
import { Check } from './check.js';
import type { CallSite } from './failures.js';
import { Fault, FaultBuffer, type FaultReport, type FaultSlots, raisedFault } from './faults.js';
import { dispatchesOf, prepare, signatureOf } from './launch.js';
import type { Runtime } from './runtime.js';

/** When to look at an encoder whose results nobody reads, each counted from the look before. */
const POLL_DELAYS_MS = [50, 200, 800];

/** `gpu.done` looks at no more than this many encoders that were never seen to run. */
const MAX_WATCHED = 64;

const markKernel = ({ mark }: { mark: Fault }): Entry => ({
  name: 'mark_as_run',
  workgroupSize: 1,
  body: code`${mark}(0u);`,
});

/** The faults of one `gpu.encode`. */
export class EncodedFaults {
  private readonly buffer: FaultBuffer;
  private readonly mark = new Fault('validation', () => '');
  private readonly readers: ((report: FaultReport) => void)[] = [];
  private latest?: { list: CommandList; looked: Promise<void> };
  private hasRun = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly runtime: Runtime,
    private readonly count: number,
  ) {
    this.buffer = new FaultBuffer(runtime, count + 1);
  }

  /** Slots for the next dispatch in the encoder. */
  reserve(site: CallSite, faults: readonly Fault[]): FaultSlots {
    const first = this.buffer.take(faults.length);
    const check: Check = new Check(() => new Check().settle(this.look().then(() => check.error)));
    this.readers.push((report) => {
      const failure = raisedFault(report, first, faults);
      check.settle(failure && site.errorFor(failure));
    });
    return { memory: this.buffer.memory, first, check };
  }

  /** Starts to watch for the encoder's submit. Returns the dispatches that must end it. */
  finish(): Dispatch[] {
    const { runtime, mark } = this;
    const signature = signatureOf('encode', markKernel, { mark });
    const program = runtime.programs.get('encode', signature, () => markKernel({ mark }));
    const slots = { memory: this.buffer.memory, first: this.count };
    const [oldest] = runtime.encodedFaults.add(this);
    if (runtime.encodedFaults.size > MAX_WATCHED) runtime.encodedFaults.delete(oldest);
    this.poll(0);
    return dispatchesOf(runtime, 'encode', prepare(program, signature, 1, 0), slots);
  }

  /** Settles the checks, if the encoder has been submitted by the time that the open command list is. */
  look(): Promise<void> {
    const list = this.runtime.queue.openList;
    if (this.latest?.list !== list) {
      const looked = new Promise<void>((resolve) => {
        this.buffer.readAtEndOf(list, (report) => {
          this.receive(report);
          resolve();
        });
      });
      this.latest = { list, looked };
    }
    return this.latest.looked;
  }

  private receive(report: FaultReport): void {
    // A refused submit takes its reads with it, and says nothing of the caller's encoder.
    const wasRefused = 'code' in report && report.code === 'validation';
    if (this.hasRun || wasRefused || !raisedFault(report, this.count, [this.mark])) return;
    this.hasRun = true;
    for (const reader of this.readers) reader(report);
    clearTimeout(this.timer);
    this.runtime.encodedFaults.delete(this);
    this.buffer.freeAfter(this.runtime.queue.openList);
  }

  private poll(round: number): void {
    if (round === POLL_DELAYS_MS.length || this.hasRun) return;
    this.timer = setTimeout(() => {
      if (this.runtime.destroyed) return;
      void this.look().then(() => {
        this.poll(round + 1);
      });
    }, POLL_DELAYS_MS[round]);
  }
}
