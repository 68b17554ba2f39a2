import { type MemoryLimits, memoryLimitsOf } from '../../primitives/streaming/budget.js';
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
import { type StreamJob, runJob } from '../../primitives/streaming/scheduler.js';
import { HostShareTuner } from '../../primitives/streaming/host-share-tuner.js';
import type { StreamReport } from '../../primitives/streaming/report.js';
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
  type TransformTypes,
} from './large-plan.js';
import { schedule, type StreamedRound, workBytesOn } from './schedule.js';
import { lengthBetween } from './phases.js';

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

/** The rounds for one choice of element types, and how quickly each executor has got through their slabs. */
interface Schedule {
  readonly rounds: readonly StreamedRound[];
  readonly slabTimes: NonNullable<StreamJob['slabTimes']>;
  readonly shareTuner: HostShareTuner;
}

/** A transform from host memory to host memory, through devices that need not hold it. */
export class StreamedFftPlan extends LargePlan {
  /** The most device memory that `execute` takes on each context, for f32 data or that of the callbacks' types. */
  readonly deviceBytes: number;
  private readonly memory: MemoryLimits;
  private readonly workers: Workers;
  private readonly schedules = new Map<string, Schedule>();
  private last: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(transform: LargeTransform, { budget, workers = 0 }: StreamedFftPlanOptions) {
    super(transform);
    this.memory = memoryLimitsOf(CALL, transform.contexts, budget);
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
    const { rounds, slabTimes, shareTuner } = this.scheduleFor('execute', types);
    const job = { call: 'execute', devices: transform.contexts, signal, onProgress, hostShare, slabTimes };
    const { last } = this;
    const report = waitFor(last, job).then(() =>
      this.runCalibrated(job, shareTuner, () => roundsOf(rounds, types, direction, from, to)),
    );
    this.last = last.then(() => report).catch(() => undefined);
    return report;
  }

  /** The rounds and their slabs, as text. */
  explain(): string {
    const { kind, shape, batch } = this.transform.problem;
    const lines = this.scheduleFor('explain', this.transform.typesFor()).rounds.map(
      ({ runner: { phase }, cut, deviceBytes }, k) => {
        const lengths = phase.axes.map((axis) => phase.shape[axis]).filter((length) => length > 1);
        return `  round ${k + 1}: ${phase.kind} of ${lengths.join(' × ') || 1}, in ${cut.count} slabs, with ${deviceBytes} bytes of device memory`;
      },
    );
    return [`streamed ${kind} [${shape.join(', ')}], batch ${batch}`, ...lines].join('\n');
  }

  /** Ends the plan and its workers. A job that is under way rejects. */
  override destroy(): void {
    super.destroy();
    this.workers.stop();
  }

  private async runCalibrated(
    job: StreamJob,
    shareTuner: HostShareTuner,
    rounds: () => Round[],
  ): Promise<StreamReport> {
    if (job.hostShare !== undefined || this.workers.count === 0) return this.run(job, rounds);
    const start = performance.now();
    const report = await this.run({ ...job, hostShare: shareTuner.next() }, rounds);
    shareTuner.record(report.hostShare, performance.now() - start);
    return report;
  }

  private async run(job: StreamJob, rounds: () => Round[]): Promise<StreamReport> {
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

  private scheduleFor(call: string, types: TransformTypes): Schedule {
    const { transform, memory, schedules } = this;
    const key = `${types.input.name} ${types.output.name}`;
    let found = schedules.get(key);
    if (!found) {
      const executors = transform.contexts.length + this.workers.count;
      found = {
        rounds: schedule(call, transform, types, memory, executors),
        slabTimes: [],
        shareTuner: new HostShareTuner(),
      };
      schedules.set(key, found);
    }
    return found;
  }
}

/** The element types that a typed array may stand for besides its own: a callback's elements, or complex numbers. */
const typesOfArrays = (ofCallback: ElementType | undefined, isReal: boolean): ElementType[] => [
  ...(ofCallback ? [ofCallback] : []),
  ...(isReal ? [] : [complex(f32), complex(f64)]),
];

/** The rounds of one job. The data between two rounds is kept in the output if the second round can run in place. */
function roundsOf(
  rounds: readonly StreamedRound[],
  { math }: TransformTypes,
  direction: FftDirection,
  input: HostArray,
  output: HostArray,
): Round[] {
  if (input.length === 0) return [];
  const [first, second] = rounds;
  if (rounds.length === 1) return [streaming(first, direction, input, output)];
  const { source, target } = second.runner.phase;
  const isInPlace = output.type === math.complex && !source.twiddle && !target.mirroredLength;
  const between = isInPlace
    ? output
    : hostScratch('execute', math.complex, lengthBetween(first.runner.phase));
  return [streaming(first, direction, input, between), streaming(second, direction, between, output)];
}

function streaming(
  { runner, cut }: StreamedRound,
  direction: FftDirection,
  from: HostArray,
  to: HostArray,
): Round {
  return {
    slabs: cut.count,
    slab: (k) => ({
      uploads: [runner.transferAt('source', cut.block(k), from)],
      downloads: [runner.transferAt('target', cut.block(k), to)],
    }),
    open(allocate, gpu) {
      const source = allocate(from.type, runner.lengthAt('source', cut.block(0)));
      const target = allocate(to.type, runner.lengthAt('target', cut.block(0)));
      const workBytes = workBytesOn(gpu, runner, cut);
      const workArea = workBytes > 0 ? allocate(u32, workBytes / 4) : undefined;
      const run = runner.open(gpu, allocate, direction);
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
async function waitFor(ahead: Promise<unknown>, { call, signal }: StreamJob): Promise<void> {
  checkNotAborted(call, signal);
  await new Promise((resolve) => {
    signal?.addEventListener('abort', resolve);
    void ahead.then(resolve).then(() => signal?.removeEventListener('abort', resolve));
  });
  checkNotAborted(call, signal);
}
