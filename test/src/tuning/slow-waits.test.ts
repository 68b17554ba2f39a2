import { counting, functor, reduce, transform, u32 } from 'impulse-gpu';
import { describe, expect, test } from 'vitest';
import { findPace, race, type Run } from '../../../src/tuning/race.js';
import { Search, type Workload } from '../../../src/tuning/search.js';
import { testContext } from '../../support/contexts.js';

const WAIT_MS = 15;

/** When the host learns of work that took this long. */
const WAITS = {
  'takes 15 ms': (ms: number) => ms + WAIT_MS,
  'ends on a tick of 15 ms': (ms: number) => WAIT_MS * (Math.floor(ms / WAIT_MS) + 1),
  'takes at least 15 ms': (ms: number) => Math.max(ms, WAIT_MS),
  'takes 15 ms unless there is no work': (ms: number) => ms && ms + WAIT_MS,
};

describe.each(Object.entries(WAITS))('where a wait %s', (_, observed) => {
  let queuedMs = 0;
  const runOf = (ms: number) => () => void (queuedMs += ms);
  const time = async (run: Run, repeats: number): Promise<number> => {
    queuedMs = 0;
    for (let k = 0; k < repeats; k++) run();
    return observed(queuedMs);
  };

  test.each([
    [0.1, 0.05, true],
    [0.12, 0.1, true],
    [0.1, 0.1, false],
    [0.1, 0.12, false],
    [200, 180, true],
  ])('%f ms against a challenger of %f ms', async (holderMs, challengerMs, wins) => {
    const [holder, challenger] = [runOf(holderMs), runOf(challengerMs)];
    const pace = (await findPace(time, holder, Infinity, Infinity))!;
    expect(pace.repeats * holderMs).toBeLessThanOrEqual(Math.max(holderMs, 20 * WAIT_MS));
    const outcome = await race(time, pace, holder, challenger, Infinity);
    expect(outcome.wins).toBe(wins);
    expect(Math.abs(outcome.ratio - challengerMs / holderMs)).toBeLessThan(0.12);
  });

  test('work that has sped up since its pace was found is still told apart', async () => {
    const pace = (await findPace(time, runOf(5), Infinity, Infinity))!;
    const { wins, ratio } = await race(time, pace, runOf(0.1), runOf(0.05), Infinity);
    expect(wins).toBe(true);
    expect(Math.abs(ratio - 0.5)).toBeLessThan(0.25);
  });

  test('a race that is out of time stays undecided', async () => {
    const [holder, challenger] = [runOf(0.1), runOf(0.05)];
    expect(await findPace(time, holder, 0, 0)).toBeUndefined();
    const pace = (await findPace(time, holder, 0, Infinity))!;
    expect((await race(time, pace, holder, challenger, 0)).wins).toBeUndefined();
  });
});

test('on a device whose waits end on a tick of 15 ms, the shorter work wins [slow]', async () => {
  const gpu = await testContext({ backend: 'webgpu' });
  const { queue } = gpu.device;
  const workDone = queue.onSubmittedWorkDone.bind(queue);
  const nextTick = () =>
    new Promise<undefined>((resolve) => setTimeout(resolve, WAIT_MS - (performance.now() % WAIT_MS)));
  queue.onSubmittedWorkDone = () => workDone().then(nextTick);

  const output = gpu.vector(u32, 64);
  const twice = functor({ i: u32 }, u32)`2u * i`;
  const workload: Workload = {
    size: output.length,
    prepare() {
      const dispatches = (gpu.runtime.tuned?.get('dispatches') ?? 3) as number;
      return () => {
        for (let k = 0; k < dispatches; k++) transform(counting(u32, 64), output, twice);
      };
    },
    async learn(run) {
      run();
      await output.read();
    },
    async verify(run) {
      run();
      return (await reduce(output)) === 63 * 64;
    },
  };
  const report = await new Search('test', gpu.runtime, { timeLimitMs: Infinity }).answer([
    { key: 'dispatches', workload, present: () => ({ value: 3 }), rounds: [() => [1, 6]] },
  ]);
  expect(report).toMatchObject({ tried: 2, complete: true });
  expect(gpu.runtime.tuned!.get('dispatches')).toBe(1);
});
