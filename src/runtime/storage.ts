import type { Memory } from '../backend/backend.js';
import type { ImpulseError } from '../core/errors.js';
import { Bindable } from '../codegen/signature.js';
import type { Access, Emitter, Part, Width } from '../codegen/source.js';
import { type Check, isReportedOnce } from './check.js';
import type { AllocationRecord } from './allocator.js';
import type { Runtime } from './runtime.js';

/** `bytes` at `offset` in one of a storage's buffers, which are `skipped` bytes into what was asked for. */
export interface Span {
  readonly memory: Memory;
  readonly offset: number;
  readonly bytes: number;
  readonly skipped: number;
}

/** Sends a kernel's accesses to wherever one launch binds the parts of a storage. */
export interface Routing {
  parts(): readonly Part[];
  /** A function like the one that `Emitter.accessor` gives, on the storage's own indices. */
  accessor(out: Emitter, access: Access, width: Width): string;
}

/** One allocation, and what its contents depend on. */
export class Storage extends Bindable {
  /** The contents are right only if all of these pass. */
  checks: readonly Check[] = [];
  /** The number of the last command list that uses it. */
  lastList = -1;
  freed = false;
  /** How many recordings use it. It is not given back to the backend while any do. */
  pins = 0;
  /** The allocator's record of it. */
  allocated?: AllocationRecord;
  /** How many vectors that `gpu.wrap` made over it have not been destroyed. */
  wrappers = 0;
  /** Counts up with each allocation. Borrowed memory is older than all. */
  serial = -1;
  /** Whether the host may read and write it. Only a borrowed buffer can forbid either. */
  canRead = true;
  canWrite = true;
  /** Set if one binding cannot hold it. Kernels then bind these, which are of one size but for the last. */
  pages?: readonly Storage[];
  /** Whether each page is a buffer of its own, so that `memory` is only the first. Otherwise they are windows on that. */
  isSplit = false;
  /** For a page: the storage that it is part of, which keeps track of it, and the byte at which it starts there. */
  whole: Storage = this;
  start = 0;
  /** @internal Set only while a launch is prepared that does not bind it as it is. */
  route?: Routing;
  /** Allocations whose failure stops a call before it changes these contents, and so is reported only once. */
  spared: readonly Check[] = [];

  constructor(
    readonly runtime: Runtime,
    readonly memory: Memory,
    readonly bytes: number,
    /** The bytes that hold elements; the rest is padding. */
    readonly usedBytes: number,
    /** The memory exists only if these pass. */
    readonly allocation: readonly Check[],
  ) {
    super(bytes % 16 === 0 ? 4 : bytes % 8 === 0 ? 2 : 1);
  }

  get isBorrowed(): boolean {
    return this.serial < 0;
  }

  override parts(): readonly Part[] {
    return this.route ? [this.maxWidth, this.route.parts()] : super.parts();
  }

  /** Where `bytes` from `offset` on are, buffer by buffer. There is always at least one run. */
  spans(offset = 0, bytes = this.bytes): Span[] {
    if (!this.pages || !this.isSplit || bytes === 0)
      return [{ memory: this.memory, offset: this.isSplit ? 0 : offset, bytes, skipped: 0 }];
    return this.pages.flatMap(({ memory, start, bytes: size }) => {
      const [from, to] = [Math.max(offset, start), Math.min(offset + bytes, start + size)];
      return from < to ? { memory, offset: from - start, bytes: to - from, skipped: from - offset } : [];
    });
  }

  /** Whether the contents can be read once `error` has been reported. */
  outlasts(error: ImpulseError): boolean {
    return isReportedOnce(error) || this.spared.some((check) => check.error === error);
  }

  /** Drops those of `reported` that are reported only once. */
  forgetReported(reported: readonly Check[]): void {
    this.checks = this.checks.filter(
      (check) => !(reported.includes(check) && check.error && this.outlasts(check.error)),
    );
  }

  /** The bytes of host memory, where work is done and its failures known as soon as it is queued. Throws as a read rejects. */
  hostBytes({ memory, offset, bytes }: Span = this.spans(0, this.usedBytes)[0]): Uint8Array<ArrayBuffer> {
    const error = [...this.allocation, ...this.checks].find((check) => check.error)?.error;
    if (!error) return new Uint8Array(memory as ArrayBuffer, offset, bytes);
    if (this.outlasts(error)) this.forgetReported(this.checks);
    throw this.runtime.failures.report(error);
  }
}
