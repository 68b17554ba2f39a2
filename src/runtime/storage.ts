import type { Memory } from '../backend/backend.js';
import type { ImpulseError } from '../core/errors.js';
import { Bindable } from '../codegen/signature.js';
import type { Access, Emitter, Part, Width } from '../codegen/source.js';
import { type Check, isReportedOnce } from './check.js';
import type { AllocationRecord } from './allocator.js';
import { wasReported } from './failures.js';
import type { Runtime } from './runtime.js';

/** The part of a byte range that lies in one buffer: `bytes` from `offset` in `memory`. It starts `skipped` bytes into the range. */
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
  /** Whether it is scratch from the pool, whose contents outlive no call. */
  isPooled = false;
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
  /** Set if one binding cannot hold the storage. Kernels then bind its pages. All but the last have the same size. */
  pages?: readonly Storage[];
  /** Whether each page is a buffer of its own, and `memory` is only the first. Otherwise the pages are windows on `memory`. */
  isSplit = false;
  /** A page belongs to the storage `whole`, and begins at its byte `start`. */
  whole: Storage = this;
  start = 0;
  /** Set only while preparing a launch that binds pages or copies in place of this storage. */
  route?: Routing;
  /** The scratch allocations of calls that change this storage in place. If one fails, the call does not run and the contents stay valid. */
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

  /** Divides a byte range among the buffers that hold it. There is always at least one span. */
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

  /** Drops the checks in `reported` whose errors the contents outlast. */
  forgetReported(reported: readonly Check[]): void {
    this.checks = this.checks.filter(
      (check) => !(reported.includes(check) && check.error && this.outlasts(check.error)),
    );
  }

  /** Drops the failures that the user has been given, for memory that the user may since have rewritten unseen. */
  forgetAllReported(): void {
    this.checks = this.checks.filter((check) => !wasReported(check));
  }

  /** A view of host memory. The host finishes work as soon as it is queued, so this throws where a read would reject. */
  hostBytes({ memory, offset, bytes }: Span = this.spans(0, this.usedBytes)[0]): Uint8Array<ArrayBuffer> {
    const error = [...this.allocation, ...this.checks].find((check) => check.error)?.error;
    if (!error) return new Uint8Array(memory as ArrayBuffer, offset, bytes);
    if (this.outlasts(error)) this.forgetReported(this.checks);
    throw this.runtime.failures.report(error);
  }
}
