import fc from 'fast-check';
import {
  bool,
  constant,
  f32,
  functor,
  greater,
  i32,
  less,
  permute,
  reduce,
  reversed,
  slice,
  sort,
  sortByKey,
  strided,
  struct,
  take,
  u32,
  vec3,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, testContext } from '../../support/contexts.js';
import { anyLength, bitsOf, EDGE_LENGTHS, expectSame, holds, iota, randomWords } from '../../support/data.js';

const smaller = functor({ a: u32, b: u32 }, bool)`a < b`;

const compareFloats = (a: number, b: number) =>
  Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || (a < b ? -1 : a > b ? 1 : 0);

/** The indices in stable sorted order. */
const stableOrder = (keys: ArrayLike<number>, descending = false) =>
  [...iota(keys.length)].sort((a, b) => (descending ? -1 : 1) * compareFloats(keys[a], keys[b]));

const SPECIAL_BITS = [
  0, 0x80000000, 1, 0x80000001, 0x7f800000, 0xff800000, 0x7fc00000, 0xffc00001, 0x7f800001, 0x3f800000,
  0xbf800000,
];

describeKernels('sort', (gpu) => {
  test.each([
    ['radix', undefined],
    ['merge', smaller],
  ])('the %s sort is right and stable at every edge length', async (_, compare) => {
    for (const n of EDGE_LENGTHS) {
      // Few distinct keys, which differ in every digit.
      const data = randomWords(n, n, 50).map((v) => Math.imul(v, 0x9e3779b1));
      const [keys, values] = [gpu.vector(u32, data), gpu.vector(u32, iota(n))];
      sortByKey(keys, values, { compare });
      expectSame(await values.read(), stableOrder(data));
      expectSame(await keys.read(), data.sort());
    }
  });

  test('many tiles [slow]', async () => {
    const data = randomWords(gpu.limits.maxComputeInvocationsPerWorkgroup < 64 ? 20_000 : 140_001);
    const [radix, merged] = [gpu.vector(u32, data), gpu.vector(u32, data)];
    sort(radix);
    sort(merged, { compare: smaller });
    expectSame(await radix.read(), data.sort());
    expectSame(await merged.read(), data);
  });

  test('slices and device-side lengths leave neighbours untouched', () =>
    holds(
      fc.tuple(anyLength, fc.nat(9), fc.nat(2500), fc.constantFrom(undefined, smaller), fc.boolean()),
      async ([n, start, spare, compare, descending]) => {
        const data = randomWords(start + n + spare, n);
        const x = gpu.vector(u32, data);
        sort(take(slice(x, start), reduce(constant(u32, 1, n), { on: gpu })), { compare, descending });
        data.subarray(start, start + n).sort((a, b) => (descending ? b - a : a - b));
        expectSame(await x.read(), data);
      },
    ));

  test('floats sort with zeros tied, NaN last and bits kept, on both paths', () =>
    holds(
      fc.tuple(fc.array(fc.constantFrom(...SPECIAL_BITS), { maxLength: 300, size: 'max' }), fc.boolean()),
      async ([bits, descending]) => {
        const data = new Float32Array(Uint32Array.from(bits).buffer);
        const order = stableOrder(data, descending);
        for (const path of ['radix', 'merge']) {
          const [keys, values] = [gpu.vector(f32, data), gpu.vector(u32, iota(bits.length))];
          if (path === 'radix') sortByKey(keys, values, { descending });
          else sortByKey(zip(keys), values, { compare: descending ? greater : less });
          expectSame(await values.read(), order, path);
          expectSame(
            bitsOf(await keys.read()),
            order.map((i) => bits[i]),
            path,
          );
        }
      },
      12,
    ));

  test('NaNs with the sign bit set go last', async () => {
    const data = Float32Array.from(iota(129));
    bitsOf(data).fill(0xffc00000, 0, 6);
    const x = gpu.vector(f32, data);
    sort(x);
    expectSame(await x.read(), [...iota(129).subarray(6), ...Array<number>(6).fill(NaN)]);
  });

  test('signed and boolean keys', async () => {
    const data = Int32Array.from([...randomWords(500), 2 ** 31, 2 ** 31 - 1]);
    const x = gpu.vector(i32, data);
    sort(x, { compare: greater, descending: true });
    expectSame(await x.read(), data.sort());
    const [flags, values] = [gpu.vector(bool, [true, false, true, false]), gpu.vector(u32, iota(4))];
    sortByKey(flags, values);
    expectSame(await flags.read(), [false, false, true, true]);
    expectSame(await values.read(), [1, 3, 0, 2]);
  });

  test('structs sort by their fields, or by a comparator, and can be values', async () => {
    const Star = struct({ size: i32, at: vec3(f32) });
    const stars = [...randomWords(1500, 3, 400)]
      .map((v) => ({ size: (v % 7) - 3, at: [v, -v, 1] as [number, number, number] }))
      .filter(({ at }) => at[0] > 0);
    const [natural, bySize, carried] = [0, 1, 2].map(() => gpu.vector(Star, stars));
    sort(natural);
    sort(bySize, { compare: functor({ a: Star, b: Star }, bool)`a.size < b.size`, descending: true });
    sortByKey(
      gpu.vector(
        i32,
        stars.map(({ size }) => size),
      ),
      carried,
      { descending: true },
    );
    expect(await natural.read()).toEqual(stars.toSorted((a, b) => a.size - b.size || a.at[0] - b.at[0]));
    expect(await bySize.read()).toEqual(stars.toSorted((a, b) => b.size - a.size));
    expect(await carried.read()).toEqual(await bySize.read());
  });

  test('views sort in place', async () => {
    const x = gpu.vector(u32, [5, 50, 3, 30, 4, 40]);
    sortByKey(strided(x, 2), reversed(strided(slice(x, 1), 2)));
    expectSame(await x.read(), [3, 40, 4, 50, 5, 30]);
    sort(permute(x, gpu.vector(u32, [5, 3, 0])));
    expectSame(await x.read(), [50, 40, 4, 30, 5, 3]);
  });

  test('an inconsistent comparator ends, within its range', async () => {
    const x = gpu.vector(u32, iota(5002));
    sort(slice(x, 1, 5001), {
      compare: functor({ a: u32, b: u32 }, bool)`((a * 2654435761u + b * 40503u) & 64u) == 0u`,
    });
    const result = await x.read();
    expect([result[0], result[5001]]).toEqual([0, 5001]);
    expect(result.subarray(1, 5001).every((v) => v >= 1 && v <= 5000)).toBe(true);
  });

  test.each([undefined, smaller])('scratch is one copy of the data, plus tables', async (compare) => {
    const own = await testContext({ kernels: gpu.kernels });
    const [keys, values] = [own.vector(u32, 2 ** 15), own.vector(u32, 2 ** 15)];
    const data = own.stats.liveBytes;
    sortByKey(keys, values, { compare });
    expect(own.stats.peakBytes - data).toBeLessThan(1.15 * data);
    expect(own.stats.liveBytes).toBe(data);
  });
});
