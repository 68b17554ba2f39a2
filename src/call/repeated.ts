/** Repeats a small call without checking or planning it again. */
import type { Source } from '../codegen/source.js';
import { Range } from '../ranges/range.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import { perform, type PreparedCall } from '../runtime/work.js';

/** Planning is a small part of a larger call, whose memory should not be kept from the garbage collector. */
const MAX_BYTES = 2 ** 20;

interface Remembered {
  readonly others: readonly unknown[];
  readonly work: PreparedCall;
  readonly ranges: readonly Range[];
  readonly storages: readonly Storage[];
}

/** The latest call on each input. A call's launches must follow from its input and its `others` alone. */
export class RepeatedCalls {
  private readonly latest = new WeakMap<Range, Remembered>();

  constructor(private readonly runtime: Runtime) {}

  /** Returns whether it could. A vector that is destroyed or resized frees its storage, as the cache does idle scratch. */
  repeat(input: Range, others: readonly unknown[]): boolean {
    const { runtime } = this;
    const known = this.latest.get(input);
    if (!known || runtime.interceptor || runtime.destroyed) return false;
    if (known.others.some((other, k) => other !== others[k]) || known.storages.some(({ freed }) => freed))
      return false;
    for (const range of known.ranges) range.checkUsable(known.work.call);
    perform(runtime, known.work);
    runtime.queue.submitIfFull();
    return true;
  }

  remember(input: Range, others: readonly unknown[], work: PreparedCall, sources: readonly Source[]): void {
    const storages = [...new Set(work.launches.flatMap(({ reads, writes }) => [...reads, ...writes]))];
    const isSmall = storages.reduce((sum, { bytes }) => sum + bytes, 0) <= MAX_BYTES;
    const ranges = sources.filter((source): source is Range => source instanceof Range);
    // A fault names the place of the call that raised it.
    if (isSmall && work.launches.length > 0 && !work.trace)
      this.latest.set(input, { others, work, ranges, storages });
  }
}
