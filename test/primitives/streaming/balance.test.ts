import { describe, expect, test } from 'vitest';
import { HostShareTuner } from '../../../primitives/streaming/host-share-tuner.js';
import { LoadBalancer, queuesFor } from '../../../primitives/streaming/load-balancer.js';

describe('the automatic share, on synthetic timings', () => {
  /** Runs a round in which each executor needs its `costs` for a slab. */
  function simulate(slabs: number, costs: number[], slabTimes: number[]) {
    const balancer = new LoadBalancer(
      queuesFor(
        slabs,
        costs.map((_, executor) => executor > 0),
      ),
      slabTimes,
    );
    const [taken, freeAt] = [costs.map(() => 0), costs.map(() => 0)];
    const ends: { executor: number; time: number }[] = [];
    let now = 0;
    for (;;) {
      for (let assigned; (assigned = balancer.assign(now));) {
        const { executor } = assigned;
        taken[executor]++;
        ends.push({ executor, time: (freeAt[executor] = Math.max(freeAt[executor], now) + costs[executor]) });
      }
      const next = ends.sort((a, b) => a.time - b.time).shift();
      if (!next) return { taken, time: now };
      balancer.finish(next.executor, (now = next.time));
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
    const slabTimes: number[] = [];
    expect(simulate(32, [1, 100], slabTimes).taken).toEqual([31, 1]);
    expect(simulate(32, [1, 100], slabTimes)).toEqual({ taken: [32, 0], time: 32 });
  });
});

describe('the host share of repeated jobs, on synthetic timings', () => {
  const SHARED_MS = 100;

  /** The time of 200 jobs, over the time that they would take if each ran in the quicker way. */
  function slowdown(timeAlone: (job: number) => number): number {
    const tuner = new HostShareTuner();
    let [spent, best] = [0, 0];
    for (let job = 0; job < 200; job++) {
      const share = tuner.next();
      const time = share === undefined ? SHARED_MS : timeAlone(job);
      const compiling = job === 0 ? 800 : 0;
      tuner.record(share ?? 0.7, time + compiling);
      spent += time;
      best += Math.min(SHARED_MS, timeAlone(job));
    }
    return spent / best;
  }

  test.each([
    ['sharing is quicker', () => 150],
    ['the two sides slow each other', () => 60],
    ['sharing becomes quicker', (job: number) => (job < 40 ? 60 : 150)],
  ])('costs at most 5%% more than the best choice when %s', (_, timeAlone) => {
    expect(slowdown(timeAlone)).toBeLessThan(1.05);
  });
});
