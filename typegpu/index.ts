export { type WrappableBuffer, wrapBuffer } from './buffer.js';
export { toFunctor, type ToFunctorOptions } from './functor.js';
export { type ElementTypeOf, toElementType } from './schema.js';
