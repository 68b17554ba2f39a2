import { complex, f32, functor, hostVector, reduce, sort, transform, u32, zip } from 'impulse-gpu';
import { fft } from 'impulse-gpu/fft';
import { checked, type Case, type Contender, type Trial } from '../case.js';
import { closeTo, equals } from '../checks.js';
import { referenceDft } from '../dft.js';
import { fftJsFft } from '../peers/fft-js.js';
import { pffftFft } from '../peers/pffft.js';
import { typedArraySort } from '../peers/typed-array.js';
import { randomFloats, randomWords } from '../random.js';

const LENGTH = 2 ** 22;

/** A call on host vectors has finished when it returns, so there is nothing to wait for. */
const onHost = <Output>(setUp: () => Trial<Output>): Contender<Output> => ({
  name: 'impulse-gpu, host',
  isOurs: true,
  setUp,
});

const byHand = <Output>(setUp: () => Trial<Output>): Contender<Output> => ({
  name: 'typed-array loop',
  setUp,
});

// Reading the length once is measurably faster.
function saxpyLoop(a: number, x: Float32Array, y: Float32Array, out: Float32Array): void {
  for (let i = 0, n = out.length; i < n; i++) out[i] = a * x[i] + y[i];
}

function sumLoop(x: Float32Array): number {
  let sum = 0;
  for (let i = 0, n = x.length; i < n; i++) sum += x[i];
  return sum;
}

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
        return {
          run: () => transform(input, out, functor({ x: f32, y: f32 }, f32)`${f32(a)} * x + y`),
          eraseOutput: () => out.data.fill(0),
          read: () => out.data,
        };
      });
      const loop = byHand(() => {
        const out = new Float32Array(LENGTH);
        return { run: () => saxpyLoop(a, x, y, out), eraseOutput: () => out.fill(0), read: () => out };
      });
      return { subject: checked(subject, check), rivals: [checked(loop, check)] };
    },
  },
  {
    name: 'host reduce 2^22 f32',
    target: { slowdownAtMost: 1.5 },
    lineup() {
      // These sums stay below 2^24, so they are exact in any order and precision.
      const data = new Float32Array(randomWords(LENGTH).map((word) => 1 + (word % 3)));
      const check = equals([data.reduce((sum, value) => sum + value, 0)]);
      const summing = (sum: () => number | PromiseLike<number>): Trial<number[]> => {
        let result = 0;
        return { run: async () => void (result = await sum()), read: () => [result] };
      };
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
    name: 'host fft c2c 1024, batch 1024',
    target: { speedupAtLeast: 1.5 },
    lineup() {
      const [batch, length] = [1024, 1024];
      const signal = randomFloats(2 * batch * length);
      const check = closeTo(referenceDft(signal, length), 1e-5);
      const subject = onHost(() => {
        const [input, out] = [hostVector(complex(f32), signal), hostVector(complex(f32), batch * length)];
        return {
          run: () => void fft(input, { shape: [batch, length], out }),
          eraseOutput: () => out.data.fill(0),
          read: () => out.data,
        };
      });
      return {
        subject: checked(subject, check),
        rivals: [checked(fftJsFft(signal, length), check)],
        references: [checked(pffftFft(signal, length), check)],
      };
    },
  },
];
