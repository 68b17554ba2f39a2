import type { Contender, Trial } from './case.js';

/** A call on host vectors has finished when it returns, so there is nothing to wait for. */
export const onHost = <Output>(setUp: Contender<Output>['setUp']): Contender<Output> => ({
  name: 'impulse-gpu, host',
  isOurs: true,
  setUp,
});

export const byHand = <Output>(setUp: () => Trial<Output>): Contender<Output> => ({
  name: 'plain JavaScript',
  setUp,
});

/** The same contender, with `count` calls in each run. One short call is below what the clock can tell. */
export const repeated = <Output>(count: number, contender: Contender<Output>): Contender<Output> => ({
  ...contender,
  async setUp() {
    const trial = await contender.setUp();
    return {
      ...trial,
      async run() {
        for (let call = 0; call < count; call++) {
          const pending = trial.run();
          if (pending) await pending;
        }
      },
    };
  },
});
