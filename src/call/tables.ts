import type { Call } from './call.js';
import { Stored } from '../ranges/stored.js';
import { isUsable } from '../runtime/allocator.js';
import type { ElementType } from '../types/element-type.js';

/** Constant elements, made on first use and shared by every call that asks with the same key. They last for the call. */
export function cachedTable<T extends ElementType>(
  call: Call,
  type: T,
  key: string,
  make: () => ArrayBufferView,
): Stored<T> {
  const { allocator, queue } = call.runtime;
  let storage = allocator.cache.get(key);
  if (!storage || !isUsable(storage)) {
    if (storage) allocator.free(storage);
    const { buffer, byteOffset, byteLength } = make();
    storage = allocator.allocateUncounted(call.name, byteLength, true);
    allocator.cache.set(key, storage, storage.bytes);
    queue.upload(call.name, storage, 0, new Uint8Array(buffer, byteOffset, byteLength));
  }
  call.tables.push(storage);
  call.bytes += storage.bytes;
  return new Stored(type, storage.usedBytes / type.bytes, storage);
}
