import type { Storage } from '../runtime/storage.js';
import type { Access, Source, Width } from '../codegen/source.js';

/** A function on the words of `storage`, wherever a launch finds them. */
export function accessor(storage: Storage, access: Access, width: Width): Source {
  return {
    parts: () => [access, width, storage],
    emit: (out) => storage.route?.accessor(out, access, width) ?? out.accessor(storage, access, width),
  };
}
