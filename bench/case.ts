import type { Context } from 'impulse-gpu';

export type Awaitable<T> = T | PromiseLike<T>;

/** One implementation of a case, with its input uploaded. Only `run` and the `done` after it are timed. */
export interface Trial<Output> {
  /** Starts the work. Plans and pipelines are built by the first call, so that its time includes them. */
  run(): Awaitable<void>;
  /** Resolves when the device has finished everything queued. Absent for work on the CPU. */
  done?(): Promise<unknown>;
  /** The milliseconds of the latest run, from a trial in another process, which keeps its own time. */
  elapsed?(): number;
  /** Restores an input that `run` overwrites. Called before every run. */
  restoreInput?(): Awaitable<void>;
  /** Waits, after the timing, for work that `run` started and that is not being timed. */
  settle?(): Promise<unknown>;
  /** Erases the first call's output, so that it cannot stand in for that of the timed runs. */
  eraseOutput?(): unknown;
  /** The output of the latest run. */
  read(): Awaitable<Output>;
  /** The most device memory that was in use at once, the input included. */
  peakBytes?(): Awaitable<number | undefined>;
  /** The version and the device of a peer that chooses its own. */
  description?: string;
  destroy?(): void;
}

export interface Contender<Output> {
  name: string;
  /** Set for this library, whose wrong result fails the benchmark. A wrong peer is only marked. */
  isOurs?: boolean;
  setUp(): Awaitable<Trial<Output>>;
}

/** Says what is wrong with an output, or returns undefined if it is right. */
export type Check<Output> = (output: Output) => string | undefined;

/** A contender with the check its output must pass. */
export interface Entry<Output = unknown> extends Contender<Output> {
  check(output: Output): string | undefined;
}

export function checked<Output>(contender: Contender<Output>, check: Check<NoInfer<Output>>): Entry<Output> {
  return { ...contender, check };
}

export interface Lineup {
  /** What the target is about. */
  subject: Entry;
  /** Peers, or other forms of ours. The target is judged against the fastest correct one. */
  rivals: Entry[];
  /** Shown for scale, and not counted towards the target. */
  references?: Entry[];
}

/** A speedup is the rival's time over the subject's; a slowdown is its inverse. */
export type Target = ({ speedupAtLeast: number } | { slowdownAtMost: number }) & {
  /** The subject's peak memory over the rival's. */
  memoryAtMost?: number;
  /** Milliseconds by which the subject may be slower, whatever the ratio. */
  allowance?: number;
};

export interface Comparison {
  /** An entry's name. The default is the lineup's subject. */
  subject?: string;
  /** An entry's name. The default is the fastest correct rival. One that is named is shown even if it is wrong. */
  rival?: string;
  target: Target;
  /** In a suite, for one of `otherTargets`: the least geometric mean of its speedups. */
  meanSpeedupAtLeast?: number;
}

/** Cases that make the same comparisons, whose speedups are summed up by their geometric mean. */
export interface Suite {
  name: string;
  /** For the first comparison of each case. */
  meanSpeedupAtLeast: number;
}

export interface Case extends Comparison {
  name: string;
  otherTargets?: Comparison[];
  suite?: Suite;
  /** Makes the input and the expected output. Called only if the case is selected. */
  lineup(gpu: Context): Lineup;
}
