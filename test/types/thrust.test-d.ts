import {
  allOf,
  binarySearch,
  type Bool,
  bool,
  type Context,
  count,
  counting,
  countIf,
  discard,
  equal,
  equalRange,
  f32,
  type F32,
  functor,
  gather,
  gatherIf,
  generate,
  identity,
  innerProduct,
  less,
  lowerBound,
  maximum,
  merge,
  minElement,
  minmaxElement,
  minus,
  notFn,
  partitionCopy,
  project2nd,
  reduceByKey,
  removeIf,
  replace,
  reverse,
  type Scalar,
  scatter,
  sequence,
  setIntersectionByKey,
  setUnion,
  setUnionByKey,
  square,
  tabulate,
  take,
  transformExclusiveScan,
  transformIf,
  transformReduce,
  u32,
  type U32,
  unique,
  zip,
} from 'impulse-gpu';
import { expectError, expectType } from 'tsd';

declare const gpu: Context;
const x = gpu.vector(f32, 8);
const n = gpu.vector(u32, 8);
const flags = gpu.vector(bool, 8);
const positive = functor({ v: f32 }, bool)`v > 0`;
const odd = functor({ v: u32 }, bool)`v % 2u == 1u`;
const rounded = functor({ v: f32 }, u32)`u32(round(v))`;

// Positions, counts and answers are Scalars, and a pair is both two of them and a promise.
expectType<Scalar<U32>>(minElement(x));
expectType<Scalar<Bool>>(allOf(flags, identity));
expectType<[number, number]>(await minmaxElement(x));
expectType<Scalar<U32>>(equalRange(x, 2)[1]);
take(x, partitionCopy(x, x, x, positive)[0]);

// Values have the range's type, on the host or on the device.
count(n, count(x, 0.5));
expectError(count(x, true));
expectError(replace(x, 0, minElement(x)));
expectError(sequence(flags));

// A predicate tests the stencil if there is one.
removeIf(x, odd, { stencil: n });
transformIf(x, n, rounded, odd, { stencil: n });
gatherIf(n, n, x, x, { predicate: odd });
countIf(zip(x, x), notFn(less));
countIf(x, notFn(positive));
expectError(removeIf(x, odd));
expectError(removeIf(x, positive, { stencil: n }));
expectError(gatherIf(n, n, x, x, { predicate: positive }));
expectError(countIf(x, notFn(odd)));
expectError(notFn(rounded));

// A fused functor decides the type of the fold.
expectType<Scalar<F32>>(transformReduce(x, square));
expectType<Scalar<U32>>(transformReduce(x, rounded, { op: maximum, init: 1 }));
expectType<Scalar<F32>>(innerProduct(x, x));
expectType<Scalar<F32>>(innerProduct(x, x, { product: minus, op: maximum }));
expectType<Scalar<U32>>(innerProduct(x, n, { product: functor({ a: f32, b: u32 }, u32)`u32(a) * b` }));
transformExclusiveScan(x, n, rounded);
expectError(transformExclusiveScan(x, x, rounded));
expectError(transformReduce(x, rounded, { init: f32(1) }));

// Generators take nothing, or a position.
generate(x, functor({}, f32)`1.0`);
tabulate(n, square);
expectError(generate(n, rounded));
expectError(tabulate(n, rounded));

// A search for one value gives a Scalar, and a search for many fills an output.
expectType<Scalar<Bool>>(binarySearch(x, 2, { descending: true }));
binarySearch(x, x, flags);
lowerBound(x, x, n);
expectError(lowerBound(x, x, flags));
expectError(lowerBound(x, n, n));

// Keys match keys, and values match values.
reduceByKey(n, x, discard(u32, 8), x, { op: project2nd });
setUnionByKey(n, n, x, x, n, x);
setIntersectionByKey(n, n, x, n, x);
equal(x, n, { equal: functor({ a: f32, b: u32 }, bool)`a == f32(b)` });
expectError(reduceByKey(n, x, x, n));
expectError(setUnionByKey(n, n, x, n, n, x));
expectError(setUnion(x, n, x));
expectError(merge(x, x, n));
expectError(unique(x, { equal: odd }));

// Indices are integers, and what changes in place is writable.
expectError(gather(x, x, x));
expectError(scatter(x, n, counting(f32, 8)));
expectError(reverse(counting(f32, 8)));
