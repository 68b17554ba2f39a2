import {
  bool,
  complex,
  type Context,
  copy,
  copyIf,
  type ElementType,
  exclusiveScan,
  f32,
  functor,
  histogram,
  inclusiveScan,
  merge,
  minimum,
  negate,
  plus,
  reduce,
  reduceAxis,
  segmentedSort,
  sort,
  sortByKey,
  topK,
  transform,
  transpose,
  u8,
  type U32,
  u32,
  vec4,
  type Vector,
  zip,
} from '../../index.js';
import { randomWords } from '../random.js';
import type { Job } from './job.js';

const isOdd = functor({ v: u32 }, bool)`v % 2u == 1u`;
const isLess = functor({ a: u32, b: u32 }, bool)`a < b`;

/** The jobs at any length. Their words are uniformly random. */
export function primitiveJobs(length: number): Job[] {
  const words = (gpu: Context, seed?: number): Vector<U32> => gpu.vector(u32, randomWords(length, seed));

  /** A call from one vector to another, whose addresses do not depend on the data. */
  const between = <T extends ElementType>(
    name: string,
    type: T,
    call: (x: Vector<T>, y: Vector<T>) => unknown,
  ): Job => ({
    name: `${name} ${type.name}`,
    prepare(gpu) {
      const [x, y] = [gpu.vector(type, length), gpu.vector(type, length)];
      return { inputs: [x], outputs: [y], run: () => call(x, y) };
    },
  });

  const reducing = <T extends ElementType>(name: string, type: T, call: (x: Vector<T>) => unknown): Job => ({
    name: `${name} ${type.name}`,
    prepare(gpu) {
      const x = gpu.vector(type, length);
      return { inputs: [x], outputs: [], run: () => call(x) };
    },
  });

  const inPlace = (name: string, count: number, call: (...vectors: Vector<U32>[]) => unknown): Job => ({
    name,
    prepare(gpu) {
      const vectors = Array.from({ length: count }, (_, k) => words(gpu, k + 1));
      return { inputs: vectors, outputs: vectors, run: () => call(...vectors) };
    },
  });

  const counting = (bins: number): Job => ({
    name: `histogram of ${bins} bins`,
    prepare(gpu) {
      const [x, counts] = [
        gpu.vector(
          u32,
          randomWords(length).map((word) => word % bins),
        ),
        gpu.vector(u32, bins),
      ];
      return { inputs: [x], outputs: [counts], run: () => histogram(x, counts, { lower: 0, upper: bins }) };
    },
  });

  const shape = [2 ** Math.floor(Math.log2(length) / 2), 2 ** Math.ceil(Math.log2(length) / 2)];
  const isMatrix = shape[0] * shape[1] === length;

  /** A call that reads the words and stores only `kept` of them. */
  const narrowing = (name: string, kept: number, call: (x: Vector<U32>, y: Vector<U32>) => unknown): Job => ({
    name,
    prepare(gpu) {
      const [x, y] = [words(gpu), gpu.vector(u32, kept)];
      return { inputs: [x], outputs: [y], run: () => call(x, y) };
    },
  });

  const alongAxes = [
    narrowing('row sums', shape[0], (x, y) => reduceAxis(x, y, { shape })),
    narrowing('column sums', shape[1], (x, y) => reduceAxis(x, y, { shape, axis: 0 })),
    between('scan rows', f32, (x, y) => inclusiveScan(x, y, { shape })),
    between('scan columns', f32, (x, y) => inclusiveScan(x, y, { shape, axis: 0 })),
    between('transpose', f32, (x, y) => transpose(x, y, { shape })),
    between('transpose', complex(f32), (x, y) => transpose(x, y, { shape })),
    inPlace('sort rows of 1024', 1, (x) => sort(x, { shape: [length / 1024, 1024] })),
  ];

  return [
    between('transform', f32, (x, y) => transform(x, y, negate)),
    between('transform', complex(f32), (x, y) => transform(x, y, negate)),
    between('transform', vec4(f32), (x, y) => transform(x, y, negate)),
    between('copy', u8, (x, y) => void copy(x, y)),
    {
      name: 'transform a zip in place',
      prepare(gpu) {
        const [x, y] = [gpu.vector(f32, length), gpu.vector(f32, length)];
        return { inputs: [x, y], outputs: [y], run: () => transform(zip(x, y), y, plus) };
      },
    },
    reducing('reduce', f32, reduce),
    reducing('reduce', complex(f32), reduce),
    reducing('reduce in order', f32, (x) => reduce(x, { op: minimum })),
    between('scan', u32, exclusiveScan),
    between('scan', f32, inclusiveScan),
    between('scan', complex(f32), inclusiveScan),
    between('scan', vec4(f32), inclusiveScan),
    inPlace('scan u32 in place', 1, (x) => exclusiveScan(x, x)),
    {
      name: 'copyIf, keeping half',
      prepare(gpu) {
        const kept = randomWords(length).filter((word) => word % 2 === 1).length;
        const [x, y] = [words(gpu), gpu.vector(u32, kept)];
        return { inputs: [x], outputs: [y], run: () => copyIf(x, y, isOdd) };
      },
    },
    inPlace('radix sort', 1, (x) => sort(x)),
    inPlace('radix sort by key', 2, (x, y) => sortByKey(x, y)),
    inPlace('merge sort', 1, (x) => sort(x, { compare: isLess })),
    inPlace('merge sort by key', 2, (x, y) => sortByKey(x, y, { compare: isLess })),
    {
      name: 'merge two halves',
      prepare(gpu) {
        const [a, b] = [1, 2].map((seed) => gpu.vector(u32, randomWords(length / 2, seed).sort()));
        const merged = gpu.vector(u32, length);
        return { inputs: [a, b], outputs: [merged], run: () => merge(a, b, merged) };
      },
    },
    {
      name: 'sortByKey of 1000 pairs',
      prepare(gpu) {
        const pairs = [1, 2].map((seed) => gpu.vector(u32, randomWords(1000, seed)));
        return { inputs: pairs, outputs: pairs, run: () => sortByKey(pairs[0], pairs[1]) };
      },
    },
    {
      name: 'sort segments of 1000',
      prepare(gpu) {
        const x = words(gpu);
        const offsets = gpu.vector(
          u32,
          Array.from({ length: Math.floor(length / 1000) + 1 }, (_, s) => 1000 * s),
        );
        return { inputs: [x, offsets], outputs: [x], run: () => segmentedSort(x, offsets) };
      },
    },
    narrowing('topK of 100', 100, topK),
    ...(isMatrix ? alongAxes : []),
    counting(256),
    counting(4096),
  ];
}
