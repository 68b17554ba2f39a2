import type { Memory } from '../backend/backend.js';
import { Bindable } from '../wgsl/signature.js';
import { type Check, isReportedOnce } from './check.js';
import type { Runtime } from './runtime.js';

/** One allocation, and what its contents depend on. */
export class Storage extends Bindable {
  readonly maxWidth: number;
  /** The contents are right only if all of these pass. */
  checks: readonly Check[] = [];
  /** The number of the last batch that uses it. */
  lastBatch = -1;
  freed = false;
  /** How many sequences use it. It is not given back to the backend while any do. */
  pins = 0;
  /** It is in a command buffer that the caller submits, at a time that we do not know, so only the garbage collector frees it. */
  escaped = false;
  /** Counts up with each allocation. Borrowed memory is older than all. */
  serial = -1;
  /** Whether the host may read and write it. Only a borrowed buffer can forbid either. */
  canRead = true;
  canWrite = true;

  constructor(
    readonly runtime: Runtime,
    readonly memory: Memory,
    readonly bytes: number,
    /** The bytes that hold elements; the rest is padding. */
    readonly usedBytes: number,
    /** The memory exists only if these pass. */
    readonly allocation: readonly Check[],
  ) {
    super();
    this.maxWidth = bytes % 16 === 0 ? 4 : bytes % 8 === 0 ? 2 : 1;
  }

  /** Drops those of `reported` that are reported only once. */
  forgetReported(reported: readonly Check[]): void {
    this.checks = this.checks.filter(
      (check) => !(reported.includes(check) && check.error && isReportedOnce(check.error)),
    );
  }

  /** The bytes of host memory, where work is done and its failures known as soon as it is queued. Throws as a read rejects. */
  hostBytes(): Uint8Array<ArrayBuffer> {
    const error = [...this.allocation, ...this.checks].find((check) => check.error)?.error;
    if (!error) return new Uint8Array(this.memory as ArrayBuffer, 0, this.usedBytes);
    if (isReportedOnce(error)) this.forgetReported(this.checks);
    throw error;
  }
}
