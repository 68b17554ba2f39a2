import {
  f32,
  f64,
  functor,
  histogram,
  hostVector,
  inclusiveScan,
  reduce,
  sort,
  topK,
  transform,
  u32,
  zip,
} from 'impulse-gpu';
import { type Case, checked, type Trial } from '../case.js';
import { equals } from '../checks.js';
import { byHand, onHost } from '../host-contenders.js';
import { typedArraySort } from '../peers/typed-array.js';
import { randomFloats, randomWords } from '../random.js';

const LENGTH = 2 ** 22;

// Reading the length once is measurably faster.
function saxpyLoop(a: number, x: Float32Array, y: Float32Array, out: Float32Array): void {
  for (let i = 0, n = out.length; i < n; i++) out[i] = a * x[i] + y[i];
}

function sumLoop(x: Float32Array): number {
  let sum = 0;
  for (let i = 0, n = x.length; i < n; i++) sum += x[i];
  return sum;
}

// An engine specialises a function for the arrays that it has seen, so f64 has loops of its own.
function daxpyLoop(a: number, x: Float64Array, y: Float64Array, out: Float64Array): void {
  for (let i = 0, n = out.length; i < n; i++) out[i] = a * x[i] + y[i];
}

function sumDoublesLoop(x: Float64Array): number {
  let sum = 0;
  for (let i = 0, n = x.length; i < n; i++) sum += x[i];
  return sum;
}

function scanLoop(x: Float64Array, out: Float64Array): void {
  let sum = 0;
  for (let i = 0, n = x.length; i < n; i++) out[i] = sum += x[i];
}

function histogramLoop(x: Float32Array, counts: Uint32Array, lower: number, upper: number): void {
  const density = counts.fill(0).length / (upper - lower);
  for (let i = 0, n = x.length; i < n; i++)
    if (x[i] >= lower && x[i] < upper) counts[((x[i] - lower) * density) | 0]++;
}

/** Their sums stay below 2^24, so they are exact in any order and precision. */
const smallIntegers = (): Uint32Array => randomWords(LENGTH).map((word) => 1 + (word % 3));

function summing(sum: () => number | PromiseLike<number>): Trial<number[]> {
  let result = 0;
  return { run: async () => void (result = await sum()), read: () => [result] };
}

const filling = (
  out: Float32Array | Float64Array | Uint32Array,
  run: () => unknown,
): Trial<ArrayLike<number>> => ({
  run: () => void run(),
  eraseOutput: () => out.fill(0),
  read: () => out,
});

export const cases: Case[] = [
  {
    name: 'host transform 2^22 f32, a * x + y',
    target: { slowdownAtMost: 1.5 },
    lineup() {
      // Doubling is exact, so rounding once and rounding twice agree.
      const a = 2;
      const both = randomFloats(2 * LENGTH);
      const [x, y] = [both.slice(0, LENGTH), both.slice(LENGTH)];
      const check = equals(x.map((value, i) => a * value + y[i]));
      const subject = onHost(() => {
        const [input, out] = [zip(hostVector(f32, x), hostVector(f32, y)), hostVector(f32, LENGTH)];
        return filling(out.data, () =>
          transform(input, out, functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`),
        );
      });
      const out = new Float32Array(LENGTH);
      const loop = byHand(() => filling(out, () => saxpyLoop(a, x, y, out)));
      return { subject: checked(subject, check), rivals: [checked(loop, check)] };
    },
  },
  {
    name: 'host reduce 2^22 f32',
    target: { slowdownAtMost: 1.5 },
    lineup() {
      const data = new Float32Array(smallIntegers());
      const check = equals([data.reduce((sum, value) => sum + value, 0)]);
      const subject = onHost(() => {
        const input = hostVector(f32, data);
        return summing(() => reduce(input));
      });
      return {
        subject: checked(subject, check),
        rivals: [
          checked(
            byHand(() => summing(() => sumLoop(data))),
            check,
          ),
        ],
      };
    },
  },
  {
    name: 'host sort 2^22 u32',
    target: { speedupAtLeast: 3 },
    lineup() {
      const unsorted = randomWords(LENGTH);
      const check = equals(unsorted.toSorted());
      const subject = onHost(() => {
        const keys = hostVector(u32, LENGTH);
        return { restoreInput: () => keys.write(unsorted), run: () => sort(keys), read: () => keys.data };
      });
      return { subject: checked(subject, check), rivals: [checked(typedArraySort(unsorted), check)] };
    },
  },
  {
    name: 'host transform 2^22 f64, a * x + y',
    target: { slowdownAtMost: 1 },
    lineup() {
      const a = 1 / 3;
      const both = new Float64Array(randomFloats(2 * LENGTH));
      const [x, y, out] = [both.slice(0, LENGTH), both.slice(LENGTH), new Float64Array(LENGTH)];
      const check = equals(x.map((value, i) => a * value + y[i]));
      const subject = onHost(() => {
        const [input, out] = [zip(hostVector(f64, x), hostVector(f64, y)), hostVector(f64, LENGTH)];
        return filling(out.data, () =>
          transform(input, out, functor({ x: f64, y: f64 }, f64)`${f64(a)} * x + y`),
        );
      });
      const loop = byHand(() => filling(out, () => daxpyLoop(a, x, y, out)));
      return { subject: checked(subject, check), rivals: [checked(loop, check)] };
    },
  },
  {
    name: 'host reduce 2^22 f64',
    target: { slowdownAtMost: 1 },
    lineup() {
      const data = new Float64Array(smallIntegers());
      const check = equals([data.reduce((sum, value) => sum + value, 0)]);
      const subject = onHost(() => {
        const input = hostVector(f64, data);
        return summing(() => reduce(input));
      });
      const loop = byHand(() => summing(() => sumDoublesLoop(data)));
      return { subject: checked(subject, check), rivals: [checked(loop, check)] };
    },
  },
  {
    name: 'host scan 2^22 f64',
    target: { slowdownAtMost: 1 },
    lineup() {
      const [data, out] = [new Float64Array(smallIntegers()), new Float64Array(LENGTH)];
      let sum = 0;
      const check = equals(data.map((value) => (sum += value)));
      const subject = onHost(() => {
        const [input, out] = [hostVector(f64, data), hostVector(f64, LENGTH)];
        return filling(out.data, () => inclusiveScan(input, out));
      });
      const loop = byHand(() => filling(out, () => scanLoop(data, out)));
      return { subject: checked(subject, check), rivals: [checked(loop, check)] };
    },
  },
  {
    name: 'host histogram 2^22 f32, 256 bins',
    target: { slowdownAtMost: 1 },
    lineup() {
      const [samples, counts, expected] = [randomFloats(LENGTH), new Uint32Array(256), new Uint32Array(256)];
      for (const sample of samples) if (sample < 1) expected[Math.floor(128 * sample) + 128]++;
      const subject = onHost(() => {
        const [input, counts] = [hostVector(f32, samples), hostVector(u32, 256)];
        return filling(counts.data, () => histogram(input, counts, { lower: -1, upper: 1 }));
      });
      const loop = byHand(() => filling(counts, () => histogramLoop(samples, counts, -1, 1)));
      return { subject: checked(subject, equals(expected)), rivals: [checked(loop, equals(expected))] };
    },
  },
  {
    name: 'host topK, 100 of 2^22 f32',
    target: { slowdownAtMost: 3 },
    lineup() {
      const data = randomFloats(LENGTH);
      const subject = onHost(() => {
        const [input, out] = [hostVector(f32, data), hostVector(f32, 100)];
        return filling(out.data, () => topK(input, out));
      });
      const terms = new Float32Array(smallIntegers());
      const sum = onHost(() => {
        const input = hostVector(f32, terms);
        return summing(() => reduce(input));
      });
      return {
        subject: checked(subject, equals(data.toSorted().slice(-100).reverse())),
        rivals: [checked({ ...sum, name: 'impulse-gpu, host reduce' }, equals([sumLoop(terms)]))],
      };
    },
  },
];
