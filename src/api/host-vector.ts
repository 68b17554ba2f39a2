import { HostBackend } from '../backend/host/host-backend.js';
import { TRANSFERS } from '../call/transfers.js';
import { Runtime } from '../runtime/runtime.js';
import type { ElementType } from '../types/element-type.js';
import type { DataInput } from '../types/host-data.js';
import { createStorage, Vector } from './vector.js';

/** The most idle scratch and tables to keep. There is no context to destroy, so this may stay for the life of the program. */
const CACHE_BYTES = 64 * 2 ** 20;

let host: Runtime | undefined;

/**
 * A vector in host memory, holding `length` zeros or a copy of `data`. Algorithms on it run on this thread, and have
 * finished when they return. `copy` moves it to and from a device.
 *
 * @example
 * const x = hostVector(f32, [3, 1, 2]);
 * sort(x);
 * x.data; // => [1, 2, 3]
 */
export function hostVector<T extends ElementType>(type: T, lengthOrData: number | DataInput<T>): Vector<T> {
  if (!host) {
    const backend = new HostBackend();
    host = new Runtime(backend, 'serial', backend.limits, CACHE_BYTES, { shared: true });
    host.transfers = TRANSFERS;
  }
  return new Vector(type, ...createStorage('hostVector', host, type, lengthOrData));
}
