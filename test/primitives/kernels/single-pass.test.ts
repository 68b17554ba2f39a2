import fc from 'fast-check';
import {
  bool,
  copyIf,
  exclusiveScan,
  f32,
  functor,
  inclusiveScan,
  inclusiveScanByKey,
  maximum,
  minus,
  slice,
  u8,
  u32,
  u64,
} from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import type { Module } from '../../../src/codegen/builder.js';
import { suiteContext, testContext } from '../../support/contexts.js';
import { expectPartition, expectStableSort, expectSums, scrambled } from './references.js';
import { rewrittenContext } from './rewritten.js';

/** A scan's tile is then 128 words, and a compaction's 96. */
const limits = { maxComputeInvocationsPerWorkgroup: 8 };

describe('a scan takes one pass', async () => {
  const gpu = await suiteContext({ kernels: 'cooperative', limits });
  const looksBack = (body: () => unknown): boolean =>
    gpu.inspect(body).some((code) => code.includes('fn look_back'));
  const [x, y] = [gpu.vector(u32, 1000), gpu.vector(u32, 1000)];
  const [a, b] = [gpu.vector(f32, 1000), gpu.vector(f32, 1000)];

  test('if its operator is exact, and it is not in place', () => {
    expect(looksBack(() => exclusiveScan(x, y))).toBe(true);
    expect(looksBack(() => inclusiveScan(a, b, { op: maximum }))).toBe(true);
    expect(looksBack(() => copyIf(a, b, functor({ v: f32 }, bool)`v > 0`))).toBe(true);
  });

  test('but not otherwise', () => {
    expect(looksBack(() => exclusiveScan(x, x))).toBe(false);
    expect(looksBack(() => exclusiveScan(slice(x, 1), slice(x, 1)))).toBe(false);
    expect(looksBack(() => exclusiveScan(a, b))).toBe(false);
    expect(looksBack(() => exclusiveScan(x, y, { op: minus }))).toBe(false);
    expect(looksBack(() => exclusiveScan(x, y, { op: functor({ a: u32, b: u32 }, u32)`a + b` }))).toBe(false);
  });

  test('at any length', async () => {
    const property = fc.asyncProperty(fc.integer({ min: 129, max: 1500 }), async (length) => {
      await expectSums(gpu, length);
      await expectPartition(gpu, length);
    });
    await fc.assert(property, { seed: 6, numRuns: 8, examples: [[256], [257], [191], [192]] });
  });

  test('with long tiles, once the input is long [slow]', async () => {
    await expectSums(await testContext({ kernels: 'cooperative' }), 2 ** 20 + 8197);
  });

  test('and starts afresh when it is replayed', async () => {
    const sequence = gpu.record(() => inclusiveScan(x, y));
    for (const value of [3, 5]) {
      x.write(new Uint32Array(1000).fill(value));
      sequence.replay();
      expect(await y.read()).toEqual(Uint32Array.from({ length: 1000 }, (_, i) => value * (i + 1)));
    }
  });
});

/**
 * Workgroups take each block of tiles last first, and the dispatches have one workgroup each. So a tile finds that those
 * before it have not even started, or have published only a total that another tile folded for them.
 */
const inReverse =
  (block: number) =>
  ({ code }: Module): string =>
    code.replace(/let tile = (take_tile_\d+\(lane\));/, `let tile = $1 ^ ${block - 1}u;`);

const ONE_AT_A_TIME = { ...limits, maxComputeWorkgroupsPerDimension: 1 };

describe('a tile falls back on folding those that have stalled', () => {
  test.each([2, 8])('in blocks of %i', async (block) => {
    const { gpu, edited } = await rewrittenContext(inReverse(block), { limits: ONE_AT_A_TIME });
    await expectSums(gpu, 16 * 128 - 5);
    await expectPartition(gpu, 16 * 96 - 5);
    expect([...edited]).toEqual(['scan_single_pass', 'compact']);
  });

  test.each([2, 8])('and so does a radix sort, in blocks of %i', async (block) => {
    const reversed = ({ code }: Module): string =>
      code.replace(/let tile = (table\w+atomicAdd.*);/, `let tile = $1 ^ ${block - 1}u;`);
    const { gpu, edited } = await rewrittenContext(reversed, { limits: ONE_AT_A_TIME });
    // A tile has 200 records.
    await expectStableSort(gpu, 16 * 200 - 5);
    expect([...edited]).toEqual(['radix_sweep']);
  });

  test('without subgroups, in the order of its operands, and for types of every width [slow]', async () => {
    const { gpu, edited } = await rewrittenContext(inReverse(4), { limits: ONE_AT_A_TIME, subgroups: false });
    await expectSums(gpu, 8 * 128 - 1);
    await expectPartition(gpu, 8 * 96 - 1);

    const words = scrambled(1023);
    const keys = words.map((_, i) => Math.floor(i / 300));
    const sums = gpu.vector(u32, words.length);
    inclusiveScanByKey(gpu.vector(u32, keys), gpu.vector(u32, words), sums);
    let sum = 0;
    expect(await sums.read()).toEqual(words.map((word, i) => (sum = i % 300 === 0 ? word : sum + word)));

    const wide = BigUint64Array.from(words, (word) => BigInt(word) * 0x12345679n);
    const wideSums = gpu.vector(u64, wide.length);
    inclusiveScan(gpu.vector(u64, wide), wideSums);
    let wideSum = 0n;
    expect(await wideSums.read()).toEqual(wide.map((value) => (wideSum += value)));

    const bytes = new Uint8Array(words);
    const byteSums = gpu.vector(u8, bytes.length);
    inclusiveScan(gpu.vector(u8, bytes), byteSums);
    sum = 0;
    expect(await byteSums.read()).toEqual(bytes.map((byte) => (sum += byte)));
    expect([...edited]).toEqual(['scan_single_pass', 'compact']);
  });

  test('when the state of a tile is only half there', async () => {
    // The high half of the fold through a tile never arrives, and so stays that of the tile's own total.
    const tear = ({ code }: Module): string =>
      code.replace(/^ *_ = \w+atomicMax\w+\(2u \* tile \+ 2u.*$/m, 'if (status == 1u) { $& }');
    const { gpu, edited } = await rewrittenContext(tear, { limits });
    await expectSums(gpu, 1000);
    expect([...edited]).toEqual(['scan_single_pass']);
  });
});
