import { polling } from './calm-polling.js';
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
  description?: string;
  /** What was wrong with its output. It is timed all the same. */
  mismatch?: string;
  /** What it threw. It then has no times. */
  failure?: string;
}

export const isCorrect = ({ mismatch, failure }: Measurement): boolean => (mismatch ?? failure) === undefined;

/** Takes one entry through its steps. After a failure, the remaining steps do nothing. */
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
      this.measurement.description = this.#trial.description;
    } catch (error) {
      this.#recordFailure(error);
    }
  }

  time(): Promise<number | undefined> {
    return this.#step(async (trial) => {
      polling.isCalmed = !this.measurement.isOurs;
      await trial.restoreInput?.();
      await trial.done?.();
      const start = performance.now();
      await trial.run();
      await trial.done?.();
      const elapsed = trial.elapsed?.() ?? performance.now() - start;
      await trial.settle?.();
      return elapsed;
    });
  }

  verify(): Promise<void> {
    return this.#step(async (trial) => {
      this.measurement.mismatch ??= this.#entry.check(await trial.read());
      await trial.eraseOutput?.();
      await trial.done?.();
    });
  }

  async destroy(): Promise<void> {
    this.measurement.peakBytes = await this.#step(async (trial) => trial.peakBytes?.());
    this.#trial?.destroy?.();
  }

  async #step<T>(action: (trial: Trial<unknown>) => Promise<T>): Promise<T | undefined> {
    if (!this.#trial || this.measurement.failure) return undefined;
    try {
      return await action(this.#trial);
    } catch (error) {
      this.#recordFailure(error);
      return undefined;
    }
  }

  #recordFailure(error: unknown): void {
    this.measurement.failure = error instanceof Error ? error.message : String(error);
    this.measurement.times = [];
  }
}

/**
 * Times the entries of a lineup that `isWanted`, in its order. They take turns, in an order that rotates and
 * reverses, so that a drift in the machine's speed falls on all alike and none always follows the same one. Outputs are checked after the first call and the last.
 */
export async function measure(
  lineup: Lineup,
  timedRounds: number,
  isWanted: (name: string) => boolean,
): Promise<Measurement[]> {
  const runners = [
    new Runner(lineup.subject, 'subject'),
    ...lineup.rivals.map((entry) => new Runner(entry, 'rival')),
    ...(lineup.references ?? []).map((entry) => new Runner(entry, 'reference')),
  ].filter(({ measurement }) => isWanted(measurement.name));

  for (const runner of runners) {
    await runner.setUp();
    runner.measurement.firstCall = await runner.time();
    await runner.verify();
  }

  for (let round = 0; round < WARM_UP_ROUNDS + timedRounds; round++) {
    for (let turn = 0; turn < runners.length; turn++) {
      const place = round % 2 === 0 ? turn : runners.length - turn;
      const runner = runners[(round + place) % runners.length];
      const time = await runner.time();
      if (time !== undefined && round >= WARM_UP_ROUNDS) runner.measurement.times.push(time);
    }
  }

  for (const runner of runners) {
    await runner.verify();
    await runner.destroy();
  }
  return runners.map((runner) => runner.measurement);
}
