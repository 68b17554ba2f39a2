import {
  bool,
  complex,
  type Complex,
  type Context,
  convert,
  copy,
  f16,
  f64,
  type F64,
  u64,
  copyIf,
  counting,
  discard,
  f32,
  type F32,
  fill,
  type Functor,
  functor,
  greater,
  inclusiveScan,
  less,
  map,
  mapOutput,
  negate,
  plus,
  type Range,
  reduce,
  type Scalar,
  slice,
  sort,
  sortByKey,
  type SpreadVector,
  struct,
  take,
  transform,
  u32,
  type U32,
  vec2,
  vec3,
  type Vector,
  writer,
  zip,
} from 'impulse-gpu';
import {
  dct,
  fft,
  fftconvolve,
  type FftPlan,
  fftPlan,
  irfft,
  rfft,
  type SpreadFftPlan,
  spreadFftPlan,
} from 'impulse-gpu/fft';
import { expectAssignable, expectError, expectNotAssignable, expectType } from 'tsd';

declare const gpu: Context;
const x = gpu.vector(f32, 8);
const n = gpu.vector(u32, [1, 2]);
const z = gpu.vector(complex(f32), 8);
const half = functor({ v: f32 }, f32)`v / 2`;
const scale = functor({ v: f32, by: u32 }, f32)`v * f32(by)`;
const positive = functor({ v: f32 }, bool)`v > 0`;

// Types are inferred.
expectType<Functor<[F32], F32>>(half);
expectType<Float32Array<ArrayBuffer>>(await x.read());
expectType<boolean[]>(await gpu.vector(bool, 1).read());
expectType<{ id: number; at: [number, number, number] }[]>(
  await gpu.vector(struct({ id: u32, at: vec3(f32) }), 1).read(),
);
expectType<Scalar<F32>>(reduce(map(zip(x, n), scale)));
expectType<number>(await reduce(map(zip(x, x), plus)));
expectType<boolean>(await reduce(map(zip(x, x), less)));
expectType<{ re: number; im: number }>(await reduce(z));
expectType<[number, number]>(await reduce(zip(x, n)));
expectType<Scalar<U32>>(copyIf(n, n, positive, { stencil: x }));
expectType<Range<F32, true, true>>(slice(x, 1));
expectType<Range<F32, true, false>>(take(map(x, negate), reduce(n)));
expectType<Range<U32, false, true>>(mapOutput(x, functor({ v: u32 }, f32)`f32(v)`));
expectType<Vector<Complex<F32>>>(rfft(x));
expectType<Vector<F32>>(irfft(z));
transform(zip(x, x), zip(x, x), functor({ a: f32, b: f32 }, vec2(f32))`vec2f(b, a)`);
sortByKey(x, zip(n, z), { compare: greater });
transform(x, zip(x, n), functor({ v: f32 }, struct({ a: f32, b: u32 }))`…`);
expectType<Vector<Complex<F64>>>(fft(gpu.vector(f64, 8)));
expectType<Vector<Complex<F64>>>(rfft(x, { precision: 'df64' }));
expectType<Vector<F64>>(fftconvolve(x, x, { precision: 'df64' }));
expectError(fft(x, { precision: 'f16' }));
expectType<Vector<F32>>(dct(gpu.vector(f16, 8), { type: 3 }));
expectType<Vector<Complex<F32>>>(fftconvolve(x, z));
expectType<bigint>(await reduce(map(n, convert(u32, u64))));
fftPlan(gpu, { kind: 'c2c', shape: [8] }).execute(gpu.vector(complex(f16), 8), zip(x, x));

// Wrong element types.
expectError(transform(n, x, half));
expectError(transform(x, n, half));
expectError(transform(zip(x, x), x, scale));
expectError(transform(x, n, negate));
expectError(transform(zip(x, n), x, plus));
expectError(copy(x, n));
expectError(inclusiveScan(x, n));
expectError(copyIf(x, x, half));
expectError(copyIf(n, n, positive));
expectError(reduce(x, { op: less }));
expectError(reduce(x, { init: u32(0) }));
expectError(fill(x, true));
expectError(take(x, reduce(x)));
expectError(gpu.vector(bool, [1]));
expectError(map(n, half));
expectError(rfft(z));
expectError(fft(x, { out: x }));

// Wrong arity.
expectError(transform(x, x, scale));
expectError(transform(zip(x, x), x, half));
expectError(transform(zip(x, n, n), x, scale));
expectError(transform(x, x, plus));
expectError(reduce(x, { op: half }));
expectError(sort(x, { compare: positive }));

// Writes to read-only ranges, and reads of write-only ones.
expectError(fill(counting(f32, 8), 1));
expectError(transform(x, map(x, half), half));
expectError(sort(slice(map(x, half), 1)));
expectError(sortByKey(x, zip(n, counting(u32, 8))));
expectError(writer(map(x, half)));
expectError(reduce(discard(f32, 8)));
expectError(sort(mapOutput(x, half)));

// Only typed things interpolate.
expectError(functor({ v: f32 }, f32)`v * ${2}`);
expectError(functor({ v: f32 }, f32)`v * ${'2'}`);

// A plan's ranges follow its kind and its callbacks.
const power = functor({ z: complex(f32), i: u32 }, f32)`dot(z, z)`;
const fused = fftPlan(gpu, {
  kind: 'r2c',
  shape: [8],
  load: functor({ v: u32, i: u32 }, f32)`f32(v)`,
  store: power,
});
fused.execute(n, x);
expectError(fused.execute(x, x));
expectError(fused.execute(n, z));
expectError(fftPlan(gpu, { kind: 'c2c', shape: [8] }).execute(x, z));
expectError(fftPlan(gpu, { kind: 'c2r', shape: [8] }).execute(z, map(x, half)));
expectError(fftPlan(gpu, { kind: 'c2c', shape: [8], load: half }));
expectError(fftPlan(gpu, { kind: 'c2r', shape: [8], store: power }));

// A bare annotation takes any plan, and can run it.
const plain = fftPlan(gpu, { kind: 'c2c', shape: [8] });
const plans: FftPlan[] = [fused, plain];
plans[0].execute(n, x);
plans[1].execute(z, z);
expectError(plans[1].execute(z, map(x, half)));
expectAssignable<FftPlan<'r2c'>>(fused);
expectAssignable<FftPlan<'c2c', undefined, undefined>>(plain);
expectNotAssignable<FftPlan<'r2c', undefined, undefined>>(fused);
expectNotAssignable<FftPlan<'r2c'>>(plain);

const spread = spreadFftPlan(gpu, { kind: 'r2c', shape: [8] });
const spreadPower = spreadFftPlan(gpu, { kind: 'r2c', shape: [8], store: () => power });
expectType<SpreadVector<Complex<F64>>>(await spread.execute(spread.spread(f64)));
expectType<SpreadVector<F32>>(await spreadPower.execute(spread.spread(f32)));
expectAssignable<SpreadFftPlan[]>([spread, spreadPower]);
