/**
 * TypeGPU's buffers as vectors, its schemas as element types and its functions as functors.
 *
 * @module impulse-gpu/typegpu
 */
export { type WrappableBuffer, wrapBuffer } from './buffer.js';
export { toFunctor, type ToFunctorOptions } from './functor.js';
export { type ElementTypeOf, toElementType } from './schema.js';
