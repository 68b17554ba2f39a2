import { runCall } from '../call/call.js';
import { copyElements } from '../call/transfers.js';
import { checkInteger } from '../core/arguments.js';
import { ImpulseError } from '../core/errors.js';
import { roundUp } from '../core/math.js';
import { bindingLimit } from '../runtime/limits.js';
import { checkRange, type Range } from '../ranges/range.js';
import { Stored } from '../ranges/stored.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import { type ArrayClass, checkType, type DataOf, type ElementType } from '../types/element-type.js';
import { type DataInput, fromBytes, toBytes } from '../types/host-data.js';

/** The type of `data`. It is the typed array that reading gives, except that 16-bit floats appear as bits and objects as bytes. */
type StoredData<T extends ElementType> =
  DataOf<T> extends ArrayBufferView
    ? T['name'] extends `${string}f16${string}`
      ? Uint16Array<ArrayBuffer>
      : DataOf<T>
    : Uint8Array<ArrayBuffer>;

/**
 * Elements in the memory of a device, which has a `buffer`, or of the host, which has `data`. Its operations take effect
 * in order with queued algorithms.
 *
 * @example
 * const x = gpu.vector(f32, 3);
 * x.write([4, 5], 1);
 * await x.read(); // => [0, 4, 5]
 */
export class Vector<T extends ElementType = ElementType> extends Stored<T> implements Disposable {
  /** @internal Set by the call that makes the vector, if its result is an array of several axes. */
  axisLengths?: readonly number[];
  private destroyed = false;

  /** @internal */
  constructor(
    type: T,
    length: number,
    storage: Storage,
    /** Whether the memory is its own, another vector's, or a buffer that was passed to `gpu.wrap`. */
    private readonly ownership: 'own' | 'shared' | 'wrapped' = 'own',
  ) {
    super(type, length, storage);
    if (ownership === 'wrapped') storage.wrappers++;
    storage.runtime.scopes.track(this);
  }

  override get [Symbol.toStringTag](): string {
    return `a vector of ${this.type.name}`;
  }

  /**
   * The row-major shape of the result that the vector was made for, such as that of an FFT, or else `[length]`. It is
   * for your information: no call takes it as a default.
   */
  get shape(): readonly number[] {
    return [...(this.axisLengths ?? [this.length])];
  }

  /** The raw buffer, which may be longer than the elements. Getting it submits the work queued so far. */
  get buffer(): GPUBuffer {
    this.checkUsable('buffer');
    if (this.storage.runtime.onHost)
      throw new ImpulseError(
        'unsupported',
        'buffer',
        'a vector on the host has no GPUBuffer; use data, or copy it to a device.',
      );
    checkWhole('buffer', this.storage);
    this.storage.runtime.queue.flush();
    return this.storage.runtime.allocator.expose(this.storage) as GPUBuffer;
  }

  /**
   * A live view of host memory as it is stored, so a `vec3` has its padding. Calls on the host have finished when they
   * return, and this throws if one that it depends on failed. `resize` leaves the view behind.
   */
  get data(): StoredData<T> {
    this.checkUsable('data');
    if (!this.storage.runtime.onHost)
      throw new ImpulseError(
        'unsupported',
        'data',
        'the vector is on a device; use await read(), or copy it to a hostVector.',
      );
    checkWhole('data', this.storage);
    const { buffer, length } = this.storage.hostBytes();
    const { flat } = this.type.traits;
    const isHalf = flat && flat.array.BYTES_PER_ELEMENT > (flat.scalar ?? this.type).bytes;
    const array: ArrayClass = isHalf ? Uint16Array : (flat?.array ?? Uint8Array);
    return new array(buffer, 0, length / array.BYTES_PER_ELEMENT) as StoredData<T>;
  }

  /** The same memory as elements of another type, as many as fit. It lasts until this vector is destroyed or resized. */
  as<U extends ElementType>(type: U): Vector<U> {
    this.checkUsable('as');
    checkType('as', 'the type', type);
    return new Vector(type, Math.floor((this.length * this.type.bytes) / type.bytes), this.storage, 'shared');
  }

  /** Elements `start` up to `end`, once the work queued before has run. Rejects if any that they depend on failed. */
  override async read(start?: number, end?: number): Promise<DataOf<T>> {
    return fromBytes(this.type, await this.download('read', start, end));
  }

  /** As `read`, but the bytes as stored, padding included. */
  async readBytes(start?: number, end?: number): Promise<Uint8Array<ArrayBuffer>> {
    return new Uint8Array(await this.download('readBytes', start, end));
  }

  /** Replaces elements from `start` on. `data` may be reused as soon as this returns. */
  write(data: DataInput<T>, start = 0): void {
    this.checkUsable('write');
    checkInteger('write', 'start', start, 0, this.length);
    const bytes = toBytes('write', this.type, data);
    const count = bytes.length / this.type.bytes;
    if (start + count > this.length) {
      const problem = `${count} elements from ${start} on do not fit a vector of ${this.length}; resize it first.`;
      throw new ImpulseError('length-mismatch', 'write', problem);
    }
    this.storage.runtime.queue.write('write', this.storage, start * this.type.bytes, bytes);
  }

  /** Keeps the elements that fit and adds zeros. The memory moves, and views of the old length must be made again. */
  resize(length: number): void {
    this.checkUsable('resize');
    this.storage.runtime.checkNotIntercepted('resize');
    checkInteger('resize', 'length', length);
    if (length === this.length) return;
    if (this.ownership !== 'own') {
      throw new ImpulseError(
        'unsupported',
        'resize',
        'the vector does not own its memory; copy it to a vector of its own.',
      );
    }
    const from = this.storage;
    const { allocator, queue } = from.runtime;
    const to = allocator.allocate('resize', length * this.type.bytes);
    const bytes = Math.min(from.usedBytes, to.usedBytes);
    const copied = roundUp(bytes, 4);
    for (const source of bytes > 0 ? from.spans(0, copied) : []) {
      for (const { memory, offset, bytes, skipped } of to.spans(source.skipped, source.bytes)) {
        const places = {
          from: source.memory,
          fromOffset: source.offset + skipped,
          to: memory,
          toOffset: offset,
        };
        queue.push('resize', { kind: 'copy', ...places, bytes }, { reads: [from], writes: [to] });
      }
    }
    // Whole words are copied, and the rest of the last one may hold elements from before an earlier shrink.
    queue.write('resize', to, bytes, new Uint8Array(Math.min(copied, to.usedBytes) - bytes));
    allocator.free(from);
    Object.assign(this, { storage: to, length, axisLengths: undefined });
    queue.submitIfFull();
  }

  /** Frees the memory, after the work already queued. A wrapped buffer is left alone. */
  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    const { storage, ownership } = this;
    const { allocator, queue } = storage.runtime;
    if (ownership === 'own' && !storage.freed) allocator.free(storage);
    // The buffer's owner may now rewrite it unseen, so what went wrong with it must not meet the next wrapper.
    if (ownership === 'wrapped' && --storage.wrappers === 0 && storage.isBorrowed) storage.checks = [];
    queue.submitIfFull();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal */
  override checkUsable(call: string): void {
    this.storage.runtime.checkAlive(call);
    if (!this.destroyed && !this.storage.freed) return;
    const problem = `the vector of ${this.length} ${this.type.name} was destroyed; keep it until its last use, or return it from its scope.`;
    throw new ImpulseError('destroyed', call, problem);
  }

  private download(call: string, start = 0, end = this.length): Promise<ArrayBuffer> {
    this.checkUsable(call);
    checkInteger(call, 'end', end, 0, this.length);
    checkInteger(call, 'start', start, 0, end);
    const { bytes } = this.type;
    return this.storage.runtime.queue.read(call, this.storage, start * bytes, (end - start) * bytes);
  }
}

function checkWhole(call: string, { isSplit, usedBytes, runtime }: Storage): void {
  if (!isSplit) return;
  const problem = `the vector's ${usedBytes} bytes are in several buffers, as ${bindingLimit(runtime.limits)}; copy a slice to a smaller vector.`;
  throw new ImpulseError('limit-exceeded', call, problem);
}

/** @internal A new vector with the elements of `range`. */
export function storedCopy(runtime: Runtime, range: Range): Vector {
  checkRange('vector', 'the range', range, 'read');
  const copy = new Vector(range.type, ...createStorage('vector', runtime, range.type, range.length));
  try {
    runCall('vector', { reads: { range }, on: runtime.context }, (call) => {
      copyElements(call, range, copy.storage);
    });
  } catch (error) {
    copy.destroy();
    throw error;
  }
  return copy;
}

/** @internal The length and storage of a new vector, from a length or from data. */
export function createStorage(
  call: string,
  runtime: Runtime,
  type: ElementType,
  contents: unknown,
): [number, Storage] {
  runtime.checkAlive(call);
  checkType(call, 'the type', type);
  if (typeof contents === 'number') {
    return [contents, runtime.allocator.allocate(call, checkInteger(call, 'length', contents) * type.bytes)];
  }
  const bytes = toBytes(call, type, contents);
  const storage = runtime.allocator.allocate(call, bytes.length);
  runtime.queue.upload(call, storage, 0, bytes);
  return [bytes.length / type.bytes, storage];
}
