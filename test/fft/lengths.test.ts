import { complex, type Context, f32 } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { beforeAll, describe, expect, test } from 'vitest';
import { describeKernels, FULL_SIZE, testContext } from '../support/contexts.js';
import { randomFloats } from '../support/data.js';
import { batched, dft, inverseRealDft, realDft, relativeError } from '../support/dft.js';

const TOLERANCE = 3e-7;

type Kind = 'c2c' | 'r2c' | 'c2r';

function problemOf(kind: Kind, n: number, batch: number) {
  const bins = Math.floor(n / 2) + 1;
  const data = randomFloats(batch * { c2c: 2 * n, r2c: n, c2r: 2 * bins }[kind], n);
  const expected = batched(
    data,
    batch,
    { c2c: dft, r2c: realDft, c2r: (line: Float64Array) => inverseRealDft(line, n) }[kind],
  );
  return { kind, n, batch, data, expected };
}

type Problem = ReturnType<typeof problemOf>;

const check = (gpu: Context, kind: Kind, n: number, batch: number) => solve(gpu, problemOf(kind, n, batch));

async function solve(gpu: Context, { kind, n, batch, data, expected }: Problem): Promise<void> {
  await gpu.scope(async () => {
    const x = gpu.vector(kind === 'r2c' ? f32 : complex(f32), data);
    const y =
      kind === 'c2r' ? gpu.vector(f32, expected.length) : gpu.vector(complex(f32), expected.length / 2);
    fftPlan(gpu, { kind, shape: [n], batch, norm: 'none' }).execute(x, y);
    expect(relativeError(await y.read(), expected), `${kind} of ${n}`).toBeLessThan(TOLERANCE);
    expect(relativeError(await x.read(), data)).toBe(0);
  });
}

// With 1 KiB of workgroup memory, lines of more than 128 points take several cooperative passes.
const SMALL_MEMORY = {
  maxComputeWorkgroupStorageSize: 1024,
  maxComputeInvocationsPerWorkgroup: 16,
  maxComputeWorkgroupsPerDimension: 5,
};

describeKernels(
  'FFT lengths',
  (gpu) => {
    // The host compiles the same codelets far sooner, so it alone takes the second list of each.
    const lengths = (always: number[], more: number[]) =>
      gpu.backend === 'host' ? [...always, ...more] : always;
    test.each(lengths([1, 2, 7, 16, 27, 32, 143, 360, 1024], [3, 4, 5, 6, 8, 9, 11, 13, 15, 26, 49, 64]))(
      'c2c of %i',
      (n) => check(gpu, 'c2c', n, 37),
    );
    test.each(lengths([1, 2, 6, 32, 75, 90, 1024], [4, 9, 14, 128, 1001]))('r2c of %i', (n) =>
      check(gpu, 'r2c', n, 19),
    );
    test.each(lengths([1, 2, 10, 75, 128], [4, 7, 1000]))('c2r of %i', (n) => check(gpu, 'c2r', n, 19));
  },
  FULL_SIZE,
);

test.each([
  ['c2c', 256],
  ['c2c', 2310],
  ['r2c', 512],
  ['r2c', 450],
  ['r2c', 4620],
  ['r2c', 1575],
  ['c2r', 600],
  ['c2r', 225],
] as const)('%s of %i in several cooperative passes', async (kind, n) =>
  check(await testContext({ kernels: 'cooperative', limits: SMALL_MEMORY }), kind, n, 3),
);

// On lavapipe the default mixes the two shapes, by the length and the size of the batch.
test.each([
  ['c2c', 12, 3],
  ['c2c', 120, 3],
  ['c2c', 120, 90],
  ['c2c', 1024, 9],
  ['r2c', 121, 1],
  ['r2c', 4410, 1],
  ['c2r', 400, 2],
] as const)('%s of %i, batch %i, in the default shape', async (kind, n, batch) =>
  check(await testContext(), kind, n, batch),
);

test('one line that is just too long for a workgroup takes two passes in the default shape', async () => {
  const plan = fftPlan(await testContext({ backend: 'webgpu' }), { kind: 'c2c', shape: [4320] });
  expect(plan.explain().match(/radices/g)).toHaveLength(2);
});

describe('long lines [slow]', () => {
  let problems: Problem[];
  // The reference takes longer than the transforms.
  beforeAll(() => {
    problems = [
      problemOf('c2c', 2 ** 20, 1),
      problemOf('r2c', 240_000, 1),
      problemOf('c2r', 32_768, 2),
      problemOf('r2c', 3 ** 9, 1),
    ];
  });

  test.each(FULL_SIZE)('are accurate (%s)', async (_, options) => {
    const gpu = await testContext(options);
    for (const problem of problems) await solve(gpu, problem);
  });
});
