import {
  argsort,
  asStrided,
  complex,
  type Context,
  counting,
  discard,
  drop,
  f32,
  type F32,
  field,
  fill,
  functor,
  histogram,
  i32,
  type I32,
  mapInputOutput,
  maximum,
  negate,
  randomNormal,
  randomUniform,
  type Range,
  reduce,
  reduceAxis,
  runLengthEncode,
  type Scalar,
  segmentedInclusiveScan,
  segmentedReduce,
  segmentedSort,
  segmentedSortByKey,
  shuffled,
  sort,
  struct,
  tabulateOutput,
  topK,
  topKByKey,
  transpose,
  u32,
  type U32,
  type Vec,
  vec2,
  vec3,
  zip,
} from 'impulse-gpu';
import { expectError, expectType } from 'tsd';

declare const gpu: Context;
const x = gpu.vector(f32, 8);
const n = gpu.vector(u32, 8);
const particles = gpu.vector(struct({ id: u32, position: vec3(f32) }), 8);

// A field has its member's type and its range's access, and only real names are taken.
expectType<Range<Vec<F32, 3>, true, true>>(field(particles, 'position'));
expectType<Range<F32, true, true>>(field(field(particles, 'position'), 'z'));
expectType<Range<F32, true, true>>(field(gpu.vector(complex(f32), 1), 'im'));
expectType<Range<U32, true, false>>(field(zip(x, counting(u32, 8)), 1));
expectError(field(particles, 'mass'));
expectError(field(gpu.vector(vec2(f32), 1), 'z'));
expectError(field(zip(x, n), 2));
expectError(field(x, 'x'));

// Views keep or restrict access.
expectType<Range<F32, true, true>>(drop(x, reduce(n)));
expectError(drop(x, reduce(x)));
expectType<Range<U32, true, false>>(asStrided(shuffled(8), { shape: [2, 2], strides: [1, 4] }));
expectType<Range<F32, false, true>>(tabulateOutput(f32, 8, functor({ i: u32, v: f32 })`_ = v;`));
expectError(tabulateOutput(f32, 8, functor({ v: f32 })`_ = v;`));
const toFloat = functor({ v: u32 }, f32)`f32(v)`;
expectType<Range<F32, true, true>>(mapInputOutput(n, toFloat, functor({ v: f32 }, u32)`u32(v)`));
expectType<Range<F32, true, true>>(mapInputOutput(x, negate, negate));
expectError(mapInputOutput(n, toFloat, toFloat));
expectType<Range<I32, true, false>>(randomUniform(i32, 8, { lower: -1, upper: 2, seed: 1n }));
expectError(fill(randomNormal(f32, 8), 0));
expectError(randomNormal(u32, 8));

// Bins are given one way or the other, in the samples' type.
histogram(x, n, { lower: 0, upper: reduce(x, { op: maximum }) });
histogram(x, n, { edges: x });
expectError(histogram(x, n, { lower: 0 }));
expectError(histogram(x, n, { lower: 0, upper: 1, edges: x }));
expectError(histogram(x, n, { edges: n }));
expectError(histogram(x, x, { lower: 0, upper: 1 }));

// Counts are Scalars, and indices and offsets are u32.
expectType<Scalar<U32>>(topK(x, x, { smallest: true }));
expectType<Scalar<U32>>(topKByKey(x, counting(u32, 8), discard(f32, 2), n));
expectType<Scalar<U32>>(runLengthEncode(x, x, n));
expectError(topK(x, n));
argsort(randomNormal(f32, 8), n, { descending: true });
expectError(argsort(x, x));
sort(n, { bits: [0, 8] });
expectError(sort(n, { bits: 8 }));
segmentedReduce(x, counting(u32, 3, { step: 4 }), x, { op: maximum, init: 0 });
segmentedSortByKey(x, particles, n);
expectError(segmentedInclusiveScan(x, x, x));
expectError(segmentedSort(counting(u32, 8), n));
segmentedSort(x, gpu.vector(i32, 3));

// Work along an axis keeps the element type.
reduceAxis(x, x, { shape: [2, 4], axis: 0, op: maximum, init: 0 });
expectError(reduceAxis(x, n, { shape: [2, 4] }));
sort(x, { shape: [2, 4], axis: -2 });
expectError(sort(x, { shape: 8 }));
transpose(particles, particles, { shape: [2, 4] });
expectError(transpose(x, n, { shape: [2, 4] }));
expectError(transpose(x, x));
