import fc from 'fast-check';
import {
  bool,
  constant,
  copyIf,
  counting,
  discard,
  f32,
  functor,
  identity,
  reduce,
  slice,
  take,
  u32,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, expectRejection } from '../../support/contexts.js';
import { anyLength, bitsOf, EDGE_LENGTHS, expectSame, holds, iota, randomWords } from '../../support/data.js';

const below = (limit: number) => functor({ v: u32 }, bool)`v < ${u32(limit)}`;

describeKernels('copyIf', (gpu) => {
  test('keeps order and leaves the rest of the output alone, at every edge length', async () => {
    for (const n of EDGE_LENGTHS) {
      const data = randomWords(n, n, 100);
      const kept = data.filter((v) => v < 40);
      const y = gpu.vector(u32, new Uint32Array(n).fill(777));
      expect(await copyIf(gpu.vector(u32, data), y, below(40))).toBe(kept.length);
      expectSame(await y.read(), [...kept, ...new Uint32Array(n - kept.length).fill(777)]);
    }
  });

  test('takes a stencil, a zip and a device-side length', () =>
    holds(fc.tuple(anyLength, fc.nat(50), fc.nat(100)), async ([n, spare, limit]) => {
      const data = randomWords(n + spare, n, 100);
      const x = gpu.vector(u32, data);
      const [values, indices] = [gpu.vector(u32, n + spare), gpu.vector(u32, n + spare)];
      const input = take(zip(x, counting(u32, n + spare)), reduce(constant(u32, 1, n), { on: gpu }));
      const count = await copyIf(input, zip(values, indices), below(limit), { stencil: x });
      const expected = iota(n).filter((i) => data[i] < limit);
      expectSame(await indices.read(0, count), expected);
      expectSame(
        await values.read(0, count),
        expected.map((i) => data[i]),
      );
    }));

  test('keeps the bits of floats', async () => {
    const words = Uint32Array.of(0x80000000, 5, 0x7f800001, 1);
    const y = gpu.vector(f32, 3);
    copyIf(gpu.vector(f32, new Float32Array(words.buffer)), y, identity, {
      stencil: gpu.vector(bool, [true, false, true, true]),
    });
    expectSame(bitsOf(await y.read()), [0x80000000, 0x7f800001, 1]);
  });

  test('only counts when the output is discarded', async () => {
    expect(await copyIf(counting(u32, 5000), discard(u32, 5000), below(1234), { on: gpu })).toBe(1234);
  });

  test('reports an output that is too short, and writes nothing past it', async () => {
    const y = gpu.vector(u32, [9, 9, 9, 9, 9]);
    const count = copyIf(counting(u32, 100), slice(y, 1, 4), below(7));
    await expectRejection(count, 'out-of-range', /copyIf: output is too short for the 7 /);
    await expectRejection(y.read(), 'out-of-range');
    expectSame(await y.read(), [9, 0, 1, 2, 9]);
  });
});
