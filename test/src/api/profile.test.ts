import {
  type Context,
  complex,
  counting,
  f32,
  fill,
  functor,
  gather,
  kernel,
  map,
  reduce,
  reversed,
  sort,
  take,
  transform,
  u32,
  writer,
} from 'impulse-gpu';
import { fftPlan } from 'impulse-gpu/fft';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compareVersions } from '../../../examples/custom-kernel/compare.js';
import { findGpu } from '../../../src/backend/webgpu/device.js';
import { expectRejection, expectThrow, suiteContext, testContext } from '../../support/contexts.js';

/** A device that was not asked for timestamp queries. */
async function plainDevice(): Promise<GPUDevice> {
  const adapter = await (await findGpu())!.requestAdapter();
  return adapter!.requestDevice();
}

const SETTINGS = [
  ['timestamp queries', 'timestamp-query', () => suiteContext({ backend: 'webgpu' })],
  ['a device with no timer', 'clock', async () => suiteContext({ device: await plainDevice() })],
  ['host', 'clock', () => suiteContext({ backend: 'host' })],
] as const;

const stir = (rounds: number) => functor({ v: u32 }, u32)`
  var x = v;
  for (var k = 0u; k < ${u32(rounds)}; k++) { x = x * x + k; }
  return x;`;

const titlesOf = async (gpu: Context, body: () => unknown): Promise<string[]> =>
  (await gpu.profile(body)).calls.map(({ label, name }) => (label ? `${label}: ${name}` : name));

describe.each(SETTINGS)('a profile (%s)', async (_, timer, open) => {
  const gpu = await open();
  const x = gpu.vector(u32, 4096);

  test('lists each call with its kernels, and changes no result', async () => {
    const keys = gpu.vector(reversed(counting(u32, 100)));
    const before = gpu.stats.dispatches;
    const report = await gpu.profile(() => [sort(keys), reduce(keys)]);
    expect(report.timer).toBe(timer);
    expect(report.calls.map(({ name }) => name)).toEqual(['sort', 'reduce']);
    expect(report.calls.flatMap(({ kernels }) => kernels)).toHaveLength(gpu.stats.dispatches - before);
    for (const { milliseconds, kernels } of report.calls) {
      expect(milliseconds).toBeGreaterThan(0);
      expect(milliseconds).toBeCloseTo(kernels.reduce((sum, each) => sum + each.milliseconds, 0));
    }
    expect(await keys.read()).toEqual(await gpu.vector(counting(u32, 100)).read());
  });

  test('charges the time to the slow call, and not to its neighbours or to earlier work', async () => {
    const [quick, slow] = [1, 5000].map((rounds) => () => transform(x, x, stir(rounds)));
    await gpu.profile(quick);
    // Other processes can only add time, so the least of a few tries is compared.
    const least = [Infinity, Infinity, Infinity];
    for (let tries = 0; tries < 3; tries++) {
      slow();
      const start = performance.now();
      const { calls, milliseconds } = await gpu.profile(() => [quick(), slow(), quick()]);
      expect(milliseconds).toBeLessThan(performance.now() - start);
      calls.forEach((call, k) => (least[k] = Math.min(least[k], call.milliseconds)));
    }
    expect(least[1]).toBeGreaterThan(3 * Math.max(least[0], least[2]));
  });

  test('covers replays, labels and an asynchronous body, and nothing outside it', async () => {
    const step = gpu.label('setup', () => gpu.record(() => gpu.label('clear', () => fill(x, 1))));
    const custom = kernel({ workgroupSize: 1, label: 'mark */ 1' })`${writer(x)}(0u, 7u);`;
    const titles = await titlesOf(gpu, async () => {
      gpu.label('frame', () => [step.replay(), custom.dispatch(1)]);
      expect(await reduce(x)).toBe(4102);
      gpu.inspect(() => reduce(x));
      step.replay();
    });
    expect(titles).toEqual(['frame / clear: fill', 'frame / mark */ 1: dispatch', 'reduce', 'clear: fill']);
    expect(gpu.inspect(() => custom.dispatch(1))[0]).not.toContain('mark');

    const empty = titlesOf(gpu, () => undefined);
    fill(x, 0);
    expect(await empty).toEqual([]);
  });

  test('is a table, and a trace whose kernels lie within their calls', async () => {
    const report = await gpu.profile(() => [fill(x, 1), fill(x, 2), gpu.label('sum', () => reduce(x))]);
    const lines = String(report).split('\n');
    expect(lines[1]).toMatch(/^fill +2 +\d+\.\d{3} +\d+%$/);
    expect(lines[2]).toMatch(/^ {2}\w+ +2 /);
    expect(lines.at(-2)).toMatch(/^Total +3 .* 100%$/);
    expect(lines.at(-1)).toContain(timer === 'clock' ? 'the clock' : 'timestamp queries');

    type Slice = { name: string; cat: string; ph: string; ts: number; dur: number };
    const { traceEvents } = JSON.parse(report.toTrace()) as { traceEvents: Slice[] };
    const slices = traceEvents.filter(({ ph }) => ph === 'X');
    const calls = slices.filter(({ cat }) => cat === 'call');
    expect(calls.map(({ name }) => name)).toEqual(['fill', 'fill', 'sum: reduce']);
    let [call, end, total] = [calls[0], 0, 0];
    for (const slice of slices) {
      expect(slice.ts).toBeGreaterThanOrEqual(end - 1e-6);
      if (slice.cat === 'call') call = slice;
      else [end, total] = [slice.ts + slice.dur, total + slice.dur];
      expect(end).toBeLessThanOrEqual(call.ts + call.dur + 1e-6);
    }
    expect(total / 1000).toBeCloseTo(report.milliseconds, 4);
  });

  test('rejects with the error of its body or of a kernel, and the next one works', async () => {
    await expectRejection(
      gpu.profile(() => [fill(x, 1), fill(x, -1)]),
      'type-mismatch',
    );
    await expectRejection(
      gpu.profile(() => reduce(map(x, functor({ v: u32 }, u32)`v * nothing`))),
      'shader',
    );
    const stray = () => gather(gpu.vector(u32, [5000]), x, gpu.vector(u32, 1));
    await expectRejection(
      gpu.profile(() => gpu.profile(stray)),
      'unsupported',
      /already/,
    );
    await expectRejection(gpu.profile(3 as never), 'invalid-argument');
    expect(await titlesOf(gpu, () => fill(x, 1))).toEqual(['fill']);
  });
});

test('the host times kernels that take turns on a batch, and indirect ones', async () => {
  const gpu = await testContext({ backend: 'host' });
  const x = gpu.vector(complex(f32), 2 ** 18);
  const plan = fftPlan(gpu, { kind: 'c2c', shape: [1024], batch: 2 ** 8 });
  const large = gpu.vector(u32, 2 ** 20);
  const start = performance.now();
  const report = await gpu.profile(() => [plan.execute(x, x), fill(take(large, gpu.scalar(u32, 5)), 1)]);
  expect(report.milliseconds).toBeLessThan(performance.now() - start);
  expect(report.calls).toHaveLength(2);
  for (const { kernels } of report.calls) {
    expect(kernels.length).toBeGreaterThan(1);
    for (const { milliseconds } of kernels) expect(milliseconds).toBeGreaterThan(0);
  }
});

test('more dispatches than one query set holds are all timed', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const x = gpu.vector(u32, 1);
  const { calls } = await gpu.profile(() => Array.from({ length: 2100 }, (_, k) => fill(x, k)));
  expect(calls.filter(({ milliseconds }) => milliseconds >= 0)).toHaveLength(2100);
});

test('calls in the user’s encoder are timed if it is submitted, and listed as not timed otherwise', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const x = gpu.vector(u32, 64);
  const [early, late] = [gpu.device.createCommandEncoder(), gpu.device.createCommandEncoder()];
  const report = await gpu.profile(() => {
    gpu.encode(early, () => fill(x, 1));
    const pass = early.beginComputePass();
    gpu.label('in a pass', () => gpu.encode(pass, () => fill(x, 2)));
    pass.end();
    gpu.device.queue.submit([early.finish()]);
    gpu.encode(late, () => fill(x, 3));
  });
  expect(report.calls.map(({ milliseconds }) => milliseconds > 0 || milliseconds)).toEqual([true, NaN, NaN]);
  expect(String(report)).toMatch(/in a pass: fill +1 +not timed/);
  gpu.device.queue.submit([late.finish()]);
  expect([...(await x.read(0, 1))]).toEqual([3]);
});

test('buffers, pipelines and debug groups carry the call’s name and the label', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const x = gpu.label('scene', () => gpu.vector(f32, 4, { label: 'depths' }));
  expect([x.buffer.label, gpu.vector(x).buffer.label]).toEqual(['scene / depths: vector', 'vector']);

  const encoder = gpu.device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  const seen: string[] = [];
  const [push, set] = [pass.pushDebugGroup.bind(pass), pass.setPipeline.bind(pass)];
  pass.pushDebugGroup = (title) => void (seen.push(title), push(title));
  pass.setPipeline = (pipeline) => void (seen.push(pipeline.label), set(pipeline));
  onTestFinished(() => pass.end());
  gpu.encode(pass, () => gpu.label('reset', () => fill(x, 0)));
  expect(seen).toEqual(['reset: fill', expect.stringMatching(/^reset: fill \(\w+\)$/)]);

  expectThrow(() => gpu.label(3 as never, () => 0), 'invalid-argument', /label is 3/);
  expectThrow(() => gpu.label('a', 3 as never), 'invalid-argument', /body is 3/);
  expectThrow(() => gpu.vector(f32, 1, { name: 'a' } as never), 'invalid-argument', /no option "name"/);
});

test('the example profiles its prototype and its custom kernel', async () => {
  const [prototype, custom] = await compareVersions(await testContext({ kernels: 'serial' }), 2 ** 13);
  expect(prototype.report.calls.map(({ name }) => name)).toEqual(['inclusiveScan', 'transform']);
  expect(custom.report.calls).toMatchObject([{ name: 'dispatch', label: 'block energies' }]);
});
