import type { Memory } from '../backend/backend.js';
import { Lru } from '../lru.js';
import { ceilDiv, roundUp, times } from '../math.js';
import { checkVectorBytes, maxBindingBytes, pageBytesOf } from '../paging/limits.js';
import { bounded, type Check, checksOf, firstError } from './check.js';
import type { Runtime } from './runtime.js';
import { Storage } from './storage.js';

const MAX_CACHED_BUFFERS = 256;

/** Every device can start a binding at a multiple of this. */
const BINDING_ALIGNMENT = 256;

/** Hands out and counts a context's memory. Idle scratch and constant tables share one cache, bounded in bytes. */
export class Allocator {
  liveBytes = 0;
  peakBytes = 0;
  allocations = 0;
  /** The largest allocation that needs no pages. */
  readonly maxBytes: number;
  private readonly live = new Set<Storage>();
  /** Scratch is keyed by itself, and a table by its description. */
  readonly cache = new Lru<Storage | string, Storage>();
  private readonly byMemory = new WeakMap<Memory, Storage>();

  constructor(
    private readonly runtime: Runtime,
    private readonly cacheBytes: number,
  ) {
    this.maxBytes = maxBindingBytes(runtime.limits);
  }

  get cachedBytes(): number {
    return this.cache.weight;
  }

  /** Zeroed memory that lives until `free`. */
  allocate(call: string, bytes: number): Storage {
    return this.count(this.allocateUncounted(call, bytes));
  }

  /** Zeroed memory that the garbage collector frees: for a few bytes that nobody should have to destroy. */
  allocateUncounted(call: string, usedBytes: number, cached = false): Storage {
    // Whole vec4s, and never none: an empty buffer cannot be bound.
    const bytes = Math.max(roundUp(usedBytes, 16), 16);
    const storage = this.create(call, bytes, usedBytes, undefined, cached);
    storage.serial = this.allocations++;
    this.byMemory.set(storage.memory, storage);
    return storage;
  }

  /** Someone else's memory. The same memory always gives the same storage, so that overlaps are seen. */
  borrow(call: string, memory: Memory, bytes: number): Storage {
    let storage = this.byMemory.get(memory);
    if (!storage) this.byMemory.set(memory, (storage = this.create(call, bytes, bytes, memory)));
    return storage;
  }

  free(storage: Storage): void {
    this.uncount(storage);
    storage.freed = true;
    if (storage.pins > 0 && !this.runtime.destroyed) this.count(storage);
    else this.runtime.queue.free(storage);
  }

  unpin(storage: Storage): void {
    if (--storage.pins === 0 && storage.freed && !this.runtime.destroyed) this.free(storage);
  }

  /** Memory with arbitrary contents, until `release`. */
  acquire(call: string, bytes: number): Storage {
    const most = Math.min(Math.max(2 * bytes, 256), bytes > this.maxBytes ? Infinity : this.maxBytes);
    let best: Storage | undefined;
    for (const idle of this.cache.keys()) {
      if (typeof idle === 'string' || idle.bytes < bytes || idle.bytes > most) continue;
      if (isUsable(idle) && idle.bytes < (best?.bytes ?? Infinity)) best = idle;
    }
    if (best) {
      this.cache.delete(best);
      return this.count(best);
    }
    const storage = this.count(this.allocateUncounted(call, bytes, true));
    // Once memory runs out, idle scratch is only in the way, and that includes all of the call that failed.
    void firstError(storage.allocation).then((error) => {
      if (error) this.trim(0);
    });
    return storage;
  }

  release(storage: Storage): void {
    this.uncount(storage);
    this.cache.set(storage, storage, storage.bytes);
  }

  trim(maxBytes = this.cacheBytes): void {
    this.cache.trim(maxBytes, MAX_CACHED_BUFFERS, (storage) => {
      this.free(storage);
    });
  }

  destroy(): void {
    this.trim(0);
    for (const storage of this.live) this.free(storage);
  }

  /** Storage over `memory`, or else over new memory: one buffer if that can hold it, or one for each page. */
  private create(call: string, bytes: number, usedBytes: number, memory?: Memory, cached = false): Storage {
    const { runtime } = this;
    const { backend, limits } = runtime;
    const checks: Check[] = [];
    const allocate = (size: number): Memory => {
      const made = backend.allocate(size, cached);
      checks.push(...checksOf(call, made.verdict));
      return made.memory;
    };
    if (bytes <= this.maxBytes)
      return new Storage(runtime, memory ?? allocate(bytes), bytes, usedBytes, checks);

    checkVectorBytes(call, limits, bytes);
    // A borrowed buffer cannot be split, so its pages start where a binding can, however low the limit.
    const size = Math.max(pageBytesOf(limits), memory ? BINDING_ALIGNMENT : 0);
    const isWindowed = backend.window && size >= BINDING_ALIGNMENT && bytes <= limits.maxBufferSize;
    const buffer = memory ?? (isWindowed ? allocate(bytes) : undefined);
    const pages = times(ceilDiv(bytes, size), (k) => {
      const pageBytes = Math.min(size, bytes - k * size);
      const own = (buffer && backend.window?.(buffer, k * size, pageBytes)) ?? allocate(pageBytes);
      return Object.assign(new Storage(runtime, own, pageBytes, pageBytes, []), { start: k * size });
    });
    const whole = new Storage(runtime, buffer ?? pages[0].memory, bytes, usedBytes, bounded(checks));
    for (const page of pages) page.whole = whole;
    return Object.assign(whole, { pages, isSplit: !buffer });
  }

  private count(storage: Storage): Storage {
    // A shared runtime is never destroyed, so it holds no references that would outlive a vector.
    if (!this.runtime.shared) this.live.add(storage);
    this.liveBytes += storage.bytes;
    this.peakBytes = Math.max(this.peakBytes, this.liveBytes);
    return storage;
  }

  private uncount(storage: Storage): void {
    if (this.live.delete(storage)) this.liveBytes -= storage.bytes;
  }
}

export const isUsable = ({ allocation, checks }: Storage): boolean =>
  !allocation.some(({ error }) => error) && !checks.some(({ error }) => error);
