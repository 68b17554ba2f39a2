import { complex, type Context, f32, functor, hostVector, u32 } from 'impulse-gpu';
import { streamedFftPlan } from 'impulse-gpu/fft';
import { afterAll, describe, expect, test } from 'vitest';
import { expectRejection, suiteContext } from '../../support/contexts.js';
import { expectSame } from '../../support/data.js';
import { relativeError } from '../../support/dft.js';
import { expectedFor, inputFor, meter } from '../../support/large.js';

const gpu = await suiteContext({ backend: 'webgpu' });

describe('a device and a worker [slow]', () => {
  const shape = [16, 16, 16];
  const window = inputFor('r2c', [16]);
  const load = (on: Context) =>
    functor({ z: complex(f32), i: u32 }, complex(f32))`z * ${on.vector(f32, window)}(i % 16u)`;
  const plan = streamedFftPlan(gpu, { kind: 'c2c', shape, load, workers: 1 });
  afterAll(() => plan.destroy());
  const input = inputFor('c2c', shape);
  const windowed = Float64Array.from(input, (value, i) => value * window[(i >> 1) % 16]);
  const expected = expectedFor('c2c', windowed, shape);

  test.each([0, 0.25, 0.75, 1, undefined])('are right at a host share of %s', async (hostShare) => {
    const output = new Float32Array(input.length);
    const seen = meter(gpu);
    let slabs = 0;
    const report = await plan.execute(input, output, {
      hostShare,
      onProgress: ({ total }) => (slabs = total),
    });
    expect(relativeError(output, expected)).toBeLessThan(3e-7);
    expect(seen.uploads / slabs).toBeCloseTo(1 - report.hostShare, 9);
    if (hostShare !== undefined) {
      expect(report.hostShare).toBe(hostShare);
      expect(seen.uploadedBytes / (2 * input.byteLength)).toBeCloseTo(1 - hostShare, 1);
      expect(report.overlap > 0).toBe(hostShare > 0 && hostShare < 1);
    }
    expectSame(input, inputFor('c2c', shape));
  });

  test('stay right while the automatic share settles', async () => {
    for (let job = 0; job < 4; job++) {
      const output = new Float32Array(input.length);
      await plan.execute(input, output);
      expect(relativeError(output, expected)).toBeLessThan(3e-7);
    }
  });

  test('report a functor that the worker cannot run', async () => {
    const run = (load: ReturnType<typeof broken>) => {
      const plan = streamedFftPlan(gpu, { kind: 'r2c', shape: [4], load, workers: 1 });
      return plan.execute(new Float32Array(4), new Float32Array(6), { hostShare: 1 });
    };
    const broken = () => functor({ v: f32 }, f32)`v * gain`;
    await expectRejection(run(broken()), 'shader', /v \* gain/);
    await expectRejection(run(functor({ v: f32 }, f32)`v * ${hostVector(f32, [2])}(0u)`), 'context-mismatch');
  });
});
