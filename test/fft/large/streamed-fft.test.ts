import fc from 'fast-check';
import { atomics, complex, type Context, f16, f32, functor, hostVector, u32 } from 'impulse-gpu';
import { streamedFftPlan, type StreamedFftPlanOptions } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { expectRejection, expectThrow, suiteContext, testContext } from '../../support/contexts.js';
import { expectSame, holds, randomWords } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';
import { sizeOf } from '../../support/dft-nd.js';
import {
  expectedFor,
  inputFor,
  type Kind,
  leastBudget,
  lengthsOf,
  meter,
  suiteContexts,
  wrap,
} from '../../support/large.js';

const cpu = await suiteContext({ backend: 'host' });

const roundsOf = (plan: { explain(): string }): number => plan.explain().split('\n').length - 1;

/** Runs the plan on random data, and checks the result and the input. */
async function check(
  contexts: Context | Context[],
  options: StreamedFftPlanOptions,
  direction?: 'forward' | 'inverse',
  tolerance = 4e-7,
) {
  const { kind, shape, batch } = options;
  const plan = streamedFftPlan(contexts, options);
  const input = inputFor(kind, shape, batch);
  const output = new Float32Array(lengthsOf(kind, shape, batch)[1]).fill(NaN);
  const report = await plan.execute(input, output, { direction });
  const error = relativeError(output, expectedFor(kind, input, shape, batch, direction));
  expect(error, plan.explain()).toBeLessThan(tolerance);
  expectSame(input, inputFor(kind, shape, batch), 'the input');
  return { plan, report };
}

const tightest = (gpu: Context, options: StreamedFftPlanOptions) =>
  leastBudget((budget) => streamedFftPlan(gpu, { ...options, budget }));

describe('a budget of an eighth of the data', () => {
  const CASES: [string, Kind, number[]][] = [
    ['a line', 'c2c', [16384]],
    ['a real line [slow]', 'r2c', [65536]],
    ['a line back to reals [slow]', 'c2r', [65536]],
    ['an image [slow]', 'c2c', [128, 128]],
    ['a volume [slow]', 'c2c', [32, 32, 32]],
    ['a real volume [slow]', 'r2c', [32, 32, 64]],
    ['rows that each outgrow the budget [slow]', 'c2c', [2, 16384]],
  ];
  const eighth = async (gpu: Context, kind: Kind, shape: number[]) => {
    const bytes = lengthsOf(kind, shape).map((length) => 4 * length);
    const budget = Math.min(...bytes) / 8;
    const seen = meter(gpu);
    const { plan, report } = await check(gpu, { kind, shape, budget });
    expect(roundsOf(plan)).toBe(2);
    expect(seen.peakBytes).toBeGreaterThan(budget / 4);
    expect(seen.peakBytes).toBeLessThanOrEqual(plan.deviceBytes);
    expect(plan.deviceBytes).toBeLessThanOrEqual(budget);
    expect(seen.liveBytes).toBe(0);
    // A real transform's half spectrum is one bin more than half.
    for (const way of ['uploadedBytes', 'downloadedBytes'] as const) {
      expect(seen[way]).toBe(report[way]);
      expect(seen[way]).toBeGreaterThanOrEqual(2 * Math.min(...bytes));
      expect(seen[way]).toBeLessThanOrEqual((kind === 'c2c' ? 2 : 2.04) * Math.max(...bytes));
    }
  };

  test.each(CASES)('holds, with two crossings each way, for %s', async (_, kind, shape) => {
    await eighth(await testContext({ backend: 'webgpu', kernels: 'serial' }), kind, shape);
  });

  test.each([CASES[0], CASES[2], CASES[5]])(
    'holds with cooperative kernels [slow] for %s',
    async (_, kind, shape) => {
      await eighth(await testContext({ kernels: 'cooperative' }), kind, shape);
    },
  );
});

test.each(['host', 'webgpu'] as const)(
  'data far past the binding limit needs no budget (%s)',
  async (backend) => {
    const gpu = await testContext({ backend, limits: { maxStorageBufferBindingSize: 2048 } });
    expect(roundsOf((await check(gpu, { kind: 'c2c', shape: [64, 64] }, 'inverse')).plan)).toBe(2);
  },
);

test('a cooperative device, a host context and two workers share one real image [slow]', async () => {
  const contexts = [await testContext({ kernels: 'cooperative' }), cpu];
  const { plan, report } = await check(contexts, { kind: 'r2c', shape: [30, 70], budget: 8000, workers: 2 });
  plan.destroy();
  expect(report.hostShare).toBeGreaterThan(0);
  expect(report.hostShare).toBeLessThan(1);
});

test('the next slab is sent while the device still has the last', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const seen = meter(gpu);
  const held: number[] = [];
  let [sentBytes, done, total] = [0, 0, 0];
  wrap(gpu.device.queue, 'submit', (submit) => (commands) => {
    if (seen.uploadedBytes > sentBytes) held.push(held.length + 1 - done);
    sentBytes = seen.uploadedBytes;
    return submit(commands);
  });
  const input = inputFor('c2c', [8], 256);
  await streamedFftPlan(gpu, { kind: 'c2c', shape: [8], batch: 256, budget: 8192 }).execute(
    input,
    new Float32Array(input.length),
    { onProgress: (progress) => ({ done, total } = progress) },
  );
  expect(total).toBeGreaterThan(8);
  expect(held).toHaveLength(total);
  // Slabs may come back together, and the first after them then finds the device idle.
  expect(held.filter((slabs) => slabs > 1).length).toBeGreaterThanOrEqual(Math.floor(total / 2));
});

test('transforms that fit the budget take one round, however large the batch', async () => {
  const { plan, report } = await check(cpu, { kind: 'r2c', shape: [4, 6], batch: 101, budget: 8192 });
  expect(roundsOf(plan)).toBe(1);
  expect(report).toEqual({
    uploadedBytes: 4 * 24 * 101,
    downloadedBytes: 8 * 16 * 101,
    hostShare: 0,
    overlap: 0,
  });
});

const anyTransform = fc.record({
  kind: fc.constantFrom<Kind>('c2c', 'r2c', 'c2r'),
  shape: fc.oneof(
    fc.tuple(fc.integer({ min: 1, max: 150 })),
    fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 60 })),
    fc.tuple(fc.integer({ min: 1, max: 60 }), fc.integer({ min: 1, max: 4 })),
    fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 3, maxLength: 3 }),
  ),
  batch: fc.constantFrom(1, 1, 3),
  direction: fc.constantFrom('forward' as const, 'inverse' as const),
  slack: fc.constantFrom(1, 1.7, 3),
});

test.each([
  ['', 4],
  [' [slow]', Number(process.env.RUNS ?? 16)],
])('any shape is right from the least budget that the error names%s', (_, runs) =>
  holds(
    anyTransform,
    async ({ direction, slack, ...options }) => {
      const least = await tightest(cpu, options);
      expectThrow(() => streamedFftPlan(cpu, { ...options, budget: least - 1 }), 'limit-exceeded');
      await check(cpu, { ...options, budget: Math.floor(least * slack) }, direction, 1e-6);
    },
    runs,
  ),
);

describe('callbacks', () => {
  // Between them, both factors of a real axis are even and odd, with and without other axes to mirror.
  test.each<[Kind, number[], number, string]>([
    ['r2c', [3, 48], 2, ''],
    ['c2r', [3, 48], 2, ' [slow]'],
    ['c2c', [30, 2], 1, ' [slow]'],
    ['r2c', [45], 1, ' [slow]'],
    ['r2c', [42], 1, ' [slow]'],
    ['c2r', [35], 1, ''],
  ])(
    'see the index in the whole, and store runs once for each: %s %j, batch %d%s',
    async (kind, shape, batch) => {
      const [from, to] = [kind === 'r2c' ? f32 : complex(f32), kind === 'c2r' ? f32 : complex(f32)];
      const [inLanes, outLanes] = [from.bytes / 4, to.bytes / 4];
      const input = inputFor(kind, shape, batch);
      const output = new Float32Array(lengthsOf(kind, shape, batch)[1]);
      const counts = cpu.vector(u32, output.length / outLanes);
      const options = {
        kind,
        shape,
        batch,
        load: functor({ v: from, i: u32 }, from)`v * f32(i + 1u)`,
        store: functor(
          { v: to, i: u32 },
          to,
        )`_ = ${atomics(counts).add}(i, 1u); return v * f32(i % 7u + 1u);`,
      };
      const plan = streamedFftPlan(cpu, { ...options, budget: 2 * (await tightest(cpu, options)) });
      await plan.execute(input, output);
      const weighed = Float64Array.from(input, (value, i) => value * (Math.floor(i / inLanes) + 1));
      const expected = expectedFor(kind, weighed, shape, batch).map(
        (value, i) => value * ((Math.floor(i / outLanes) % 7) + 1),
      );
      expect(roundsOf(plan)).toBe(2);
      expect(relativeError(output, expected)).toBeLessThan(1e-6);
      expect(new Set(await counts.read())).toEqual(new Set([1]));
    },
  );

  test('change the element type: bytes in, and power out', async () => {
    const shape = [9, 7];
    const bytes = Uint8Array.from(randomWords(1 + sizeOf(shape))).subarray(1);
    const power = new Float32Array(9 * 4);
    const store = functor({ z: complex(f32) }, f32)`dot(z, z)`;
    await streamedFftPlan(cpu, { kind: 'r2c', shape, budget: 1200, store }).execute(bytes, power);
    const spectrum = expectedFor('r2c', bytes, shape);
    const expected = Array.from(power, (_, i) => spectrum[2 * i] ** 2 + spectrum[2 * i + 1] ** 2);
    expect(relativeError(power, expected)).toBeLessThan(1e-6);
  });
});

test.each(['ortho', 'forward', 'none'] as const)('scales as norm %s says', async (norm) => {
  const [input, output] = [inputFor('c2c', [64]), new Float32Array(128)];
  await streamedFftPlan(cpu, { kind: 'c2c', shape: [64], norm, budget: 1200 }).execute(input, output);
  const scale = { ortho: 1 / 8, forward: 1 / 64, none: 1 }[norm];
  expect(relativeError(output, expectedFor('c2c', input, [64]), scale)).toBeLessThan(3e-7);
});

test('a Float64Array is transformed in f64 [slow]', async () => {
  const [input, output] = [Float64Array.from(inputFor('r2c', [36])), new Float64Array(38)];
  const { uploadedBytes } = await streamedFftPlan(cpu, { kind: 'r2c', shape: [36], budget: 1500 }).execute(
    input,
    output,
  );
  expect(uploadedBytes).toBeGreaterThan(2 * input.byteLength);
  expect(relativeError(output, expectedFor('r2c', input, [36]))).toBeLessThan(1e-14);
});

test('host vectors give other storage types', async () => {
  const [input, output] = [hostVector(complex(f16), inputFor('c2c', [64])), hostVector(complex(f16), 64)];
  await streamedFftPlan(cpu, { kind: 'c2c', shape: [64], budget: 1200 }).execute(input, output);
  expect(relativeError(await output.read(), expectedFor('c2c', await input.read(), [64]))).toBeLessThan(1e-3);
});

describe('three devices', async () => {
  const gpus = await suiteContexts(3, { backend: 'webgpu' });

  test('share the slabs of one transform, each with a window of its own', async () => {
    const shape = [8, 8, 8];
    const window = inputFor('r2c', [8]);
    const load = (gpu: Context) => functor({ v: f32, i: u32 }, f32)`v * ${gpu.vector(f32, window)}(i % 8u)`;
    const [input, output] = [inputFor('r2c', shape), new Float32Array(lengthsOf('r2c', shape)[1])];
    const meters = gpus.map(meter);
    await streamedFftPlan(gpus, { kind: 'r2c', shape, load }).execute(input, output);
    const windowed = Float64Array.from(input, (value, i) => value * window[i % 8]);
    expect(relativeError(output, expectedFor('r2c', windowed, shape))).toBeLessThan(4e-7);
    for (const { uploadedBytes } of meters) expect(uploadedBytes).toBeGreaterThan(0);
  });

  test('cannot share a functor that holds a vector of one of them', async () => {
    const load = functor({ v: f32 }, f32)`v * ${gpus[0].vector(f32, [2])}(0u)`;
    const plan = streamedFftPlan(gpus, { kind: 'r2c', shape: [8], batch: 6, load });
    await expectRejection(plan.execute(new Float32Array(48), new Float32Array(60)), 'context-mismatch');
  });
});

describe('bad input', () => {
  const options = { kind: 'c2c', shape: [64] } as const;
  const floats = (length = 128) => new Float32Array(length);

  test('is refused when the plan is made, before anything is allocated', async () => {
    const gpu = await testContext({ backend: 'host', limits: { maxBufferSize: 1024 } });
    const plan =
      (more: object, contexts: unknown = gpu) =>
      () =>
        streamedFftPlan(contexts as Context, { ...options, ...more });
    expectThrow(plan({ shape: [2 ** 16, 2 ** 16] }), 'limit-exceeded', /at most 2147483648/);
    expectThrow(plan({ shape: [2 ** 20] }), 'limit-exceeded', /maxBufferSize keep to 1024 bytes/);
    expectThrow(
      plan({ shape: [10007], budget: 9000 }, cpu),
      'limit-exceeded',
      /at least \d+, or pad .*nextFastLen/,
    );
    expectThrow(plan({ budget: -1 }), 'invalid-argument', /budget is -1/);
    expectThrow(plan({ kind: 'dct2' }), 'invalid-argument', /kind is "dct2"/);
    expectThrow(plan({ shape: [0] }), 'invalid-argument', /shape\[0\]/);
    expectThrow(plan({ axes: [0] }), 'invalid-argument', /no option "axes"/);
    expectThrow(plan({ workers: 1.5 }), 'invalid-argument', /workers is 1.5/);
    expectThrow(plan({ load: () => undefined }), 'invalid-argument', /load is/);
    expectThrow(plan({ store: functor({ z: complex(f32) })`_ = z;` }), 'type-mismatch', /returns an element/);
    expectThrow(plan({}, []), 'invalid-argument', /empty/);
    expectThrow(plan({}, [gpu, gpu]), 'invalid-argument', /repeat/);
    expectThrow(plan({}, [gpu, 'gpu']), 'invalid-argument', /context 1 is "gpu"/);
    expect(gpu.stats.peakBytes).toBe(0);
  });

  test('is refused by execute', async () => {
    const plan = streamedFftPlan(cpu, options);
    const shared = floats(200);
    await expectRejection(
      plan.execute(floats(126), floats()),
      'length-mismatch',
      /63 elements .* 64 are needed/,
    );
    await expectRejection(plan.execute(floats(), floats(127)), 'length-mismatch', /part of the way/);
    await expectRejection(plan.execute([1, 2] as never, floats()), 'invalid-argument', /typed array/);
    await expectRejection(plan.execute(new Uint32Array(64), floats()), 'type-mismatch', /input holds u32/);
    await expectRejection(plan.execute(shared.subarray(0, 128), shared.subarray(72)), 'overlap');
    await expectRejection(
      plan.execute(floats(), floats(), { hostShare: 0.5 }),
      'invalid-argument',
      /no workers/,
    );
    await expectRejection(
      plan.execute(floats(), floats(), { hostShare: NaN }),
      'invalid-argument',
      /from 0 to 1/,
    );
    await expectRejection(plan.execute(floats(), floats(), { signal: 1 as never }), 'invalid-argument');
    plan.destroy();
    await expectRejection(plan.execute(floats(), floats()), 'destroyed');
  });

  test('does not include an empty batch', async () => {
    const report = await streamedFftPlan(cpu, { ...options, batch: 0 }).execute(floats(0), floats(0));
    expect(report.uploadedBytes).toBe(0);
  });
});
