import { type Room, roomOf } from '../../primitives/streaming/budget.js';
import type { Contexts } from '../../primitives/streaming/contexts.js';
import {
  checkApart,
  checkHostData,
  checkLength,
  type HostArray,
  type HostData,
  hostScratch,
} from '../../primitives/streaming/host-array.js';
import type { Round } from '../../primitives/streaming/round.js';
import { type Job, runJob } from '../../primitives/streaming/scheduler.js';
import { ShareTrials } from '../../primitives/streaming/share-trials.js';
import type { StreamReport } from '../../primitives/streaming/tally.js';
import { Workers } from '../../primitives/streaming/workers.js';
import { checkInteger } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { checkNotAborted } from '../../src/core/long-job.js';
import { complex } from '../../src/types/complex.js';
import type { ElementType } from '../../src/types/element-type.js';
import { f32, u32 } from '../../src/types/scalars.js';
import { f64 } from '../../src/types/wide/types.js';
import type { FftDirection } from '../plans/transform.js';
import {
  type LargeExecuteOptions,
  type LargeFftOptions,
  LargePlan,
  LargeTransform,
  type Types,
} from './large-plan.js';
import { schedule, type StreamedRound, workBytesOn } from './schedule.js';
import { lengthBetween } from './stages.js';

/** Options of `streamedFftPlan`. */
export interface StreamedFftPlanOptions extends LargeFftOptions {
  /** The most device memory to use on each context, in bytes, staging buffers included. The default is 256 MiB. */
  budget?: number;
  /** Threads that transform some of the slabs on the CPU while the devices work. The default is none. */
  workers?: number;
}

/** Options of a streamed plan's `execute`. */
export interface StreamedFftExecuteOptions extends LargeExecuteOptions {
  /** The fraction of the slabs that the workers take, from 0 to 1. By default it follows from everyone's measured speed. */
  hostShare?: number;
}

const CALL = 'streamedFftPlan';

const MAX_WORKERS = 64;

/** The rounds for one choice of element types, and how quickly each taker has got through their slabs. */
interface Schedule {
  readonly rounds: readonly StreamedRound[];
  readonly paces: NonNullable<Job['paces']>;
  readonly trials: ShareTrials;
}

/** A transform from host memory to host memory, through devices that need not hold it. */
export class StreamedFftPlan extends LargePlan {
  /** The most device memory that `execute` takes on each context, for f32 data or that of the callbacks' types. */
  readonly deviceBytes: number;
  private readonly room: Room;
  private readonly workers: Workers;
  private readonly schedules = new Map<string, Schedule>();
  private last: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(transform: LargeTransform, { budget, workers = 0 }: StreamedFftPlanOptions) {
    super(transform);
    this.room = roomOf(CALL, transform.contexts, budget);
    this.workers = new Workers(checkInteger(CALL, 'workers', workers, 0, MAX_WORKERS));
    const { rounds } = this.scheduleFor(CALL, transform.typesFor());
    this.deviceBytes = Math.max(...rounds.map(({ deviceBytes }) => deviceBytes));
  }

  /**
   * Transforms `input` into `output`. Complex data is interleaved. The input is never changed, and neither array may
   * be touched until the job has settled. The jobs of one plan run one after another, so they share its budget.
   */
  async execute(
    input: HostData,
    output: HostData,
    options: StreamedFftExecuteOptions = {},
  ): Promise<StreamReport> {
    const { transform } = this;
    const { kind } = transform.problem;
    this.checkAlive('execute');
    const direction = transform.directionOf(options, ['hostShare']);
    const { signal, onProgress, hostShare } = options;
    this.checkShare(hostShare);
    checkNotAborted('execute', signal);
    const from = checkHostData(
      'execute',
      'input',
      input,
      typesOfArrays(transform.load?.model.argTypes[0], kind === 'r2c'),
    );
    const to = checkHostData(
      'execute',
      'output',
      output,
      typesOfArrays(transform.store?.model.returns, kind === 'c2r'),
    );
    checkLength('execute', 'input', from, transform.inputLength);
    checkLength('execute', 'output', to, transform.outputLength);
    checkApart('execute', { input: from, output: to }, 'output');
    const types = transform.typesFor(from.type, to.type);
    const { rounds, paces, trials } = this.scheduleFor('execute', types);
    const job = { call: 'execute', devices: transform.contexts, signal, onProgress, hostShare, paces };
    const { last } = this;
    const report = waitFor(last, job).then(() =>
      this.runCalibrated(job, trials, () => linked(rounds, types, direction, from, to)),
    );
    this.last = last.then(() => report).catch(() => undefined);
    return report;
  }

  /** The rounds and their slabs, as text. */
  explain(): string {
    const { kind, shape, batch } = this.transform.problem;
    const lines = this.scheduleFor('explain', this.transform.typesFor()).rounds.map(
      ({ execution: { stage }, cut, deviceBytes }, k) => {
        const lengths = stage.axes.map((axis) => stage.shape[axis]).filter((length) => length > 1);
        return `  round ${k + 1}: ${stage.kind} of ${lengths.join(' × ') || 1}, in ${cut.count} slabs, with ${deviceBytes} bytes of device memory`;
      },
    );
    return [`streamed ${kind} [${shape.join(', ')}], batch ${batch}`, ...lines].join('\n');
  }

  /** Ends the plan and its workers. A job that is under way rejects. */
  override destroy(): void {
    super.destroy();
    this.workers.stop();
  }

  private async runCalibrated(job: Job, trials: ShareTrials, rounds: () => Round[]): Promise<StreamReport> {
    if (job.hostShare !== undefined || this.workers.count === 0) return this.run(job, rounds);
    const start = performance.now();
    const report = await this.run({ ...job, hostShare: trials.next() }, rounds);
    trials.record(report.hostShare, performance.now() - start);
    return report;
  }

  private async run(job: Job, rounds: () => Round[]): Promise<StreamReport> {
    const checkAlive = (): void => {
      this.checkAlive(job.call);
    };
    try {
      checkAlive();
      const workers = job.hostShare === 0 ? [] : await this.workers.start(job.call);
      const report = await runJob({ ...job, workers, checkAlive }, rounds());
      this.workers.rest();
      return report;
    } catch (error) {
      this.workers.stop();
      throw error;
    }
  }

  private checkShare(hostShare: unknown): void {
    if (hostShare === undefined || hostShare === 0) return;
    if (typeof hostShare !== 'number' || !(hostShare > 0 && hostShare <= 1))
      throw new ImpulseError(
        'invalid-argument',
        'execute',
        `hostShare is ${show(hostShare)}; pass a number from 0 to 1.`,
      );
    if (this.workers.count === 0) {
      const problem = `hostShare is ${hostShare}, but the plan has no workers; make it with { workers: 1 } or more.`;
      throw new ImpulseError('invalid-argument', 'execute', problem);
    }
  }

  private scheduleFor(call: string, types: Types): Schedule {
    const { transform, room, schedules } = this;
    const key = `${types.input.name} ${types.output.name}`;
    let found = schedules.get(key);
    if (!found) {
      const takers = transform.contexts.length + this.workers.count;
      found = {
        rounds: schedule(call, transform, types, room, takers),
        paces: [],
        trials: new ShareTrials(),
      };
      schedules.set(key, found);
    }
    return found;
  }
}

/** What a typed array may hold besides its own numbers: a callback's elements, or else complex ones. */
const typesOfArrays = (ofCallback: ElementType | undefined, isReal: boolean): ElementType[] => [
  ...(ofCallback ? [ofCallback] : []),
  ...(isReal ? [] : [complex(f32), complex(f64)]),
];

/** What passes between two rounds waits in the output, if the second can run in place there. */
function linked(
  rounds: readonly StreamedRound[],
  { math }: Types,
  direction: FftDirection,
  input: HostArray,
  output: HostArray,
): Round[] {
  if (input.length === 0) return [];
  const [first, second] = rounds;
  if (rounds.length === 1) return [streaming(first, direction, input, output)];
  const { source, target } = second.execution.stage;
  const isInPlace = output.type === math.complex && !source.twiddle && !target.foldedLength;
  const between = isInPlace
    ? output
    : hostScratch('execute', math.complex, lengthBetween(first.execution.stage));
  return [streaming(first, direction, input, between), streaming(second, direction, between, output)];
}

function streaming(
  { execution, cut }: StreamedRound,
  direction: FftDirection,
  from: HostArray,
  to: HostArray,
): Round {
  return {
    slabs: cut.count,
    slab: (k) => ({
      uploads: [execution.transferAt('source', cut.block(k), from)],
      downloads: [execution.transferAt('target', cut.block(k), to)],
    }),
    open(allocate, gpu) {
      const source = allocate(from.type, execution.lengthAt('source', cut.block(0)));
      const target = allocate(to.type, execution.lengthAt('target', cut.block(0)));
      const workBytes = workBytesOn(gpu, execution, cut);
      const workArea = workBytes > 0 ? allocate(u32, workBytes / 4) : undefined;
      const run = execution.open(gpu, allocate, direction);
      return {
        inputs: [source],
        outputs: [target],
        compute(_, k) {
          run(cut.block(k), source, target, workArea);
        },
      };
    },
  };
}

/**
 * Plans a transform of host data that may be far larger than a device's memory. It takes at most two rounds through
 * the devices, in slabs that fit `budget`. Several contexts, and `workers` on the CPU, share the slabs out.
 *
 * @example
 * const plan = streamedFftPlan(gpu, { kind: 'r2c', shape: [1024, 1024, 1024], budget: 2 ** 28 });
 * await plan.execute(volume, spectrum, { signal, onProgress: ({ done, total }) => (bar.value = done / total) });
 */
export function streamedFftPlan(contexts: Contexts, options: StreamedFftPlanOptions): StreamedFftPlan {
  return new StreamedFftPlan(new LargeTransform(CALL, contexts, options, ['budget', 'workers']), options);
}

/** Waits for the jobs ahead of `job`, and rejects as soon as it is aborted. */
async function waitFor(ahead: Promise<unknown>, { call, signal }: Job): Promise<void> {
  checkNotAborted(call, signal);
  await new Promise((resolve) => {
    signal?.addEventListener('abort', resolve);
    void ahead.then(resolve).then(() => signal?.removeEventListener('abort', resolve));
  });
  checkNotAborted(call, signal);
}
