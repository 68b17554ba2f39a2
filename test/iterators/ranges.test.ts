import fc from 'fast-check';
import {
  constant,
  copy,
  counting,
  discard,
  f32,
  fill,
  forEach,
  functor,
  i32,
  map,
  mapOutput,
  permute,
  plus,
  type Mutable,
  type Readable,
  reduce,
  reversed,
  slice,
  strided,
  take,
  transform,
  type U32,
  u32,
  writer,
  zip,
} from 'impulse-gpu';
import { expect, test } from 'vitest';
import { describeKernels, expectRejection, expectThrow } from '../support/contexts.js';
import { expectSame, holds, iota, randomWords } from '../support/data.js';

const layer = fc.record({
  kind: fc.constantFrom('slice', 'take', 'takeScalar', 'strided', 'reversed', 'permute'),
  a: fc.nat(6),
  b: fc.nat(6),
});

describeKernels('ranges', (gpu) => {
  const onDevice = (count: number) => reduce(constant(u32, count, 1), { on: gpu });

  /** Stacks views on a vector, and follows along with the indices that they should reach. */
  function stack(
    base: Mutable<U32>,
    layers: { kind: string; a: number; b: number }[],
  ): [Mutable<U32>, number[]] {
    let [view, indices] = [base, [...iota(base.length)]];
    for (const { kind, a, b } of layers) {
      const end = Math.max(0, view.length - b);
      if (kind === 'slice')
        [view, indices] = [slice(view, Math.min(a, end), end), indices.slice(Math.min(a, end), end)];
      if (kind === 'take') [view, indices] = [take(view, end), indices.slice(0, end)];
      if (kind === 'takeScalar') [view, indices] = [take(view, onDevice(end + 2)), indices.slice(0, end + 2)];
      if (kind === 'strided')
        [view, indices] = [strided(view, 1 + (a % 3)), indices.filter((_, i) => i % (1 + (a % 3)) === 0)];
      if (kind === 'reversed') [view, indices] = [reversed(view), indices.toReversed()];
      if (kind === 'permute') {
        const keys = randomWords(indices.length, a);
        const order = iota(indices.length).sort((i, j) => keys[i] - keys[j]);
        [view, indices] = [permute(view, gpu.vector(u32, order)), Array.from(order, (i) => indices[i])];
      }
    }
    return [view, indices];
  }

  test('any stack of views reads and writes the right elements, in one dispatch [slow]', () =>
    holds(
      fc.tuple(fc.nat(200), fc.array(layer, { maxLength: 5 })),
      async ([n, layers]) => {
        const x = gpu.vector(u32, iota(n));
        const [view, indices] = stack(x, layers);
        const seen = gpu.vector(u32, view.length);
        const { dispatches } = gpu.stats;
        copy(view, seen);
        if (gpu.limits.maxComputeWorkgroupsPerDimension > n)
          expect(gpu.stats.dispatches).toBe(dispatches + 1);
        expectSame(await seen.read(0, indices.length), indices);
        transform(view, view, functor({ v: u32 }, u32)`v + 1000u`);
        expectSame(
          await x.read(),
          iota(n).map((i) => (indices.includes(i) ? i + 1000 : i)),
        );
      },
      30,
    ));

  test('counting and constant', async () => {
    const [x, y] = [gpu.vector(f32, 5), gpu.vector(i32, 5)];
    copy(zip(counting(f32, 5, { start: 1, step: 0.5 }), counting(i32, 5, { step: -2 })), zip(x, y));
    transform(zip(y, constant(i32, 3, 5)), y, plus);
    expectSame(await x.read(), [1, 1.5, 2, 2.5, 3]);
    expectSame(await y.read(), [3, 1, -1, -3, -5]);
  });

  test('output views nest, and discard drops its part', async () => {
    const y = gpu.vector(f32, 5);
    const sums = mapOutput(mapOutput(y, functor({ v: u32 }, f32)`f32(v) / 2`), plus);
    copy(zip(zip(counting(u32, 5), constant(u32, 1, 5)), counting(f32, 5)), zip(sums, discard(f32, 5)));
    expectSame(await y.read(), [0.5, 1, 1.5, 2, 2.5]);
  });

  test('a view shared at every level of a deep stack is generated once', async () => {
    let range: Readable<U32> = gpu.vector(u32, [1, 2]);
    for (let depth = 0; depth < 6; depth++) range = map(zip(range, range), plus);
    for (let depth = 0; depth < 40; depth++) range = map(range, functor({ v: u32 }, u32)`v + 1u`);
    expect(await reduce(range)).toBe(3 * 64 + 80);
  });

  test('an index out of range touches nothing and is reported', async () => {
    const x = gpu.vector(u32, [1, 2, 3, 4]);
    fill(permute(slice(x, 1, 3), gpu.vector(i32, [1, -1])), 9);
    await expectRejection(x.read(), 'out-of-range', /fill: the index -1 is outside a range of 2/);
    forEach(counting(u32, 3), functor({ i: u32 })`${writer(take(x, 2))}(i, 7)`);
    await expectRejection(x.read(), 'out-of-range', /index 2/);
    expectSame(await x.read(), [7, 7, 9, 4]);
    await expectRejection(reduce(permute(x, counting(u32, 5))), 'out-of-range', /index 4/);
  });

  test('an output too short for a device-side length is reported', async () => {
    const [x, y] = [gpu.vector(u32, iota(9)), gpu.vector(u32, 5)];
    copy(take(x, onDevice(3)), take(y, 3));
    expectSame(await y.read(), [0, 1, 2, 0, 0]);
    copy(take(reversed(x), onDevice(4)), take(y, 3));
    await expectRejection(y.read(), 'out-of-range', /too short for the 4 elements/);
    expectSame(await y.read(), [8, 7, 6, 0, 0]);
  });

  test('bad arguments throw', () => {
    const x = gpu.vector(u32, 4);
    expectThrow(() => slice(x, 3, 2), 'out-of-range');
    expectThrow(() => slice(x, 0, 5), 'out-of-range');
    expectThrow(() => take(x, 5), 'out-of-range');
    expectThrow(() => take(x, reduce(gpu.vector(f32, 1)) as never), 'type-mismatch');
    expectThrow(() => strided(x, 0), 'invalid-argument');
    expectThrow(() => zip(x, take(x, 3)), 'length-mismatch', /4 .* 3/);
    expectThrow(() => permute(x, gpu.vector(f32, 1) as never), 'type-mismatch');
    expectThrow(() => counting(u32, 2 ** 32), 'limit-exceeded');
    expectThrow(() => reduce(counting(u32, 3)), 'invalid-argument', /\{ on: gpu \}/);
  });
});
