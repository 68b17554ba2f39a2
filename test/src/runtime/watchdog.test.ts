import { complex, type Context, counting, f32, f64, functor, map, reduce, u32, u64 } from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { describe, expect, test } from 'vitest';
import { type Launch, loadOf } from '../../../src/runtime/launch.js';
import { intercept } from '../../../src/runtime/work.js';
import { SHAPES, testContext } from '../../support/contexts.js';

function launchesOf(gpu: Context, body: () => unknown): Launch[] {
  const all: Launch[] = [];
  intercept(gpu.runtime, { name: 'test', accept: ({ launches }) => all.push(...launches) }, body);
  return all;
}

/** The launch's load, in units of the 2^26 plain elements that one submit may hold. */
const workOf = (gpu: Context, launch: Launch): number =>
  loadOf(gpu.runtime, { ...launch, module: launch.program.module }) * 2 ** 26;

describe.each(SHAPES)('the estimate of work (%s)', (kernels) => {
  test('grows with the emulated arithmetic of an operator or a functor', async () => {
    const gpu = await testContext({ kernels });
    const n = 2 ** 26;
    const indices = counting(u32, n);
    const [plain, sum, quotient, integerQuotient] = [
      map(indices, functor({ i: u32 }, f32)`1 / f32(i)`),
      map(indices, functor({ i: u32 }, f64)`${f64}(i)`),
      map(indices, functor({ i: u32 }, f64)`1 / ${f64}(i)`),
      map(indices, functor({ i: u32 }, u64)`${u64(2n ** 60n)} / ${u64}(i)`),
    ].map((range) => workOf(gpu, launchesOf(gpu, () => reduce(range as never, { on: gpu }))[0]) / n);
    expect(plain).toBe(1);
    expect(sum).toBeGreaterThan(2);
    expect(sum).toBeLessThan(8);
    expect(quotient - sum).toBeGreaterThan(10);
    expect(integerQuotient).toBeGreaterThan(10);
  });
});

test('an FFT that states its own work is not charged for its emulation again', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const z = gpu.vector(complex(f64), 31 * 1024);
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [31], batch: 1024 });
  const stages = launchesOf(gpu, () => plan.execute(z, z)).filter(({ workEach }) => workEach);
  expect(stages.length).toBeGreaterThan(0);
  for (const stage of stages) {
    expect(stage.program.module.emulatedInstructions).toBeGreaterThan(0);
    expect(workOf(gpu, stage)).toBe(stage.elements * stage.workEach!);
  }
});

test('a kernel with costly emulation is divided among submits, and is right', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const n = 2 ** 22;
  const one = functor({ i: u32 }, f64)`
    if (i >= ${u32(n)}) { return sqrt(${f64(2)}) / ${f64(3)} % ${f64(5)}; }
    return ${f64(1)};`;
  const total = reduce(map(counting(u32, n), one), { on: gpu });
  expect(await total).toBe(n);
  expect(gpu.stats.submits).toBeGreaterThan(2);
});
