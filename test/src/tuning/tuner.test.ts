import {
  counting,
  f32,
  fill,
  functor,
  i32,
  type Progress,
  reduce,
  saveTuning,
  sort,
  transform,
  tuneAlgorithms,
  u32,
  struct,
} from 'impulse-gpu';
import { tuneFft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { Search, type Workload } from '../../../src/tuning/search.js';
import { expectRejection, optionsFor, PLACES, SHAPES, testContext } from '../../support/contexts.js';
import { BATCH, checkTask, taskOf } from './support.js';

const ALL = { timeLimitMs: Infinity };
const c2c = (...shape: number[]) => ({ kind: 'c2c', shape, batch: BATCH }) as const;
const keysOf = (saved: string): string[] =>
  Object.values<{ entries: object }>(JSON.parse(saved).adapters).flatMap(({ entries }) =>
    Object.keys(entries),
  );

test.each(PLACES.map((place) => [`${place}${place === 'host' ? '' : ' [slow]'}`, place] as const))(
  'a tuned FFT is right, and is measured only once (%s)',
  async (_, place) => {
    const gpu = await testContext(optionsFor(place));
    const seen: Progress[] = [];
    const report = await tuneFft(gpu, c2c(48), { ...ALL, onProgress: (progress) => seen.push(progress) });
    expect(report).toMatchObject({ complete: true, rejected: 0 });
    expect(report.tried).toBeGreaterThan(2);
    expect(seen.map(({ done }) => done)).toEqual(seen.map(({ done }) => done).sort((a, b) => a - b));
    expect(seen.length).toBeGreaterThan(2);
    expect(seen.at(-1)).toEqual({ done: 100, total: 100 });
    expect(gpu.stats.liveBytes).toBe(0);
    await checkTask(gpu, taskOf(48));

    const { dispatches } = gpu.stats;
    expect((await tuneFft(gpu, { ...c2c(48), batch: 4 * BATCH }, ALL)).tried).toBe(0);
    expect(gpu.stats.dispatches).toBe(dispatches);
  },
);

test('a batch of quite another size is measured again', async () => {
  const gpu = await testContext({ backend: 'host' });
  const triedWith = async (batch: number) => (await tuneFft(gpu, { ...c2c(4), batch }, ALL)).tried;
  expect(await triedWith(1)).toBeGreaterThan(0);
  expect(await triedWith(64)).toBeGreaterThan(0);
  expect(await triedWith(32)).toBe(0);
});

test('a prime length tries each method [slow]', async () => {
  const gpu = await testContext({ backend: 'host' });
  expect(await tuneFft(gpu, c2c(37), ALL)).toMatchObject({ complete: true, rejected: 0 });
  expect(keysOf(saveTuning(gpu))).toContain('serial fft of 37, stride 1: method');
  await checkTask(gpu, taskOf(37));
});

test('small axes are tried together and apart [slow]', async () => {
  const gpu = await testContext({ kernels: 'cooperative' });
  expect(await tuneFft(gpu, c2c(3, 4), ALL)).toMatchObject({ complete: true, rejected: 0 });
  expect(keysOf(saveTuning(gpu))).toContain('cooperative fft block 4x3, stride 1');
});

test('with no time it runs nothing, and says so', async () => {
  const gpu = await testContext();
  expect(await tuneFft(gpu, c2c(1024), { timeLimitMs: 0 })).toMatchObject({ tried: 0, complete: false });
  expect(await tuneAlgorithms(gpu, { timeLimitMs: 0 })).toMatchObject({ tried: 0, complete: false });
  expect(gpu.stats).toMatchObject({ dispatches: 0, peakBytes: 0 });
  expect(keysOf(saveTuning(gpu))).toEqual([]);
});

test('cancelling midway rejects, frees its memory and changes nothing', async () => {
  const gpu = await testContext({ backend: 'host' });
  const controller = new AbortController();
  let calls = 0;
  const onProgress = (): void => void (++calls === 2 && controller.abort('enough'));
  await expect(
    tuneFft(gpu, c2c(48), { ...ALL, signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({
    code: 'aborted',
    cause: 'enough',
  });
  expect(calls).toBe(2);
  expect(gpu.stats.liveBytes).toBe(0);
  expect(keysOf(saveTuning(gpu))).toEqual([]);
});

test('a scope that ends meanwhile leaves the tuner its vectors', async () => {
  const gpu = await testContext({ backend: 'host' });
  let end = (): void => undefined;
  const scope = gpu.scope(() => new Promise<void>((resolve) => (end = resolve)));
  expect(await tuneFft(gpu, c2c(4), { ...ALL, onProgress: () => end() })).toMatchObject({
    complete: true,
    rejected: 0,
  });
  await scope;
});

test('bad options reject', async () => {
  const gpu = await testContext({ backend: 'host' });
  await expectRejection(tuneFft(gpu, c2c(8), { timeLimitMs: NaN }), 'invalid-argument', /timeLimitMs is NaN/);
  await expectRejection(
    tuneFft(gpu, c2c(8), { budget: 1 } as never),
    'invalid-argument',
    /no option "budget"/,
  );
  await expectRejection(tuneFft(gpu, c2c(-1)), 'invalid-argument', /tuneFft: shape/);
  await expectRejection(tuneFft(gpu, c2c(8), { signal: AbortSignal.abort() }), 'aborted', /tuneFft/);
  await expectRejection(tuneAlgorithms(gpu, { length: 0 }), 'invalid-argument', /length is 0/);
  await expectRejection(
    tuneAlgorithms(gpu, { type: struct({ x: f32, y: f32, z: f32 }) }),
    'unsupported',
    /bytes/,
  );
});

test('a wrong candidate and a broken one lose to a slow one, and a right one that does far less work wins', async () => {
  const gpu = await testContext();
  const output = gpu.vector(u32, 64);
  const churn = (rounds: number, answer: number) =>
    functor({ i: u32 }, u32)`var x = i;
      for (var k = 0u; k < ${u32(rounds)}; k++) { x = (x * 1664525u + k) | 1u; }
      return ${u32(answer)} * (x & 1u);`;
  const functors = {
    slow: churn(2000, 1),
    wrong: churn(1, 2),
    broken: functor({ i: u32 }, u32)`undefined_name`,
    quick: churn(1, 1),
  };
  let expected: number;
  const workload: Workload = {
    size: output.length,
    prepare() {
      const name = (gpu.runtime.tuned?.get('choice') ?? 'slow') as keyof typeof functors;
      return () => {
        for (let k = name === 'slow' ? 20 : 1; k > 0; k--)
          transform(counting(u32, 64), output, functors[name]);
      };
    },
    async learn(run) {
      run();
      expected = await reduce(output);
    },
    async verify(run) {
      fill(output, 0);
      run();
      return (await reduce(output)) === expected;
    },
  };
  const ask = (candidates: string[]) =>
    new Search('test', gpu.runtime, ALL).answer([
      { key: 'choice', workload, present: () => ({ value: 'slow' }), rounds: [() => candidates] },
    ]);
  expect(await ask(['wrong', 'broken', 'wrong'])).toMatchObject({ tried: 2, rejected: 2, improvements: [] });
  expect(gpu.runtime.tuned?.get('choice')).toBe('slow');
  gpu.runtime.tuned = undefined;
  expect(await ask(['wrong', 'quick'])).toMatchObject({ tried: 1, improvements: [{ name: 'choice' }] });
  expect(gpu.runtime.tuned!.get('choice')).toBe('quick');
});

test.each(SHAPES)('tuned algorithms are right (%s) [slow]', async (kernels) => {
  const gpu = await testContext({
    kernels,
    limits: { maxComputeInvocationsPerWorkgroup: kernels === 'serial' ? 8 : 64 },
  });
  const report = await tuneAlgorithms(gpu, { ...ALL, length: 1001 });
  expect(report).toMatchObject({ complete: true, rejected: 0 });
  expect(report.tried).toBeGreaterThan(5);
  expect(gpu.stats.liveBytes).toBe(0);
  const data = Int32Array.from({ length: 5003 }, (_, i) => ((i * 7919) % 1009) - 500);
  const x = gpu.vector(i32, data);
  sort(x);
  expect(await reduce(x)).toBe(data.reduce((a, b) => a + b));
  expect(await x.read()).toEqual(data.toSorted());
});
