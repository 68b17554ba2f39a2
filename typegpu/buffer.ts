import { d, isBuffer, isBufferBinding, type TgpuBuffer } from 'typegpu';
import type { Context } from '../src/api/context.js';
import { runtimeOf } from '../src/runtime/runtime.js';
import { ImpulseError, show } from '../src/core/errors.js';
import type { Vector } from '../src/api/vector.js';
import { type ElementTypeOf, plain, translateStored } from './schema.js';

/** A TypeGPU buffer, or a binding of one, as from `root.createMutable`. */
export type WrappableBuffer<S extends d.BaseData> = TgpuBuffer<S> | { readonly buffer: TgpuBuffer<S> };

type ElementOf<S> = S extends { type: 'array'; elementType: infer Element } ? Element : S;

/** TypeGPU's own tests throw on `undefined`. */
const isResource = (value: unknown): boolean => 'resourceType' in Object(value);

const CALL = 'wrapBuffer';

/**
 * A vector over a TypeGPU buffer with storage usage, on the same device. Nothing is copied, and the buffer stays
 * TypeGPU's to destroy. A buffer that does not hold an array is a vector of one element.
 *
 * @example
 * const keys = root.createBuffer(d.arrayOf(d.u32, 3), [3, 1, 2]).$usage('storage');
 * sort(wrapBuffer(gpu, keys));
 */
export function wrapBuffer<S extends d.BaseData>(
  gpu: Context,
  buffer: WrappableBuffer<S>,
): Vector<ElementTypeOf<ElementOf<S>>> {
  runtimeOf(CALL, 'the first argument', gpu).checkAlive(CALL);
  gpu.requireDevice(CALL);
  const owner: unknown = isResource(buffer) && isBufferBinding(buffer) ? buffer.buffer : buffer;
  if (!isResource(owner) || !isBuffer(owner)) {
    const problem = `the buffer is ${show(buffer)}; pass one from root.createBuffer, or give a GPUBuffer to gpu.wrap.`;
    throw new ImpulseError('invalid-argument', CALL, problem);
  }
  if (owner.destroyed) {
    throw new ImpulseError('destroyed', CALL, 'the buffer was destroyed; keep it until its last use.');
  }
  // Asking for the raw buffer creates it, after which its usage cannot change.
  if (!owner.usableAsStorage) {
    const problem = "the buffer has no storage usage; call .$usage('storage') on it before its first use.";
    throw new ImpulseError('invalid-argument', CALL, problem);
  }
  const schema = plain(owner.dataType);
  const [element, length] = d.isWgslArray(schema) ? [schema.elementType, schema.elementCount] : [schema, 1];
  const type = translateStored(CALL, "the buffer's element", element) as ElementTypeOf<ElementOf<S>>;
  return gpu.wrap(type, owner.buffer, { length });
}
