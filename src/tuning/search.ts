/** The tuner's engine: it changes one entry of a context's tuning at a time, and keeps what is right and faster. */
import { checkOptions } from '../core/arguments.js';
import { type ErrorCode, ImpulseError, show } from '../core/errors.js';
import { checkLongJob, checkNotAborted, type LongJobOptions } from '../core/long-job.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Vector } from '../api/vector.js';
import { setTuning } from '../runtime/knobs.js';
import { findPace, type Pace, race, type Run } from './race.js';

/** What `tuneFft` and `tuneAlgorithms` both take. */
export interface TuneOptions extends LongJobOptions {
  /** No candidate is started that is unlikely to finish within this time. The default is 10,000. */
  timeLimitMs?: number;
}

/** What a search tried, and what it changed. */
export interface TuningReport {
  /** How many candidates were run. */
  readonly tried: number;
  /** How many of those gave a wrong result, or were refused by the device. */
  readonly rejected: number;
  /** The choices that changed, each with the factor by which it was faster in a last race against the old one. */
  readonly improvements: readonly { readonly name: string; readonly speedup: number }[];
  /** False if time ran out. Another call then goes on from the best so far. */
  readonly complete: boolean;
}

/** @internal */
export type Tuning = ReadonlyMap<string, unknown>;

/** @internal The work that is timed for each candidate. */
export interface Workload {
  /** How much data it runs on, in a unit of its own. */
  readonly size: number;
  /** Plans the work with the runtime's present tuning. */
  prepare(): Run;
  /** Runs it, and remembers the result as the right one. */
  learn(run: Run): Promise<void>;
  /** Runs it on a cleared output, and compares the result with the one that was learnt. */
  verify(run: Run): Promise<boolean>;
}

/** @internal One entry of the tuning to be settled. Its values must be JSON. */
export interface Question {
  readonly key: string;
  readonly workload: Workload;
  /** The choice that the runtime's tuning leads to, or nothing if the workload no longer depends on this entry. */
  present(): { value: unknown } | undefined;
  /** Each round derives candidates from the best choice so far, and lists the most promising first. */
  readonly rounds: readonly ((best: never) => readonly unknown[])[];
  /** What a race says about other entries. `ratio` is the challenger's time over the holder's. */
  infer?(holder: never, challenger: never, ratio: number): Iterable<[string, unknown]>;
}

/** The errors with which a device refuses a candidate that it cannot run. */
const REFUSALS: readonly ErrorCode[] = ['shader', 'validation', 'limit-exceeded'];

/** A choice that was settled on one size stands for sizes within this factor of it. */
const LIKE_SIZES = 4;

/** One timing may take this share of the time limit, which leaves room for a few races. */
const TIMING_SHARE = 1 / 64;

/** Where tuning holds the size of the workload on which the search for `key` came to its end. */
const settledKey = (key: string): string => `${key}: settled`;

/** Candidates that lost on a context, so that a search that goes on does not time them again. */
const beaten = /* @__PURE__ */ new WeakMap<Runtime, Set<string>>();

/** @internal Runs `body` with this tuning in place of the runtime's. */
export function under<T>(runtime: Runtime, tuning: Tuning, body: () => T): T {
  const own = runtime.tuned;
  setTuning(runtime, tuning);
  try {
    return body();
  } finally {
    setTuning(runtime, own);
  }
}

/** @internal */
export class Search {
  private tuning: Tuning;
  private readonly found = new Map<string, unknown>();
  private readonly losers: string[] = [];
  private readonly taught = new Set<Workload>();
  private readonly paces = new Map<Run, Pace>();
  private readonly owned: Vector[] = [];
  private readonly start = performance.now();
  private readonly limit: number;
  private longestTrial = 0;
  private percent = 0;
  private readonly report = {
    tried: 0,
    rejected: 0,
    improvements: [] as { name: string; speedup: number }[],
    complete: true,
  };

  constructor(
    private readonly call: string,
    private readonly runtime: Runtime,
    private readonly options: TuneOptions,
    otherOptions: readonly string[] = [],
  ) {
    runtime.checkAlive(call);
    runtime.checkNotIntercepted(call);
    checkOptions(call, options, [...otherOptions, 'timeLimitMs', 'signal', 'onProgress']);
    checkLongJob(call, options);
    const { timeLimitMs = 10_000 } = options;
    if (typeof timeLimitMs !== 'number' || !(timeLimitMs >= 0)) {
      const problem = `timeLimitMs is ${show(timeLimitMs)}; pass a number of milliseconds, or Infinity.`;
      throw new ImpulseError('invalid-argument', call, problem);
    }
    checkNotAborted(call, options.signal);
    this.limit = timeLimitMs;
    this.tuning = new Map(runtime.tuned);
  }

  /** Takes a workload's vector out of the caller's scopes, and destroys it when `answer` ends. */
  own<V extends Vector>(vector: V): V {
    this.owned.push(this.runtime.scopes.disown(vector));
    return vector;
  }

  /** Searches for the best value of each entry. The context's tuning changes only if the search does not throw. */
  async answer(questions: readonly Question[]): Promise<TuningReport> {
    const { runtime } = this;
    try {
      for (const [k, question] of questions.entries()) {
        if (this.isSettled(question)) continue;
        await this.ask(question, (share) => {
          this.progress((k + share) / questions.length);
        });
      }
    } finally {
      for (const vector of this.owned) vector.destroy();
    }
    checkNotAborted(this.call, this.options.signal);
    this.options.onProgress?.({ done: 100, total: 100 });
    if (this.found.size > 0) setTuning(runtime, new Map([...(runtime.tuned ?? []), ...this.found]));
    beaten.set(runtime, new Set([...(beaten.get(runtime) ?? []), ...this.losers]));
    return this.report;
  }

  private isSettled({ key, workload }: Question): boolean {
    const size = this.tuning.get(settledKey(key));
    return typeof size === 'number' && Math.max(size / workload.size, workload.size / size) <= LIKE_SIZES;
  }

  private async ask(question: Question, progress: (share: number) => void): Promise<void> {
    const { key, workload, rounds } = question;
    const present = under(this.runtime, this.tuning, () => question.present());
    if (!present) return;
    const first = { value: present.value, run: this.prepare(workload, this.tuning) };
    const nameOf = (value: unknown): string => JSON.stringify([key, workload.size, value]);
    const seen = new Set([nameOf(first.value), ...(beaten.get(this.runtime) ?? [])]);
    let best = first;
    let isSettled = true;
    search: for (const [k, round] of rounds.entries()) {
      for (const value of under(this.runtime, this.tuning, () => round(best.value as never))) {
        if (seen.has(nameOf(value))) continue;
        seen.add(nameOf(value));
        const canStart = this.hasTime() && (await this.teach(workload, first.run));
        if (canStart) progress(k / rounds.length);
        const outcome = canStart ? await this.challenge(question, best, value) : 'out of time';
        if (outcome === 'out of time') {
          isSettled = this.report.complete = false;
          break search;
        }
        if (outcome === 'lost') this.losers.push(nameOf(value));
        else best = { value, run: outcome };
      }
    }
    if (best !== first) {
      // A winner was picked for its good timings, so only fresh ones are fair.
      const pace = this.paces.get(first.run) as Pace;
      const { ratio } = await race(this.time, pace, first.run, best.run, this.deadline);
      if (ratio < 1) this.report.improvements.push({ name: key, speedup: 1 / ratio });
      else best = first;
    }
    // A choice that was kept is recorded too, so that later changes to the cost model leave it alone.
    if (best.value !== undefined && this.taught.has(workload)) this.record([[key, best.value]]);
    if (isSettled) this.record([[settledKey(key), workload.size]]);
  }

  /** Returns the candidate's run if it is right and beats the holder. */
  private async challenge(
    question: Question,
    holder: { value: unknown; run: Run },
    value: unknown,
  ): Promise<Run | 'lost' | 'out of time'> {
    const { key, workload } = question;
    const start = performance.now();
    this.report.tried++;
    let run: Run | undefined;
    try {
      run = this.prepare(workload, new Map(this.tuning).set(key, value));
      if (!(await this.wait(workload.verify(run)))) run = undefined;
    } catch (error) {
      if (!(error instanceof ImpulseError && REFUSALS.includes(error.code))) throw error;
      run = undefined;
    }
    if (!run) {
      this.report.rejected++;
      return 'lost';
    }
    const pace = await this.paceOf(holder.run);
    if (!pace) return 'out of time';
    const { wins, ratio } = await race(this.time, pace, holder.run, run, this.deadline);
    if (wins === undefined) return 'out of time';
    const inferred = under(this.runtime, this.tuning, () => [
      ...(question.infer?.(holder.value as never, value as never, ratio) ?? []),
    ]);
    this.record(inferred);
    this.longestTrial = Math.max(this.longestTrial, performance.now() - start);
    return wins ? run : 'lost';
  }

  private async paceOf(run: Run): Promise<Pace | undefined> {
    const pace =
      this.paces.get(run) ?? (await findPace(this.time, run, this.limit * TIMING_SHARE, this.deadline));
    if (pace) this.paces.set(run, pace);
    return pace;
  }

  /** Gives the workload its right result, once, and says whether there is still time for a candidate. */
  private async teach(workload: Workload, run: Run): Promise<boolean> {
    if (this.taught.has(workload)) return true;
    const start = performance.now();
    await this.wait(workload.learn(run));
    this.taught.add(workload);
    this.longestTrial = Math.max(this.longestTrial, performance.now() - start);
    return this.hasTime();
  }

  private prepare(workload: Workload, tuning: Tuning): Run {
    const run = under(this.runtime, tuning, () => workload.prepare());
    return () => {
      under(this.runtime, tuning, run);
    };
  }

  private record(entries: readonly (readonly [string, unknown])[]): void {
    for (const [key, value] of entries) this.found.set(key, value);
    this.tuning = new Map([...this.tuning, ...entries]);
  }

  private get deadline(): number {
    return this.start + this.limit;
  }

  private hasTime(): boolean {
    return performance.now() + this.longestTrial < this.deadline;
  }

  private progress(share: number): void {
    const percent = 100 * Math.max(share, (performance.now() - this.start) / this.limit);
    this.percent = Math.max(this.percent, Math.min(99, Math.floor(percent)));
    this.options.onProgress?.({ done: this.percent, total: 100 });
    checkNotAborted(this.call, this.options.signal);
  }

  private readonly time = async (run: Run, repeats: number): Promise<number> => {
    const start = performance.now();
    for (let k = 0; k < repeats; k++) run();
    await this.wait(this.runtime.queue.done(this.call));
    return performance.now() - start;
  };

  /** Stops waiting, though the device does not stop working, as soon as the signal is aborted. */
  private async wait<T>(work: Promise<T>): Promise<T> {
    const { signal } = this.options;
    let stop = (): void => undefined;
    const aborted = new Promise<void>((resolve) => (stop = resolve));
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    await Promise.race([work, aborted]).finally(() => signal?.removeEventListener('abort', stop));
    checkNotAborted(this.call, signal);
    return work;
  }
}
