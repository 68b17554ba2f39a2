import type { Memory } from '../backend/backend.js';
import { ImpulseError } from '../errors.js';
import { Lru } from '../lru.js';
import { roundUp } from '../math.js';
import { checksOf } from './check.js';
import type { Runtime } from './runtime.js';
import { Storage } from './storage.js';

const MAX_CACHED_BUFFERS = 256;

/** Hands out and counts a context's memory. Idle scratch and constant tables share one cache, bounded in bytes. */
export class Allocator {
  liveBytes = 0;
  peakBytes = 0;
  allocations = 0;
  /** The largest allocation that a kernel can bind. */
  readonly maxBytes: number;
  private readonly live = new Set<Storage>();
  /** Scratch is keyed by itself, and a table by its description. */
  private readonly cache = new Lru<Storage | string, Storage>();
  private readonly byMemory = new WeakMap<Memory, Storage>();

  constructor(
    private readonly runtime: Runtime,
    private readonly cacheBytes: number,
  ) {
    const { maxBufferSize, maxStorageBufferBindingSize } = runtime.limits;
    this.maxBytes = Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 16) * 16;
  }

  get cachedBytes(): number {
    return this.cache.weight;
  }

  /** Zeroed memory that lives until `free`. */
  allocate(call: string, bytes: number): Storage {
    return this.count(this.allocateUncounted(call, bytes));
  }

  /** Zeroed memory that the garbage collector frees: for a few bytes that nobody should have to destroy. */
  allocateUncounted(call: string, usedBytes: number): Storage {
    this.checkSize(call, usedBytes);
    // Whole vec4s, and never none: an empty buffer cannot be bound.
    const bytes = Math.max(roundUp(usedBytes, 16), 16);
    const { memory, verdict } = this.runtime.backend.allocate(bytes);
    const storage = new Storage(this.runtime, memory, bytes, usedBytes, checksOf(call, verdict));
    storage.serial = this.allocations++;
    this.byMemory.set(memory, storage);
    return storage;
  }

  /** Someone else's memory. The same memory always gives the same storage, so that overlaps are seen. */
  borrow(call: string, memory: Memory, bytes: number): Storage {
    this.checkSize(call, bytes);
    let storage = this.byMemory.get(memory);
    if (!storage) this.byMemory.set(memory, (storage = new Storage(this.runtime, memory, bytes, bytes, [])));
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
    let best: Storage | undefined;
    for (const idle of this.cache.keys()) {
      if (typeof idle === 'string' || idle.bytes < bytes || idle.bytes > Math.max(2 * bytes, 256)) continue;
      if (isUsable(idle) && idle.bytes < (best?.bytes ?? Infinity)) best = idle;
    }
    if (!best) return this.allocate(call, bytes);
    this.cache.delete(best);
    return this.count(best);
  }

  release(storage: Storage): void {
    this.uncount(storage);
    this.cache.set(storage, storage, storage.bytes);
  }

  /** Constant data, made on first use. It stays valid until the next `trim`. */
  table(call: string, key: string, make: () => ArrayBufferView): Storage {
    let storage = this.cache.get(key);
    if (!storage || !isUsable(storage)) {
      if (storage) this.free(storage);
      const { buffer, byteOffset, byteLength } = make();
      storage = this.allocateUncounted(call, byteLength);
      this.cache.set(key, storage, storage.bytes);
      this.runtime.queue.upload(call, storage, 0, new Uint8Array(buffer, byteOffset, byteLength));
    }
    return storage;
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

  checkSize(call: string, bytes: number): void {
    if (bytes <= this.maxBytes) return;
    const { maxBufferSize, maxStorageBufferBindingSize } = this.runtime.limits;
    const limit =
      maxBufferSize < maxStorageBufferBindingSize ? 'maxBufferSize' : 'maxStorageBufferBindingSize';
    const problem = `${bytes} bytes are needed in one buffer, but ${limit} allows ${this.maxBytes}; split the data.`;
    throw new ImpulseError('limit-exceeded', call, problem);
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

const isUsable = ({ allocation, checks }: Storage): boolean =>
  !allocation.some(({ error }) => error) && !checks.some(({ error }) => error);
