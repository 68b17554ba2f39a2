import { HostBackend } from './backend/host/host-backend.js';
import { Runtime } from './runtime/runtime.js';
import type { DataOf, ElementType } from './types/element-type.js';
import type { DataInput } from './types/host-data.js';
import { BaseVector, createStorage } from './vector.js';

/** The typed array that reading gives or, for types that are read as objects, the stored bytes. */
type StoredData<T extends ElementType> =
  DataOf<T> extends ArrayBufferView ? DataOf<T> : Uint8Array<ArrayBuffer>;

/** Elements in the host's memory. */
export class HostVector<T extends ElementType = ElementType> extends BaseVector<T> {
  /** A live view of the memory as it is stored, so a `vec3` has its padding. `resize` leaves it behind. */
  get data(): StoredData<T> {
    this.checkUsable('data');
    const array = this.type.traits.flat?.array ?? Uint8Array;
    return new array(
      this.storage.memory as ArrayBuffer,
      0,
      this.storage.usedBytes / array.BYTES_PER_ELEMENT,
    ) as StoredData<T>;
  }
}

let host: Runtime | undefined;

/** A vector in host memory, holding `length` zeros or a copy of `data`. `copy` moves it to and from a device. */
export function hostVector<T extends ElementType>(
  type: T,
  lengthOrData: number | DataInput<T>,
): HostVector<T> {
  if (!host) {
    const backend = new HostBackend();
    host = new Runtime(backend, 'serial', backend.limits, 0);
  }
  return new HostVector(type, ...createStorage('hostVector', host, type, lengthOrData));
}
