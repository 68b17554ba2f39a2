import type { Entry, Lineup, Trial } from './case.js';

const WARM_UP_ROUNDS = 2;

export type Role = 'subject' | 'rival' | 'reference';

export interface Measurement {
  name: string;
  role: Role;
  isOurs: boolean;
  /** Milliseconds, planning and compilation included. */
  firstCall?: number;
  /** Milliseconds of each timed run. */
  times: number[];
  peakBytes?: number;
  /** Set if the output was wrong or the contender threw; its times then count for nothing. */
  fault?: string;
}

/** Takes one entry through its steps. After a fault, the remaining steps do nothing. */
class Runner {
  readonly measurement: Measurement;
  readonly #entry: Entry;
  #trial?: Trial<unknown>;

  constructor(entry: Entry, role: Role) {
    this.#entry = entry;
    this.measurement = { name: entry.name, role, isOurs: entry.isOurs ?? false, times: [] };
  }

  async setUp(): Promise<void> {
    try {
      this.#trial = await this.#entry.setUp();
    } catch (error) {
      this.#recordFailure(error);
    }
  }

  time(): Promise<number | undefined> {
    return this.#step(async (trial) => {
      await trial.restoreInput?.();
      await trial.done?.();
      const start = performance.now();
      await trial.run();
      await trial.done?.();
      const elapsed = performance.now() - start;
      await trial.settle?.();
      return elapsed;
    });
  }

  verify(): Promise<void> {
    return this.#step(async (trial) => {
      const mismatch = this.#entry.check(await trial.read());
      if (mismatch !== undefined) this.measurement.fault = `WRONG: ${mismatch}`;
      trial.eraseOutput?.();
      await trial.done?.();
    });
  }

  destroy(): void {
    this.measurement.peakBytes = this.#trial?.peakBytes?.();
    this.#trial?.destroy?.();
  }

  async #step<T>(action: (trial: Trial<unknown>) => Promise<T>): Promise<T | undefined> {
    if (!this.#trial || this.measurement.fault) return undefined;
    try {
      return await action(this.#trial);
    } catch (error) {
      this.#recordFailure(error);
      return undefined;
    }
  }

  #recordFailure(error: unknown): void {
    this.measurement.fault = `FAILED: ${String(error)}`;
  }
}

/**
 * Times a lineup, subject first in the result. The entries take turns, in an order that rotates, so that a
 * drift in the machine's speed falls on all alike. Outputs are checked after the first call and the last.
 */
export async function measure(lineup: Lineup, timedRounds: number): Promise<Measurement[]> {
  const runners = [
    new Runner(lineup.subject, 'subject'),
    ...lineup.rivals.map((entry) => new Runner(entry, 'rival')),
    ...(lineup.references ?? []).map((entry) => new Runner(entry, 'reference')),
  ];

  for (const runner of runners) {
    await runner.setUp();
    runner.measurement.firstCall = await runner.time();
    await runner.verify();
  }

  for (let round = 0; round < WARM_UP_ROUNDS + timedRounds; round++) {
    for (let turn = 0; turn < runners.length; turn++) {
      const runner = runners[(round + turn) % runners.length];
      const time = await runner.time();
      if (time !== undefined && round >= WARM_UP_ROUNDS) runner.measurement.times.push(time);
    }
  }

  for (const runner of runners) {
    await runner.verify();
    runner.destroy();
  }
  return runners.map((runner) => runner.measurement);
}
