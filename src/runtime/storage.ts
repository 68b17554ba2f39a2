import type { Memory } from '../backend/backend.js';
import { Bindable } from '../wgsl/signature.js';
import type { Check } from './check.js';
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
}
