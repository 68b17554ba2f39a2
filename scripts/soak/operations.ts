/** What the soak asks of the library. Each operation checks its own result against plain JavaScript. */
import assert from 'node:assert/strict';
import {
  bool,
  complex,
  type Context,
  copyIf,
  type ErrorCode,
  exclusiveScan,
  f32,
  fill,
  functor,
  gather,
  histogram,
  reduce,
  slice,
  sortByKey,
  streamedInclusiveScan,
  take,
  topK,
  transform,
  type U32,
  u32,
  u8,
  type Vector,
} from 'impulse-gpu';
import { fft, ifft } from 'impulse-gpu/fft';

/** What one operation works with. */
export interface Bench {
  readonly gpu: Context;
  /** Random words, of a length from 1 to about 100,000. */
  readonly data: Uint32Array<ArrayBuffer>;
  /** A vector that outlives every operation, and holds its own indices. */
  readonly resident: Vector<U32>;
  readonly below: (limit: number) => number;
  /** Has `resource` destroyed when the operation ends. */
  readonly own: <T extends { destroy(): void }>(resource: T) => T;
}

export interface Operation {
  readonly run: (bench: Bench) => Promise<void>;
  /** The code that it must reject with. */
  readonly fails?: ErrorCode;
}

function assertSame(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 0): void {
  assert.equal(actual.length, expected.length);
  for (let i = 0; i < actual.length; i++) {
    if (!(Math.abs(actual[i] - expected[i]) <= tolerance))
      assert.fail(`element ${i} of ${actual.length} is ${actual[i]}, not ${expected[i]}`);
  }
}

const sumOf = (words: Uint32Array): number => words.reduce((sum, word) => (sum + word) >>> 0, 0);

const plusWord = (word: number) => functor({ v: u32 }, u32)`v + ${u32(word)}`;

/** An unknown name, a syntax error, and a value of the wrong type. */
const BROKEN_FUNCTORS = [
  () => functor({ v: u32 }, u32)`v * gain`,
  () => functor({ v: u32 }, u32)`v + + )`,
  () => functor({ v: u32 }, u32)`vec2f(f32(v))`,
];

/** A prime, a mixed length and a power of two. Each length compiles kernels of its own. */
const FFT_LENGTHS = [17, 60, 256];

export const OPERATIONS: Record<string, Operation> = {
  'reads between writes': {
    async run({ gpu, data, own, below }) {
      const [x, word] = [own(gpu.vector(u32, data)), below(1000)];
      const before = x.read();
      transform(x, x, plusWord(word));
      const between = x.read();
      x.write(data);
      const after = x.read();
      x.destroy();
      const results = await Promise.all([before, between, after]);
      [data, data.map((v) => v + word), data].forEach((expected, k) => {
        assertSame(results[k], expected);
      });
    },
  },
  'reads of a shared vector': {
    async run({ resident, below }) {
      const starts = [0, 1, 2].map(() => below(resident.length));
      const parts = await Promise.all(starts.map((start) => resident.read(start)));
      parts.forEach((part, k) => {
        assertSame(
          part,
          part.map((_, i) => starts[k] + i),
        );
      });
    },
  },
  'reduce and scan': {
    async run({ gpu, data, own }) {
      const x = own(gpu.vector(u32, data));
      const total = reduce(x);
      exclusiveScan(x, x);
      const [sum, scanned] = await Promise.all([total, x.read()]);
      let running = 0;
      assertSame(
        scanned,
        data.map((word) => (running += word) - word),
      );
      assert.equal(sum, sumOf(data));
    },
  },
  'copyIf, then a length on the device': {
    async run({ gpu, data, own, below }) {
      const [x, y, limit] = [own(gpu.vector(u32, data)), own(gpu.vector(u32, data.length)), below(2 ** 32)];
      const count = copyIf(x, y, functor({ v: u32 }, bool)`v < ${u32(limit)}`);
      assert.equal(await reduce(take(y, count)), sumOf(data.filter((word) => word < limit)));
    },
  },
  sortByKey: {
    async run({ gpu, data, own }) {
      const [keys, values] = [
        own(gpu.vector(u32, data)),
        own(
          gpu.vector(
            u32,
            data.map((word) => ~word),
          ),
        ),
      ];
      sortByKey(keys, values);
      assertSame(
        await values.read(),
        data.toSorted().map((word) => ~word),
      );
    },
  },
  topK: {
    async run({ gpu, data, own, below }) {
      const top = own(gpu.vector(u32, 1 + below(Math.min(data.length, 100))));
      topK(own(gpu.vector(u32, data)), top);
      assertSame(await top.read(), data.toSorted().reverse().subarray(0, top.length));
    },
  },
  histogram: {
    async run({ gpu, data, own }) {
      const [counts, expected] = [own(gpu.vector(u32, 64)), new Uint32Array(64)];
      histogram(own(gpu.vector(u32, data)), counts, { lower: 0, upper: 2 ** 32 });
      for (const word of data) expected[word >>> 26]++;
      assertSame(await counts.read(), expected);
    },
  },
  'fill and resize of bytes': {
    async run({ gpu, data, own, below }) {
      const [bytes, start] = [Uint8Array.from(data), below(data.length)];
      const x = own(gpu.vector(u8, bytes));
      fill(slice(x, start), 7);
      x.resize(below(2 * data.length));
      const expected = new Uint8Array(x.length);
      expected.set(bytes.fill(7, start).subarray(0, x.length));
      assertSame(await x.read(), expected);
    },
  },
  'an FFT and back': {
    async run({ gpu, data, own, below }) {
      const n = FFT_LENGTHS[below(FFT_LENGTHS.length)];
      const shape = [Math.ceil(data.length / (2 * n)), n];
      const signal = Float32Array.from(
        { length: 2 * shape[0] * n },
        (_, i) => data[i % data.length] / 2 ** 32,
      );
      const spectrum = own(fft(own(gpu.vector(complex(f32), signal)), { shape }));
      const [first, back] = await Promise.all([spectrum.read(0, 1), own(ifft(spectrum, { shape })).read()]);
      assertSame([first[0] + first[1]], [signal.subarray(0, 2 * n).reduce((sum, part) => sum + part)], 1e-3);
      assertSame(back, signal, 1e-5);
    },
  },
  'a replay': {
    async run({ gpu, data, own }) {
      const x = own(gpu.vector(u32, data));
      const step = own(
        gpu.record(() => {
          transform(x, x, plusWord(1));
          return reduce(x);
        }),
      );
      for (const times of [1, 2]) {
        step.replay();
        assert.equal(await step.result, (sumOf(data) + times * data.length) >>> 0);
      }
    },
  },
  'a streamed scan': {
    async run({ gpu, data }) {
      const sums = new Uint32Array(data.length);
      await streamedInclusiveScan(gpu, data, sums, { budget: Math.max(data.byteLength, 2 ** 14) });
      let running = 0;
      assertSame(
        sums,
        data.map((word) => (running += word)),
      );
    },
  },
  'a broken functor': {
    fails: 'shader',
    async run({ gpu, data, own, below }) {
      const x = own(gpu.vector(u32, data));
      transform(x, x, BROKEN_FUNCTORS[below(BROKEN_FUNCTORS.length)]());
      await reduce(x);
    },
  },
  'a stray index': {
    fails: 'out-of-range',
    async run({ gpu, data, own, below, resident }) {
      const indices = data.map((word) => word % resident.length);
      indices[below(indices.length)] = resident.length;
      const y = own(gpu.vector(u32, data.length));
      gather(own(gpu.vector(u32, indices)), resident, y);
      await y.read();
    },
  },
  'a destroyed vector': {
    fails: 'destroyed',
    async run({ gpu, data }) {
      const x = gpu.vector(u32, data);
      x.destroy();
      await x.read();
    },
  },
};
