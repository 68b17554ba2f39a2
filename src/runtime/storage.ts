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
