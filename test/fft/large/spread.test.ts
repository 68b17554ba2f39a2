import fc from 'fast-check';
import {
  complex,
  type Context,
  copy,
  f32,
  functor,
  reduce,
  type SpreadVector,
  spreadVector,
  transform,
  u32,
  u8,
  zip,
} from 'impulse-gpu';
import { type SpreadFftPlanOptions, spreadFftPlan } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, testContext } from '../../support/contexts.js';
import { expectSame, holds, iota } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';
import { expectedFor, inputFor, type Kind, meter, suiteContexts } from '../../support/large.js';

const gpus = await suiteContexts(4, { backend: 'webgpu', kernels: 'serial' });
const cpus = await suiteContexts(4, { backend: 'host' });
const C = complex(f32);

const sizes = ({ parts }: SpreadVector, unit = 1) => parts.map(({ length }) => length / unit);

/** The parts one after another, as each device holds them. */
const asHeld = async ({ parts }: SpreadVector) =>
  (await Promise.all(parts.map((part) => part.read() as Promise<Float32Array>))).flatMap((data) => [...data]);

/** Runs `job`, and counts how many times over the devices send `bytes` to the host. */
async function exchangesOf<T>(bytes: number, job: () => Promise<T>): Promise<[T, number]> {
  const meters = gpus.map(meter);
  const result = await job();
  return [result, meters.reduce((sum, { downloadedBytes }) => sum + downloadedBytes, 0) / bytes];
}

describe('a spread vector', () => {
  test('gives the first contexts what is left over, and runs any algorithm on its parts', async () => {
    const x = spreadVector(gpus, u32, iota(15));
    expect(sizes(x)).toEqual([4, 4, 4, 3]);
    expect(await Promise.all(x.parts.map((part) => reduce(part)))).toEqual([6, 22, 38, 39]);
    x.write(iota(15).reverse());
    expectSame(await x.read(), iota(15).reverse());
    x.destroy();
    await expectRejection(x.read(), 'destroyed');
  });

  test('may be packed, and shorter than its contexts are many', async () => {
    const x = spreadVector(gpus, u8, [7, 8, 9]);
    expect(sizes(x)).toEqual([1, 1, 1, 0]);
    expectSame(await x.read(), [7, 8, 9]);
    expectThrow(() => x.write([1]), 'length-mismatch');
    expectThrow(() => x.indices(4), 'out-of-range');
  });
});

describe('on four devices', () => {
  test('a batch of 15 is shared 4, 4, 4 and 3, with no exchange', async () => {
    const plan = spreadFftPlan(gpus, { kind: 'c2c', shape: [6], batch: 15 });
    const data = inputFor('c2c', [6], 15);
    const x = plan.spread(C, data);
    const [spectra, exchanges] = await exchangesOf(data.byteLength, () => plan.execute(x));
    expect([sizes(x, 6), sizes(spectra, 6), exchanges]).toEqual([[4, 4, 4, 3], [4, 4, 4, 3], 0]);
    expect(relativeError(await asHeld(spectra), expectedFor('c2c', data, [6], 15))).toBeLessThan(3e-7);
  });

  const image = async (contexts: Context[]) => {
    const shape = [65, 99];
    const plan = spreadFftPlan(contexts, { kind: 'c2c', shape });
    const data = inputFor('c2c', shape);
    const expected = expectedFor('c2c', data, shape);
    const x = plan.spread(C, data);
    expect(sizes(x, 99)).toEqual([17, 16, 16, 16]);
    const [spectrum, out] = await exchangesOf(data.byteLength, () => plan.execute(x, { order: 'permuted' }));
    expect(sizes(spectrum, 65)).toEqual([25, 25, 25, 24]);
    const lastColumns = expected.filter((_, i) => (i >> 1) % 99 >= 75);
    expect(relativeError(await spectrum.parts[3].read(), lastColumns)).toBeLessThan(3e-7);
    expect(relativeError(await spectrum.read(), expected)).toBeLessThan(3e-7);

    const [back, home] = await exchangesOf(data.byteLength, () =>
      plan.execute(spectrum, { direction: 'inverse' }),
    );
    expect(sizes(back, 99)).toEqual([17, 16, 16, 16]);
    expect(relativeError(await asHeld(back), data)).toBeLessThan(4e-7);
    expectSame(await x.read(), data);
    return [out, home];
  };

  test('65 × 99 goes from 17, 16, 16 and 16 rows to 25, 25, 25 and 24 columns, and back', async () => {
    await image(cpus);
  });

  test('65 × 99 takes one exchange each way [slow]', async () => {
    expect(await image(gpus)).toEqual([1, 1]);
  });

  const line = async (contexts: Context[]) => {
    const plan = spreadFftPlan(contexts, { kind: 'c2c', shape: [1024], factors: [64, 16], strings: 8 });
    const data = inputFor('c2c', [1024]);
    const expected = expectedFor('c2c', data, [1024]);
    const [spectrum, out] = await exchangesOf(8192, () =>
      plan.execute(plan.spread(C, data), { order: 'permuted' }),
    );
    const bins = Array.from(iota(1024), (at) => (at % 8) + 8 * (at >> 7) + 64 * ((at % 128) >> 3));
    const held = bins.flatMap((bin) => [expected[2 * bin], expected[2 * bin + 1]]);
    expect(relativeError(await asHeld(spectrum), held)).toBeLessThan(3e-7);

    // Each device has two strings, so the fifth is the third device's first.
    const indices = contexts[2].vector(u32, 256);
    await copy(spectrum.indices(2), indices);
    expectSame(await indices.read(0, 16), [...iota(8).map((k) => 32 + k), ...iota(8).map((k) => 96 + k)]);

    const inverse = { direction: 'inverse', order: 'permuted' } as const;
    const [back, home] = await exchangesOf(8192, () => plan.execute(spectrum, inverse));
    expect(relativeError(await back.read(), data)).toBeLessThan(4e-7);
    return [out, home];
  };

  test('a line of 1024 in 8 strings has 32 to 39, then 96 to 103, at the start of string 4', async () => {
    await line(cpus);
  });

  test('a line takes one exchange each way [slow]', async () => {
    expect(await line(gpus)).toEqual([1, 1]);
  });
});

test('a real volume is filtered while permuted, on cooperative devices [slow]', async () => {
  const pair = await Promise.all([0, 1].map(() => testContext({ kernels: 'cooperative' })));
  const shape = [6, 5, 8];
  const data = inputFor('r2c', shape);
  const forward = spreadFftPlan(pair, { kind: 'r2c', shape });
  const spectrum = await forward.execute(forward.spread(f32, data), { order: 'permuted' });
  const withoutMean = functor({ z: C, i: u32 }, C)`select(z, vec2f(), i == 0u)`;
  spectrum.parts.forEach((part, k) => transform(zip(part, spectrum.indices(k)), part, withoutMean));
  const back = await spreadFftPlan(pair, { kind: 'c2r', shape }).execute(spectrum);
  const mean = data.reduce((a, b) => a + b) / data.length;
  expect(
    relativeError(
      await asHeld(back),
      data.map((value) => value - mean),
    ),
  ).toBeLessThan(4e-7);
});

test.each<[Kind, number[]]>([
  ['c2c', [1024]],
  ['r2c', [8, 8, 16]],
])('the parts of %s %j may each be many bindings [slow]', async (kind, shape) => {
  const limits = { maxBufferSize: 512 };
  const pair = await Promise.all([0, 1].map(() => testContext({ backend: 'webgpu', limits })));
  const plan = spreadFftPlan(pair, { kind, shape });
  const data = inputFor(kind, shape);
  const spectrum = await plan.execute(plan.spread(kind === 'r2c' ? f32 : C, data));
  expect(relativeError(await spectrum.read(), expectedFor(kind, data, shape))).toBeLessThan(4e-7);
});

const anyCase = fc.record({
  kind: fc.constantFrom<Kind>('c2c', 'r2c', 'c2r'),
  shape: fc.oneof(
    fc.tuple(fc.integer({ min: 1, max: 100 })),
    fc.array(fc.integer({ min: 1, max: 10 }), { minLength: 2, maxLength: 3 }),
  ),
  batch: fc.constantFrom(1, 1, 1, 0, 3),
  count: fc.integer({ min: 1, max: 4 }),
  order: fc.constantFrom('natural' as const, 'permuted' as const),
  isEven: fc.boolean(),
});

test.each([
  ['', 5],
  [' [slow]', Number(process.env.RUNS ?? 16)],
])('any transform is right from any spread, with callbacks that see the index in the whole%s', (_, runs) =>
  holds(
    anyCase,
    async ({ count, order, isEven, ...options }) => {
      const { kind, shape, batch } = options;
      const contexts = cpus.slice(0, count);
      const [from, to] = [kind === 'r2c' ? f32 : C, kind === 'c2r' ? f32 : C];
      const weigh = (type: typeof from) => functor({ v: type, i: u32 }, type)`v * f32(i % 5u + 1u)`;
      const weighed = (data: ArrayLike<number>, { bytes }: typeof from) =>
        Float64Array.from(data, (value, i) => value * ((Math.floor((4 * i) / bytes) % 5) + 1));
      const data = inputFor(kind, shape, batch);
      const plan = spreadFftPlan(contexts, { ...options, load: weigh(from), store: weigh(to) });
      const x = isEven ? spreadVector(contexts, from, data) : plan.spread(from, data);
      const result = await plan.execute(x, { order });
      const expected = weighed(expectedFor(kind, weighed(data, from), shape, batch), to);
      const found = order === 'natural' ? await asHeld(result) : await result.read();
      expect(relativeError(found, expected)).toBeLessThan(1e-6);
      for (const vector of [x, result]) vector.destroy();
    },
    runs,
  ),
);

test('a store callback gives the result its type', async () => {
  const store = functor({ z: C }, f32)`dot(z, z)`;
  const plan = spreadFftPlan(cpus, { kind: 'r2c', shape: [4, 4], store });
  const power = await plan.execute(plan.spread(u8, new Uint8Array(16).fill(2)));
  expectSame(await power.read(), [1024, ...new Array<number>(11).fill(0)]);
});

test('bad input is refused', async () => {
  const plan = spreadFftPlan(cpus, { kind: 'c2c', shape: [16] });
  const planned = (more: Partial<SpreadFftPlanOptions>) => () =>
    spreadFftPlan(cpus, { kind: 'c2c', shape: [16], ...more });
  expectThrow(planned({ factors: [4, 5] }), 'invalid-argument', /multiply to 16/);
  expectThrow(planned({ strings: 3 }), 'invalid-argument', /divisor/);
  expectThrow(planned({ shape: [4, 4], strings: 2 }), 'invalid-argument', /no single complex line/);
  expectThrow(planned({ shape: [2 ** 32] }), 'limit-exceeded');
  expectThrow(() => plan.spread(C, [1, 2]), 'length-mismatch');
  await expectRejection(plan.execute(cpus[0].vector(C, 16) as never), 'invalid-argument', /spread vector/);
  await expectRejection(plan.execute(spreadVector(cpus.toReversed(), C, 16)), 'context-mismatch');
  await expectRejection(plan.execute(spreadVector(cpus, C, 15)), 'length-mismatch');
  await expectRejection(plan.execute(plan.spread(f32)), 'type-mismatch');
  await expectRejection(plan.execute(plan.spread(C), { order: 'any' as never }), 'invalid-argument');
  const resized = plan.spread(C);
  resized.parts[1].resize(9);
  await expectRejection(plan.execute(resized), 'length-mismatch', /part 1/);
});
