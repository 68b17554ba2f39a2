import {
  array,
  atomics,
  type Capture,
  type Complex,
  complex,
  conjugate,
  type Context,
  copy,
  counting,
  f32,
  type F32,
  f64,
  type F64,
  field,
  functor,
  i32,
  literal,
  magnitude,
  map,
  mapOutput,
  mat2x3,
  mat4x4,
  phase,
  polar,
  type Range,
  type Scalar,
  struct,
  transform,
  transformReduce,
  u32,
  type Vec,
  wgslLibrary,
  zip,
} from 'impulse-gpu';
import { expectError, expectType } from 'tsd';

declare const gpu: Context;
const x = gpu.vector(f32, 8);
const n = gpu.vector(u32, 8);
const z = gpu.vector(complex(f32), 8);
const wide = gpu.vector(complex(f64), 8);

// Matrices hold floats, and their shape is part of their type.
const frames = gpu.vector(mat2x3(f32), 8);
mat4x4(f32)(new Float32Array(16));
expectError(mat4x4(f32)(1));
expectError(mat4x4(u32));
expectError(mat4x4(f64));
expectError(copy(frames, gpu.vector(mat4x4(f32), 8)));
expectType<Range<Vec<F32, 3>, true, true>>(field(frames, 1));

// So are an array's item type and length.
const rows = gpu.vector(array(f64, 3), 8);
expectType<Range<F64, true, true>>(field(rows, 2));
expectType<Promise<{ id: number }[][]>>(gpu.vector(array(struct({ id: u32 }), 2), 1).read());
expectError(array(f32, 3)(['1', '2', '3']));
expectError(array(3, f32));
expectError(copy(rows, gpu.vector(array(f64, 4), 8)));
expectError(transform(rows, x, functor({ row: array(f32, 3) }, f32)`row[0]`));

// A literal is made of a typed value, and a library of text.
const library = wgslLibrary('const a = 1;', { label: 'a.wgsl' });
void functor({ v: u32 }, u32)`v * ${literal(u32(16))} * ${library.with({ a: u32(2) }).get('a')}`;
expectError(literal(16));
expectError(literal(gpu.scalar(u32)));
expectError(wgslLibrary(['const a = 1;']));
expectError(library.with({ a: 2 }));
expectError(functor({ v: u32 }, u32)`${library}`);

// Floats have only the arithmetic atomics.
expectType<Capture>(atomics(x).add);
expectType<Capture>(atomics(field(z, 're')).max);
expectType<Capture>(atomics(gpu.vector(i32, 1)).compareExchange);
expectError(atomics(x).compareExchange);
expectError(atomics(x).xor);
expectError(atomics(gpu.vector(f64, 1)));
expectError(atomics(counting(u32, 8)));

// The complex built-ins keep the precision, and take nothing else.
expectType<Range<F32, true, false>>(map(z, magnitude));
expectType<Range<F64, true, false>>(map(wide, phase));
expectType<Range<Complex<F64>, true, false>>(map(wide, conjugate));
expectType<Range<Complex<F32>, true, false>>(map(zip(x, x), polar));
expectType<Range<Complex<F32>, false, true>>(mapOutput(x, magnitude));
expectType<Scalar<F32>>(transformReduce(z, magnitude));
transform(z, x, magnitude);
transform(z, z, conjugate);
transform(zip(x, x), z, polar);
expectError(map(x, magnitude));
expectError(map(x, conjugate));
expectError(map(zip(n, n), polar));
expectError(mapOutput(n, phase));
expectError(transform(z, z, magnitude));
expectError(transform(wide, x, phase));
