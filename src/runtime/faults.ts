import type { Failure, Memory } from '../backend/backend.js';
import type { ErrorCode } from '../core/errors.js';
import { FAULT_BUFFER } from '../codegen/builder.js';
import { Parameter } from '../codegen/parameter.js';
import type { Emitter, Part } from '../codegen/source.js';
import type { CommandList } from './command-list.js';
import type { Check } from './check.js';
import type { Runtime } from './runtime.js';

/** Each slot is two words: whether the fault happened, and the largest offending value. */
export const SLOT_BYTES = 8;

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
}

/** Where a dispatch reports its faults, and the check that fails if it does. */
export interface FaultSlots {
  readonly memory: Memory;
  readonly first: number;
  readonly check: Check;
}

/** The contents of a `FaultBuffer`, or the reason that it could not be read. */
export type FaultReport = ArrayBuffer | Failure;

/** A few slots for kernels to report faults in. No slot is used twice. */
export class FaultBuffer {
  readonly memory: Memory;
  private used = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly slots: number,
  ) {
    this.memory = runtime.backend.allocate(slots * SLOT_BYTES).memory;
  }

  get room(): number {
    return this.slots - this.used;
  }

  /** Returns the first of `count` unused slots. */
  take(count: number): number {
    return (this.used += count) - count;
  }

  readAtEndOf(list: CommandList, deliver: (report: FaultReport) => void): void {
    const read = {
      kind: 'read',
      from: this.memory,
      offset: 0,
      bytes: this.slots * SLOT_BYTES,
      deliver,
    } as const;
    list.onClose(() => {
      list.add('read', read, []);
    });
  }

  freeAfter(list: CommandList): void {
    list.afterwards(() => {
      this.runtime.backend.free(this.memory);
    });
  }
}

/** The first of `faults` that was raised. They have the slots from `first` on. */
export function raisedFault(
  report: FaultReport,
  first: number,
  faults: readonly Fault[],
): Failure | undefined {
  if ('code' in report) return report;
  const words = new Uint32Array(report, first * SLOT_BYTES);
  const raised = faults.findIndex((_, k) => words[2 * k] !== 0);
  if (raised < 0) return undefined;
  return { code: faults[raised].code, message: faults[raised].describe(words[2 * raised + 1]) };
}
