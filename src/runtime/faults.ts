import type { Backend, Failure, Memory } from '../backend/backend.js';
import { ImpulseError } from '../errors.js';
import type { Fault } from '../wgsl/parameter.js';
import type { Batch } from './batch.js';
import { Check, toError } from './check.js';
import type { Queue } from './queue.js';

/** Each slot is two words: whether the fault happened, and the largest offending value. */
const SLOTS = 32;
const SLOT_BYTES = 8;

/** A few slots for kernels to report faults in, read back at the end of the batch that uses them. */
class Sheet {
  readonly memory: Memory;
  readonly contents: Promise<ArrayBuffer | Failure>;
  used = 0;

  constructor(
    readonly batch: Batch,
    backend: Backend,
    readonly slots: number,
  ) {
    const bytes = slots * SLOT_BYTES;
    const { memory } = backend.allocate(bytes);
    this.memory = memory;
    this.contents = new Promise((deliver) => {
      batch.onClose(() => {
        batch.add('read', { kind: 'read', from: memory, offset: 0, bytes, deliver }, []);
      });
    });
    batch.afterwards(() => {
      backend.free(memory);
    });
  }
}

/** Turns faults that kernels report into checks on what they wrote. */
export class FaultLog {
  private sheet?: Sheet;

  constructor(
    private readonly backend: Backend,
    private readonly queue: Queue,
  ) {}

  /** Consecutive slots, from `firstSlot` on, for the faults of the next dispatch. */
  reserve(call: string, faults: readonly Fault[]): { memory: Memory; firstSlot: number; check: Check } {
    if (this.sheet?.batch !== this.queue.batch || this.sheet.used + faults.length > this.sheet.slots) {
      this.sheet = new Sheet(this.queue.batch, this.backend, Math.max(SLOTS, faults.length));
    }
    const { memory, contents, used: firstSlot } = this.sheet;
    this.sheet.used += faults.length;
    const outcome = contents.then((data) => {
      if ('code' in data) return toError(call, data);
      const words = new Uint32Array(data, firstSlot * SLOT_BYTES);
      const raised = faults.findIndex((_, k) => words[2 * k] !== 0);
      return raised < 0
        ? undefined
        : new ImpulseError(faults[raised].code, call, faults[raised].describe(words[2 * raised + 1]));
    });
    return { memory, firstSlot, check: new Check(outcome) };
  }
}
