import type { Backend, Failure, Memory } from '../backend/backend.js';
import { type ErrorCode, ImpulseError } from '../errors.js';
import { FAULT_BUFFER } from '../wgsl/builder.js';
import { Parameter } from '../wgsl/parameter.js';
import type { Emitter, Part } from '../wgsl/source.js';
import type { Batch } from './batch.js';
import { Check, toError } from './check.js';
import type { Queue } from './queue.js';
import type { Runtime } from './runtime.js';

/** Each slot is two words: whether the fault happened, and the largest offending value. */
const SLOT_BYTES = 8;
const SLOTS_PER_SHEET = 32;

/**
 * Bad input that only a kernel can see. It is emitted as a function of the offending value, and calling that
 * rejects the next read of what the kernel wrote. Its one word is the slot that it reports to.
 */
export class Fault extends Parameter {
  constructor(
    readonly code: ErrorCode,
    readonly describe: (value: number) => string,
  ) {
    super('fault_slot', [0]);
  }

  override parts(): readonly Part[] {
    return ['fault'];
  }

  override emit(out: Emitter): string {
    const slot = super.emit(out);
    const raise = out.accessor(FAULT_BUFFER, 'atomicMax', 1);
    const body = `_ = ${raise}(2u * ${slot}, 1u);\n_ = ${raise}(2u * ${slot} + 1u, value);`;
    return out.declare('fn', 'report', `(value: u32) {\n${body}\n}`);
  }

  /** The log is reached only through a fault, so that an application with none does not load it. */
  logOf(runtime: Runtime): FaultLog {
    return (runtime.faults ??= new FaultLog(runtime.backend, runtime.queue));
  }
}

/** Where a dispatch reports its faults, and the check that fails if it does. */
export interface Slots {
  readonly memory: Memory;
  readonly first: number;
  readonly check: Check;
}

/** A few slots for kernels to report faults in. */
class Sheet {
  readonly memory: Memory;
  used = 0;
  private readonly readers: ((contents: ArrayBuffer | Failure) => void)[] = [];

  constructor(
    backend: Backend,
    readonly slots: number,
  ) {
    this.memory = backend.allocate(slots * SLOT_BYTES).memory;
  }

  readAtEndOf(batch: Batch): void {
    const from = this.memory;
    const deliver = (contents: ArrayBuffer | Failure): void => {
      for (const reader of this.readers) reader(contents);
    };
    batch.onClose(() => {
      batch.add('read', { kind: 'read', from, offset: 0, bytes: this.slots * SLOT_BYTES, deliver }, []);
    });
  }

  take(call: string, faults: readonly Fault[], wake?: () => void): Slots {
    const first = this.used;
    this.used += faults.length;
    const errorIn = (data: ArrayBuffer | Failure): ImpulseError | undefined => {
      if ('code' in data) return toError(call, data);
      const words = new Uint32Array(data, first * SLOT_BYTES);
      const raised = faults.findIndex((_, k) => words[2 * k] !== 0);
      return raised < 0
        ? undefined
        : new ImpulseError(faults[raised].code, call, faults[raised].describe(words[2 * raised + 1]));
    };
    const check = new Check(wake);
    this.readers.push((contents) => check.settle(errorIn(contents)));
    return { memory: this.memory, first, check };
  }
}

/** Turns faults that kernels report into checks on what they wrote. */
export class FaultLog {
  private current?: { sheet: Sheet; batch: Batch };
  private readonly unread = new WeakMap<object, Slots>();

  constructor(
    private readonly backend: Backend,
    private readonly queue: Queue,
  ) {}

  /** Slots for the next queued dispatch, which are read at the end of its batch. */
  reserve(call: string, faults: readonly Fault[]): Slots {
    const { batch } = this.queue;
    if (this.current?.batch !== batch || this.current.sheet.used + faults.length > this.current.sheet.slots) {
      const sheet = new Sheet(this.backend, Math.max(SLOTS_PER_SHEET, faults.length));
      sheet.readAtEndOf(batch);
      batch.afterwards(() => {
        this.backend.free(sheet.memory);
      });
      this.current = { sheet, batch };
    }
    return this.current.sheet.take(call, faults);
  }

  /**
   * Slots for a dispatch that the caller submits, at a time that we do not know. They are read only when something
   * that depends on them is. Until then the same kernel shares them, so a render loop that never reads piles up nothing.
   */
  reserveUntilRead(call: string, kernel: object, faults: readonly Fault[]): Slots {
    let slots = this.unread.get(kernel);
    if (!slots) {
      const sheet = new Sheet(this.backend, faults.length);
      slots = sheet.take(call, faults, () => {
        this.unread.delete(kernel);
        sheet.readAtEndOf(this.queue.batch);
      });
      this.unread.set(kernel, slots);
    }
    return slots;
  }
}
