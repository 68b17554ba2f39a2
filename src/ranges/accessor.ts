import type { Storage } from '../runtime/storage.js';
import type { Access, Source, Width } from '../codegen/source.js';

/** A WGSL function that loads, stores or updates words of `storage`, however the launch has bound it. */
export function accessor(storage: Storage, access: Access, width: Width): Source {
  return {
    parts: () => [access, width, storage],
    emit: (out) => storage.route?.accessor(out, access, width) ?? out.accessor(storage, access, width),
  };
}
