/**
 * Contexts, vectors, element types, functors, ranges and algorithms.
 *
 * @module impulse-gpu
 */
export type { CallOptions, Context, Stats, VectorOptions } from './src/api/context.js';
export { type ContextOptions, createContext } from './src/api/create-context.js';
export type { AdapterInfo, Limits } from './src/backend/backend.js';
export { type ErrorCode, ImpulseError } from './src/core/errors.js';
export { hostVector } from './src/api/host-vector.js';
export { type Kernel, kernel, type KernelOptions, lengthOf } from './src/api/kernel.js';
export type { LongJobOptions, Progress } from './src/core/long-job.js';
export type { KernelShape } from './src/runtime/runtime.js';
export type { CallProfile, KernelProfile, ProfileReport } from './src/api/profile-report.js';
export type { Recording } from './src/api/recording.js';
export type { Operand, Scalar } from './src/ranges/scalar.js';
export { type LoadedTuning, loadTuning, saveTuning } from './src/tuning/saved.js';
export type { TuneOptions, TuningReport } from './src/tuning/search.js';
export type { Vector } from './src/api/vector.js';

export { array, type FixedArray } from './src/types/arrays.js';
export {
  type Mat,
  mat2x2,
  mat2x3,
  mat2x4,
  mat3x2,
  mat3x3,
  mat3x4,
  mat4x2,
  mat4x3,
  mat4x4,
  type MatrixScalar,
} from './src/types/matrices.js';
export { type Complex, complex } from './src/types/complex.js';
export type { CallableType, DataOf, ElementType, TypedValue, ValueOf } from './src/types/element-type.js';
export type { DataInput } from './src/types/host-data.js';
export { type Bool, bool, type F32, f32, type I32, i32, type U32, u32 } from './src/types/scalars.js';
export { type BF16, bf16, type F16, f16 } from './src/types/half-floats.js';
export type { F64, FloatType, I64, NumberType, U64 } from './src/types/number-types.js';
export { type I8, i8, type I16, i16, type U8, u8, type U16, u16 } from './src/types/packed-integers.js';
export { f64, i64, u64 } from './src/functors/wide/types.js';
export { type Struct, struct } from './src/types/struct.js';
export { type Tuple, tuple } from './src/types/tuple.js';
export { type Vec, vec2, vec3, vec4 } from './src/types/vectors.js';

export {
  absolute,
  type BinaryOperator,
  bitAnd,
  bitNot,
  bitOr,
  bitXor,
  divides,
  identity,
  logicalAnd,
  logicalNot,
  logicalOr,
  maximum,
  minimum,
  minus,
  modulus,
  multiplies,
  negate,
  plus,
  shiftLeft,
  shiftRight,
  square,
  squareRoot,
  type UnaryOperator,
} from './src/functors/arithmetic.js';
export type { ResultFor } from './src/functors/bind.js';
export type { Functor, FunctorOf, GenericFunctor } from './src/functors/callable.js';
export { atomics } from './src/functors/atomics.js';
export { type Capture, writer } from './src/functors/capture.js';
export {
  type ComplexToComplex,
  type ComplexToReal,
  conjugate,
  magnitude,
  phase,
  polar,
  type RealsToComplex,
} from './src/functors/complex-functions.js';
export { type WgslLibrary, wgslLibrary, type WgslLibraryOptions } from './src/functors/library/library.js';
export { literal } from './src/functors/literal.js';
export {
  type Comparison,
  equalTo,
  greater,
  greaterEqual,
  less,
  lessEqual,
  notEqualTo,
} from './src/functors/comparisons.js';
export { convert } from './src/functors/convert.js';
export { notFn } from './src/functors/not-fn.js';
export { project1st, project2nd } from './src/functors/projections.js';
export { functor } from './src/functors/functor.js';
export { type Fragment, type Interpolation, wgsl } from './src/functors/template.js';

export type { Mutable, Range, Readable, Writable } from './src/ranges/range.js';
export { asStrided, type StridedLayout } from './iterators/as-strided.js';
export { constant, counting, type CountingOptions, discard, tabulateOutput } from './iterators/computed.js';
export { field, type FieldsOf } from './iterators/field.js';
export { map, mapInputOutput, mapOutput } from './iterators/map.js';
export { permute } from './iterators/permute.js';
export { philox } from './iterators/philox.js';
export {
  type NormalOptions,
  randomNormal,
  type RandomOptions,
  randomUniform,
  type UniformOptions,
} from './iterators/random.js';
export type { Seed, SeedOptions } from './iterators/seed.js';
export { shuffled } from './iterators/shuffled.js';
export { drop, slice, take } from './iterators/slice.js';
export { reversed, strided } from './iterators/strided.js';
export { type TextureOptions, wrapTexture } from './iterators/texture.js';
export { zip } from './iterators/zip.js';

export * from './primitives/index.js';
