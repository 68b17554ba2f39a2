/** The one scheduler of every long job. A device, several devices and workers differ only in who takes the slabs. */
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { checkNotAborted, type LongJobOptions } from '../../src/core/long-job.js';
import { Berth } from './berth.js';
import { Dealer, queuesFor } from './dealer.js';
import type { Round } from './round.js';
import { type StreamReport, Tally } from './tally.js';

export interface Job extends LongJobOptions {
  readonly call: string;
  readonly devices: readonly Context[];
  readonly workers?: readonly Context[];
  /** The fraction of the slabs that the workers take. Without it, it follows from everyone's pace. */
  readonly hostShare?: number;
  /** For each round, each taker's time for a slab, devices first. The job starts from these and updates them. */
  readonly paces?: (number | undefined)[][];
  /** Throws if the job's owner has ended it. */
  readonly checkAlive?: () => void;
}

/** Work on the host's own thread never waits, so it lets timers, input and painting in at least this often. */
const BREATH_MS = 16;

/**
 * Runs the rounds in order. However it ends, what they allocated is freed and nothing more is written to the host.
 * `total` is the progress of all their slabs. It must be given if a round is made only when the one before has ended.
 */
export async function runJob(
  job: Job,
  rounds: Iterable<Round>,
  total = [...rounds].reduce((sum, { slabs }) => sum + slabs, 0),
): Promise<StreamReport> {
  const scheduler = new Scheduler(job, total);
  job.signal?.addEventListener('abort', scheduler.wake);
  try {
    return await scheduler.run(rounds);
  } catch (error) {
    scheduler.check();
    throw blamedOn(job.call, error);
  } finally {
    job.signal?.removeEventListener('abort', scheduler.wake);
  }
}

/** The job's own steps, which its caller never made. */
const STEPS = ['vector', 'write', 'read', 'readBytes', 'warmUp', 'buffer', 'as'];

function blamedOn(call: string, error: unknown): unknown {
  if (!(error instanceof ImpulseError && STEPS.includes(error.call))) return error;
  return new ImpulseError(error.code, call, error.message.slice(`${error.call}: `.length), { cause: error });
}

class Scheduler {
  private readonly takers: readonly Context[];
  private readonly tally = new Tally();
  private done = 0;
  private reported?: number;
  private lastBreath = performance.now();
  private running = 0;
  private failure?: { readonly error: unknown };
  private resume?: () => void;

  constructor(
    private readonly job: Job,
    private readonly total: number,
  ) {
    this.takers = [...job.devices, ...(job.workers ?? [])];
  }

  readonly wake = (): void => this.resume?.();

  async run(rounds: Iterable<Round>): Promise<StreamReport> {
    const { job, takers } = this;
    for (const { runtime } of takers) runtime.checkNotIntercepted(job.call);
    this.report();
    let k = 0;
    for (const round of rounds) {
      const berths = takers.map((gpu) => new Berth(job.call, gpu, round));
      try {
        await this.runRound(round, berths, job.paces ? (job.paces[k++] ??= []) : []);
      } finally {
        for (const berth of berths) berth.close();
      }
    }
    return this.tally.report();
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
    berths: readonly Berth[],
    paces: (number | undefined)[],
  ): Promise<void> {
    const { job, tally } = this;
    const { owners } = round;
    const areWorkers = berths.map((_, taker) => taker >= job.devices.length);
    const queues = owners
      ? berths.map((_, taker) => [...owners.keys()].filter((slab) => owners[slab] === taker))
      : queuesFor(round.slabs, areWorkers, job.hostShare);
    queues.forEach((queue, taker) => {
      if (queue.length > 0) this.start(berths[taker].open(taker, queue[0]));
    });
    while (this.isBusy()) await this.nextEvent();

    const dealer = new Dealer(queues, paces);
    const carry = async ({ taker, slab: index }: { taker: number; slab: number }): Promise<void> => {
      const slab = round.slab(index);
      tally.begin(areWorkers[taker]);
      await berths[taker].carry(slab, index);
      tally.end(areWorkers[taker], slab);
      dealer.finish(taker, performance.now());
      this.done += slab.progress ?? 1;
    };
    const dealAll = (): void => {
      for (let deal; (deal = dealer.deal(performance.now()));) this.start(carry(deal));
    };
    dealAll();
    while (this.isBusy()) {
      await this.nextEvent();
      this.report();
      dealAll();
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
      performance.now() - this.lastBreath > BREATH_MS
    ) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastBreath = performance.now();
    }
  }
}
