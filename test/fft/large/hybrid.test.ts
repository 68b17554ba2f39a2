import { complex, type Context, f32, functor, hostVector, u32 } from 'impulse-gpu';
import { streamedFftPlan } from 'impulse-gpu/fft';
import { afterAll, describe, expect, test } from 'vitest';
import { Dealer, queuesFor } from '../../../primitives/streaming/dealer.js';
import { ShareTrials } from '../../../primitives/streaming/share-trials.js';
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

  test('leave the third automatic job to one side', async () => {
    const plan = streamedFftPlan(gpu, { kind: 'c2c', shape, load, workers: 1 });
    const shares = [];
    for (let job = 0; job < 3; job++) {
      const output = new Float32Array(input.length);
      shares.push((await plan.execute(input, output)).hostShare);
      expect(relativeError(output, expected)).toBeLessThan(3e-7);
    }
    plan.destroy();
    expect(shares[0] % 1).toBeGreaterThan(0);
    expect(shares[2]).toBe(Math.round(shares[1]));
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

describe('the automatic share, on synthetic timings', () => {
  /** Runs a round in which each taker needs its `costs` for a slab. */
  function simulate(slabs: number, costs: number[], paces: number[]) {
    const dealer = new Dealer(
      queuesFor(
        slabs,
        costs.map((_, taker) => taker > 0),
      ),
      paces,
    );
    const [taken, freeAt] = [costs.map(() => 0), costs.map(() => 0)];
    const ends: { taker: number; time: number }[] = [];
    let now = 0;
    for (;;) {
      for (let deal; (deal = dealer.deal(now));) {
        const { taker } = deal;
        taken[taker]++;
        ends.push({ taker, time: (freeAt[taker] = Math.max(freeAt[taker], now) + costs[taker]) });
      }
      const next = ends.sort((a, b) => a.time - b.time).shift();
      if (!next) return { taken, time: now };
      dealer.finish(next.taker, (now = next.time));
    }
  }

  test.each([
    [1, 3],
    [1, 1],
    [5, 2],
    [1, 12],
  ])('gives the device C / (G + C) when G is %d and C is %d', (G, C) => {
    const { taken, time } = simulate(64, [G, C], []);
    const swept = Array.from({ length: 65 }, (_, slabs) => Math.max(slabs * G, (64 - slabs) * C));
    expect(taken[0] + taken[1]).toBe(64);
    expect(Math.abs(taken[0] - (64 * C) / (G + C))).toBeLessThanOrEqual(1);
    expect(time).toBeLessThanOrEqual(1.02 * Math.min(...swept));
  });

  test('shares among several workers', () => {
    expect(simulate(70, [1, 4, 4, 4], []).taken).toEqual([40, 10, 10, 10]);
  });

  test('tries a hopeless worker once, and then leaves it out', () => {
    const paces: number[] = [];
    expect(simulate(32, [1, 100], paces).taken).toEqual([31, 1]);
    expect(simulate(32, [1, 100], paces)).toEqual({ taken: [32, 0], time: 32 });
  });
});

describe('sharing against the faster side alone, on synthetic timings', () => {
  /** The jobs, of 100, that ran with everything on the side that takes most by pace. */
  function jobsAlone(byPace: number, timeAlone: (job: number) => number) {
    const trials = new ShareTrials();
    return Array.from({ length: 100 }, (_, job) => job).filter((job) => {
      const share = trials.next();
      expect([undefined, Math.round(byPace)]).toContain(share);
      // The first job compiles.
      trials.record(share ?? byPace, share === undefined ? (job === 0 ? 900 : 100) : timeAlone(job));
      return share !== undefined;
    });
  }

  test('keeps sharing where that is quicker, but for ever rarer trials', () => {
    expect(jobsAlone(0.3, () => 130)).toEqual([2, 4, 8, 16, 32, 64, 96]);
  });

  test('stops sharing where the two sides slow each other', () => {
    expect(jobsAlone(0.7, () => 70)).toHaveLength(100 - [0, 1, 4, 8, 16, 32, 64, 96].length);
  });

  test('goes back to sharing when that becomes quicker', () => {
    expect(jobsAlone(0.7, (job) => (job < 40 ? 70 : 130)).slice(-4)).toEqual([41, 42, 64, 96]);
  });
});
