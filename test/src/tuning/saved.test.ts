import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { complex, type Context, f32, ImpulseError, loadTuning, saveTuning } from 'impulse-gpu';
import { fftPlan, tuneFft } from 'impulse-gpu/fft';
import { expect, test } from 'vitest';
import { formatTuning } from '../../../src/tuning/file.js';
import { expectThrow, testContext } from '../../support/contexts.js';
import { checkTask, taskOf } from './support.js';

/** Written by the first release. It must never be edited or stop loading. */
const VERSION_1 = readFileSync(new URL('version-1.json', import.meta.url), 'utf8');

const host = (): Promise<Context> => testContext({ backend: 'host' });
const C2C = { kind: 'c2c', shape: [480], batch: 3 } as const;
const TUNED = /radices 3,.*radices 20,.*radices 8,/s;

test('version 1 opens whole, is used, and times nothing', async () => {
  const gpu = await host();
  expect(loadTuning(gpu, VERSION_1)).toEqual({ applied: true });
  expect((await tuneFft(gpu, C2C)).tried).toBe(0);
  expect(gpu.stats.dispatches).toBe(0);
  expect(JSON.parse(saveTuning(gpu))).toEqual(JSON.parse(VERSION_1));
  expect(await checkTask(gpu, taskOf(480))).toMatch(TUNED);
});

test.each(['Rader', 'Bluestein', 'Cooley-Tukey'])('version 1 names a solver as %s', async (id) => {
  const gpu = await host();
  const length = id === 'Cooley-Tukey' ? 74 : 37;
  const entries = new Map([[`serial fft of ${length}, stride 1: method`, id]]);
  loadTuning(gpu, formatTuning(new Map([['host', entries]])));
  expect((await checkTask(gpu, taskOf(length))).split('\n')[2]).toContain(id);
});

test('what one context measured, another loads', async () => {
  const [first, second] = [await testContext(), await testContext()];
  const options = { kind: 'c2c', shape: [4] } as const;
  expect((await tuneFft(first, options, { timeLimitMs: Infinity })).tried).toBeGreaterThan(0);
  expect(loadTuning(second, saveTuning(first))).toEqual({ applied: true });
  expect(saveTuning(second)).toBe(saveTuning(first));
  expect(saveTuning(first)).toMatch(/"radices".*"linesPerGroup".*"workgroupSize"/s);
  expect((await tuneFft(second, options)).tried).toBe(0);
});

test('a plan keeps the tuning that it was made with', async () => {
  const gpu = await host();
  const plan = fftPlan(gpu, C2C);
  loadTuning(gpu, VERSION_1);
  expect(plan.explain()).not.toMatch(TUNED);
  expect(fftPlan(gpu, C2C).explain()).toMatch(TUNED);
});

test('another adapter’s is ignored with a reason, and saved again', async () => {
  const gpu = await testContext({ kernels: 'serial' });
  const result = loadTuning(gpu, VERSION_1);
  expect(result).toEqual({ applied: false, reason: expect.stringContaining(gpu.adapter.description) });
  expect(fftPlan(gpu, C2C).explain()).not.toMatch(TUNED);
  expect(JSON.parse(saveTuning(gpu))).toEqual(JSON.parse(VERSION_1));
});

test.each([
  ['a byte-order mark', `\uFEFF${VERSION_1}`],
  ['CRLF', VERSION_1.replaceAll('\n', '\r\n')],
  ['no spaces', JSON.stringify(JSON.parse(VERSION_1))],
  ['UTF-8 bytes with a mark', Buffer.from(`\uFEFF${VERSION_1}`)],
  ['UTF-16 bytes', Buffer.from(`\uFEFF${VERSION_1}`, 'utf16le')],
  ['an ArrayBuffer', new TextEncoder().encode(VERSION_1).buffer],
])('%s is fine', async (_, saved) => {
  const gpu = await host();
  expect(loadTuning(gpu, saved)).toEqual({ applied: true });
  expect(fftPlan(gpu, C2C).explain()).toMatch(TUNED);
});

test.each([
  ['nothing', '', 'invalid-argument', /not JSON/],
  ['half of it', VERSION_1.slice(0, VERSION_1.length / 2), 'invalid-argument', /cut short/],
  ['other JSON', '{"version": 1}', 'invalid-argument', /not saved tuning/],
  ['a changed number', VERSION_1.replace('20', '21'), 'invalid-argument', /checksum/],
  [
    'deep nesting',
    VERSION_1.replace(': 1440', `: ${'['.repeat(1e5)}${']'.repeat(1e5)}`),
    'invalid-argument',
    /checksum/,
  ],
  ['a later version', VERSION_1.replace('"version": 1', '"version": 2'), 'unsupported', /upgrade/],
  ['an object', JSON.parse(VERSION_1), 'invalid-argument', /its text or its bytes/],
] as const)('%s throws and changes nothing', async (_, saved, code, message) => {
  const gpu = await host();
  const before = saveTuning(gpu);
  expectThrow(() => loadTuning(gpu, saved), code, message);
  expect(saveTuning(gpu)).toBe(before);
});

test('one changed byte either throws or leaves every entry as it was', async () => {
  const entriesOf = (saved: string) =>
    Object.values(JSON.parse(saved).adapters)
      .map((section) => JSON.stringify(section))
      .sort();
  const bytes = new TextEncoder().encode(VERSION_1);
  const gpu = await host();
  loadTuning(gpu, VERSION_1);
  const whole = new Set(entriesOf(saveTuning(gpu)));
  fc.assert(
    fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, byte) => {
      try {
        loadTuning(gpu, bytes.with(at, byte));
      } catch (error) {
        expect(error).toBeInstanceOf(ImpulseError);
      }
      expect(new Set(entriesOf(saveTuning(gpu)))).toEqual(whole);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('text or an impossible schedule under a good checksum reaches no shader', async () => {
  const gpu = await host();
  const x = gpu.vector(complex(f32), 3 * 480);
  const shaders = (): string[] => gpu.inspect(() => fftPlan(gpu, C2C).execute(x, x));
  const untuned = shaders();
  const pass = (radix: unknown, more = {}) => ({
    radices: [radix],
    linesPerGroup: 4,
    workgroupSize: 4,
    ...more,
  });
  const load = (value: unknown): string[] => {
    const entries = new Map([['serial fft of 480 complex, stride 1', value]]);
    loadTuning(gpu, formatTuning(new Map([['host', entries]])));
    return shaders();
  };
  for (const value of [
    'INJECTED',
    [pass('24'), pass(20)],
    [pass(24), pass(21)],
    [pass(480)],
    [pass(24, { workgroupSize: '4) INJECTED' }), pass(20)],
    [pass(24, { rows: 5 }), pass(20)],
    [pass(24, { linesPerGroup: 5 }), pass(20)],
    [pass(24, { linesPerGroup: 2 ** 20, workgroupSize: 2 ** 20 }), pass(20)],
  ])
    expect(load(value)).toEqual(untuned);
  const extras = { twiddles: 'INJECTED', tile: 'INJECTED', axisLengths: ['INJECTED'] };
  const accepted = load([pass(24, extras), pass(20)]);
  expect(accepted).not.toEqual(untuned);
  expect(accepted.join()).not.toContain('INJECTED');
});
