/** Runs the rounds of every streamed or spread job, on any mix of devices and workers. */
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { checkNotAborted, type LongJobOptions } from '../../src/core/long-job.js';
import { SlabRunner } from './slab-runner.js';
import { LoadBalancer, queuesFor } from './load-balancer.js';
import type { Round } from './round.js';
import { type StreamReport, ReportBuilder } from './report.js';

export interface StreamJob extends LongJobOptions {
  readonly call: string;
  readonly devices: readonly Context[];
  readonly workers?: readonly Context[];
  /** The fraction of the slabs that the workers take. By default it follows from the measured slab times. */
  readonly hostShare?: number;
  /** For each round, each executor's time for a slab, devices first. The job starts from these and updates them. */
  readonly slabTimes?: (number | undefined)[][];
  /** Throws if the job's owner has ended it. */
  readonly checkAlive?: () => void;
}

/** Work on the main thread yields to timers, input and painting at least this often. */
const YIELD_INTERVAL_MS = 16;

/**
 * Runs the rounds in order. However it ends, what they allocated is freed and nothing more is written to the host.
 * `total` is the progress of all their slabs. It must be given if a round is made only when the one before has ended.
 */
export async function runJob(
  job: StreamJob,
  rounds: Iterable<Round>,
  total = [...rounds].reduce((sum, { slabs }) => sum + slabs, 0),
): Promise<StreamReport> {
  const scheduler = new Scheduler(job, total);
  job.signal?.addEventListener('abort', scheduler.wake);
  try {
    return await scheduler.run(rounds);
  } catch (error) {
    scheduler.check();
    throw attributedTo(job.call, error);
  } finally {
    job.signal?.removeEventListener('abort', scheduler.wake);
  }
}

/** Calls that a job makes internally. Their errors are reported under the name of the user's call. */
const STEPS = ['vector', 'write', 'read', 'readBytes', 'warmUp', 'buffer', 'as'];

function attributedTo(call: string, error: unknown): unknown {
  if (!(error instanceof ImpulseError && STEPS.includes(error.call))) return error;
  return new ImpulseError(error.code, call, error.message.slice(`${error.call}: `.length), { cause: error });
}

class Scheduler {
  private readonly executors: readonly Context[];
  private readonly reportBuilder = new ReportBuilder();
  private done = 0;
  private reported?: number;
  private lastYield = performance.now();
  private running = 0;
  private failure?: { readonly error: unknown };
  private resume?: () => void;

  constructor(
    private readonly job: StreamJob,
    private readonly total: number,
  ) {
    this.executors = [...job.devices, ...(job.workers ?? [])];
  }

  readonly wake = (): void => this.resume?.();

  async run(rounds: Iterable<Round>): Promise<StreamReport> {
    const { job, executors } = this;
    for (const { runtime } of executors) runtime.checkNotIntercepted(job.call);
    this.report();
    let k = 0;
    for (const round of rounds) {
      const runners = executors.map((gpu) => new SlabRunner(job.call, gpu, round));
      try {
        await this.runRound(round, runners, job.slabTimes ? (job.slabTimes[k++] ??= []) : []);
      } finally {
        for (const runner of runners) runner.close();
      }
    }
    return this.reportBuilder.report();
  }

  /** Throws if the job has been ended from outside. */
  check(): void {
    const { call, signal, devices, checkAlive } = this.job;
    checkNotAborted(call, signal);
    checkAlive?.();
    for (const { runtime } of devices) runtime.checkAlive(call);
  }

  private async runRound(
    round: Round,
    runners: readonly SlabRunner[],
    slabTimes: (number | undefined)[],
  ): Promise<void> {
    const { job, reportBuilder } = this;
    const { owners } = round;
    const areWorkers = runners.map((_, executor) => executor >= job.devices.length);
    const queues = owners
      ? runners.map((_, executor) => [...owners.keys()].filter((slab) => owners[slab] === executor))
      : queuesFor(round.slabs, areWorkers, job.hostShare);
    queues.forEach((queue, executor) => {
      if (queue.length > 0) this.start(runners[executor].open(executor, queue[0]));
    });
    while (this.isBusy()) await this.nextEvent();

    const balancer = new LoadBalancer(queues, slabTimes);
    const runSlab = async ({ executor, slab: index }: { executor: number; slab: number }): Promise<void> => {
      const slab = round.slab(index);
      reportBuilder.begin(areWorkers[executor]);
      await runners[executor].process(slab, index);
      reportBuilder.end(areWorkers[executor], slab);
      balancer.finish(executor, performance.now());
      this.done += slab.progress ?? 1;
    };
    const assignAll = (): void => {
      for (let next; (next = balancer.assign(performance.now()));) this.start(runSlab(next));
    };
    assignAll();
    while (this.isBusy()) {
      await this.nextEvent();
      this.report();
      assignAll();
    }
    this.report();
  }

  private report(): void {
    const { done, total } = this;
    this.throwIfEnded();
    if (done === this.reported) return;
    this.reported = done;
    this.job.onProgress?.({ done, total });
    this.check();
  }

  private isBusy(): boolean {
    this.throwIfEnded();
    return this.running > 0;
  }

  private throwIfEnded(): void {
    this.check();
    if (this.failure) throw this.failure.error;
  }

  private start(work: Promise<void>): void {
    this.running++;
    void work
      .catch((error: unknown) => (this.failure ??= { error }))
      .then(() => {
        this.running--;
        this.wake();
      });
  }

  /** Waits until something that was started ends, or the signal is aborted. */
  private async nextEvent(): Promise<void> {
    await new Promise<void>((resolve) => (this.resume = resolve));
    if (
      this.job.devices.some(({ runtime }) => runtime.onHost) &&
      performance.now() - this.lastYield > YIELD_INTERVAL_MS
    ) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastYield = performance.now();
    }
  }
}
