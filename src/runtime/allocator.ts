import type { Memory, Verdict } from '../backend/backend.js';
import { Lru } from '../core/lru.js';
import { ceilDiv, roundUp, times } from '../core/math.js';
import { checkVectorBytes, maxBindingBytes, pageBytesOf } from './limits.js';
import { firstError, firstFailure } from './check.js';
import { titleOf } from './labels.js';
import type { Runtime } from './runtime.js';
import { Storage } from './storage.js';

const MAX_CACHED_BUFFERS = 256;

/** Every device can start a binding at a multiple of this. */
const BINDING_ALIGNMENT = 256;

/** What the allocator remembers of a storage. It does not lead to the storage, which can therefore be collected. */
export interface AllocationRecord {
  readonly bytes: number;
  /** What is to be destroyed once the storage is freed or collected. */
  memories: readonly Memory[];
  /** A buffer that the user has been given. It is destroyed when the storage is freed, but not when it is collected. */
  exposed?: WeakRef<Memory>;
}

/** Hands out and counts a context's memory. Idle scratch and constant tables share one cache, bounded in bytes. */
export class Allocator {
  liveBytes = 0;
  peakBytes = 0;
  allocations = 0;
  /** The largest allocation that needs no pages. */
  readonly maxBytes: number;
  private readonly live = new Set<AllocationRecord>();
  private readonly collected = new FinalizationRegistry<AllocationRecord>((allocated) => {
    this.uncount(allocated);
    this.destroyMemory(allocated);
  });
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

  /** Zeroed memory that lives until `free`, or until its storage is collected. */
  allocate(call: string, bytes: number): Storage {
    return this.count(this.allocateUncounted(call, bytes));
  }

  /** Zeroed memory that `liveBytes` does not count. Unless it is freed, it is left to the garbage collector. */
  allocateUncounted(call: string, usedBytes: number, cached = false): Storage {
    // Whole vec4s, and never none: an empty buffer cannot be bound.
    const bytes = Math.max(roundUp(usedBytes, 16), 16);
    const storage = this.create(call, bytes, usedBytes, undefined, cached);
    storage.serial = this.allocations++;
    return storage;
  }

  /** Gives the buffer of `storage` to the user, who may go on using it after the storage has been collected. */
  expose(storage: Storage): Memory {
    const { allocated, memory } = storage;
    if (allocated?.memories.includes(memory))
      Object.assign(allocated, { memories: [], exposed: new WeakRef(memory) });
    this.byMemory.set(memory, storage);
    return memory;
  }

  /** Makes sure that the memory is never destroyed, since it is in a command buffer that the user may submit at any time. */
  leaveToCollector(storage: Storage): void {
    Object.assign(this.recordOf(storage), { memories: [], exposed: undefined });
  }

  /** A storage over the user's own memory. The same memory always gives the same storage, so that overlaps are seen. */
  borrow(call: string, memory: Memory, bytes: number): Storage {
    let storage = this.byMemory.get(memory);
    if (!storage) this.byMemory.set(memory, (storage = this.create(call, bytes, bytes, memory)));
    return storage;
  }

  free(storage: Storage): void {
    const allocated = this.recordOf(storage);
    this.uncount(allocated);
    storage.freed = true;
    if (storage.pins > 0 && !this.runtime.destroyed) this.count(storage);
    else this.destroyMemory(allocated, allocated.exposed?.deref(), storage.lastList);
  }

  unpin(storage: Storage): void {
    if (--storage.pins === 0 && storage.freed && !this.runtime.destroyed) this.free(storage);
  }

  /** Takes scratch from the pool, or allocates it. Its contents are arbitrary, and `release` gives it back. */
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
    storage.isPooled = true;
    // Once memory runs out, idle scratch is only in the way, and that includes all of the call that failed.
    void firstError(storage.allocation).then((error) => {
      if (error) this.trim(0);
    });
    return storage;
  }

  release(storage: Storage): void {
    this.uncount(this.recordOf(storage));
    this.cache.set(storage, storage, storage.bytes);
  }

  trim(maxBytes = this.cacheBytes): void {
    this.cache.trim(maxBytes, MAX_CACHED_BUFFERS, (storage) => {
      this.free(storage);
    });
  }

  destroy(): void {
    this.trim(0);
    for (const allocated of this.live) {
      this.uncount(allocated);
      this.destroyMemory(allocated, allocated.exposed?.deref());
    }
  }

  /** Storage over `memory`, or else over new memory: one buffer if that can hold it, or one for each page. */
  private create(call: string, bytes: number, usedBytes: number, memory?: Memory, cached = false): Storage {
    const { runtime } = this;
    const { backend, limits } = runtime;
    const verdicts: Verdict[] = [];
    const allocate = (size: number): Memory => {
      const made = backend.allocate(size, cached, titleOf(call, runtime.label));
      verdicts.push(made.verdict);
      return made.memory;
    };
    const storageOver = (first: Memory): Storage =>
      new Storage(runtime, first, bytes, usedBytes, runtime.failures.checksOf(call, firstFailure(verdicts)));
    if (bytes <= this.maxBytes) return storageOver(memory ?? allocate(bytes));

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
    const whole = storageOver(buffer ?? pages[0].memory);
    for (const page of pages) page.whole = whole;
    return Object.assign(whole, { pages, isSplit: !buffer });
  }

  private recordOf(storage: Storage): AllocationRecord {
    if (!storage.allocated) {
      const memories = storage.spans().map(({ memory }) => memory);
      storage.allocated = { bytes: storage.bytes, memories };
      if (!this.runtime.shared) this.collected.register(storage, storage.allocated);
    }
    return storage.allocated;
  }

  private destroyMemory(allocated: AllocationRecord, exposed?: Memory, lastList?: number): void {
    const memories = exposed ? [exposed] : allocated.memories;
    if (memories.length > 0) this.runtime.queue.free(memories, allocated.bytes, lastList);
    Object.assign(allocated, { memories: [], exposed: undefined });
  }

  private count(storage: Storage): Storage {
    // A shared runtime is never destroyed and has no stats, so it keeps no list.
    if (!this.runtime.shared) this.live.add(this.recordOf(storage));
    this.liveBytes += storage.bytes;
    this.peakBytes = Math.max(this.peakBytes, this.liveBytes);
    return storage;
  }

  private uncount(allocated: AllocationRecord): void {
    if (this.live.delete(allocated)) this.liveBytes -= allocated.bytes;
  }
}

export const isUsable = ({ allocation, checks }: Storage): boolean =>
  !allocation.some(({ error }) => error) && !checks.some(({ error }) => error);
