/** Runs operations in rounds, several at once, and troubles some of the rounds. */
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Context,
  type ContextOptions,
  createContext,
  type ErrorCode,
  ImpulseError,
  type KernelShape,
  type U32,
  u32,
  type Vector,
} from 'impulse-gpu';
import { wordSource } from '../../test/support/words.js';
import { Buffers } from './buffers.js';
import { type Bench, OPERATIONS } from './operations.js';

export interface SoakOptions {
  operations: number;
  seed: number;
  /** The operations are shared among this many devices in turn. Each is destroyed during its last round. */
  devices: number;
  /** By default the devices take turns, the serial shape first. */
  kernels?: KernelShape;
}

export interface SoakReport {
  /** How many operations were right, and how many rejected with each code. */
  outcomes: Partial<Record<ErrorCode | 'right', number>>;
  refusedAllocations: number;
  /** Anything that should not have happened. */
  problems: string[];
}

/** The codes that each kind of round may give to any operation. A calm one shows that the context has recovered. */
const EXCUSED = {
  calm: [],
  starved: ['out-of-memory', 'validation'],
  lost: ['device-lost'],
} satisfies Record<string, ErrorCode[]>;

type Trouble = keyof typeof EXCUSED;

const MOST_AT_ONCE = 12;
const CACHE_BYTES = 2 ** 22;

/** For the third and fourth of every four devices, where the longer vectors then have several pages. */
const SMALL_BINDINGS = { maxStorageBufferBindingSize: 2 ** 17 };

/** A software driver may take minutes to compile all that one round needs. */
const HANG_MS = 600_000;

class Soak {
  readonly report: SoakReport = { outcomes: {}, refusedAllocations: 0, problems: [] };
  private readonly word: () => number;
  private rounds = 0;

  constructor(seed: number) {
    this.word = wordSource(seed);
  }

  async useUpDevice(operations: number, options: ContextOptions): Promise<void> {
    // The soak makes allocations fail on purpose, and does not read every result.
    const onError = (error: ImpulseError): void => {
      if (error.code !== 'out-of-memory') console.error(error);
    };
    const gpu = await createContext({ ...options, backend: 'webgpu', cacheBytes: CACHE_BYTES, onError });
    const buffers = await Buffers.watch(gpu.device);
    const resident = gpu.vector(
      u32,
      Uint32Array.from({ length: 5000 }, (_, i) => i),
    );
    const baseline = gpu.stats.liveBytes;
    for (let left = operations; left > 0;) {
      const count = left <= MOST_AT_ONCE ? left : Math.min(1 + this.below(MOST_AT_ONCE), left - MOST_AT_ONCE);
      left -= count;
      const trouble = left === 0 ? 'lost' : this.below(5) === 0 ? 'starved' : 'calm';
      // A stream of its own, since how many buffers are made depends on timing.
      const luck = wordSource(this.word());
      buffers.shouldFail = () => trouble === 'starved' && luck() % 8 === 0;
      await this.round(gpu, resident, count, trouble);
      const { liveBytes, cachedBytes } = gpu.stats;
      if (liveBytes !== baseline) this.complain(trouble, `${liveBytes} bytes are live, not ${baseline}`);
      if (cachedBytes > CACHE_BYTES) this.complain(trouble, `${cachedBytes} bytes are cached`);
    }
    gpu.destroy();
    await sleep(100);
    this.report.refusedAllocations += buffers.refused;
    if (buffers.undestroyed.length > 0)
      this.complain('lost', `buffers of ${buffers.undestroyed.join(', ')} bytes were never destroyed`);
  }

  private async round(gpu: Context, resident: Vector<U32>, count: number, trouble: Trouble): Promise<void> {
    this.rounds++;
    const running: Promise<void>[] = [];
    for (let k = 0; k < count; k++) {
      if (trouble === 'lost' && k === count >> 1) gpu.device.destroy();
      running.push(this.operate(gpu, resident, trouble));
      // Operations share a submit, or start while earlier ones are on the device.
      if (this.below(3) === 0) await sleep(0);
    }
    const hang = sleep(HANG_MS, 'hung', { ref: false });
    if ((await Promise.race([Promise.all(running), hang])) === 'hung')
      throw new Error(`Round ${this.rounds} (${trouble}) has hung.`);
  }

  private async operate(gpu: Context, resident: Vector<U32>, trouble: Trouble): Promise<void> {
    const entries = Object.entries(OPERATIONS);
    const [name, { run, fails }] = entries[this.below(entries.length)];
    const word = wordSource(this.word());
    const owned: { destroy(): void }[] = [];
    const bench: Bench = {
      gpu,
      resident,
      data: Uint32Array.from({ length: Math.floor(1e5 ** (word() / 2 ** 32)) }, word),
      below: (limit) => word() % limit,
      own: (resource) => (owned.push(resource), resource),
    };
    const title = `${name} of ${bench.data.length}`;
    try {
      await run(bench);
      if (fails) this.complain(trouble, `${title} did not reject`);
      else this.count('right');
    } catch (error) {
      const allowed = [fails, ...EXCUSED[trouble]];
      if (error instanceof ImpulseError && allowed.includes(error.code)) this.count(error.code);
      else this.complain(trouble, `${title}: ${String(error)}`);
    } finally {
      for (const resource of owned) resource.destroy();
    }
  }

  private below(limit: number): number {
    return this.word() % limit;
  }

  private count(outcome: ErrorCode | 'right'): void {
    this.report.outcomes[outcome] = (this.report.outcomes[outcome] ?? 0) + 1;
  }

  private complain(trouble: Trouble, problem: string): void {
    this.report.problems.push(`round ${this.rounds} (${trouble}): ${problem}`);
  }
}

/** The seed fixes the operations and the troubled rounds. An unhandled rejection ends the process, as it would a user's. */
export async function soak({ operations, seed, devices, kernels }: SoakOptions): Promise<SoakReport> {
  const run = new Soak(seed);
  for (let device = 0; device < devices; device++) {
    await run.useUpDevice(Math.floor((operations + device) / devices), {
      kernels: kernels ?? (device % 2 === 0 ? 'serial' : 'cooperative'),
      limits: device % 4 < 2 ? {} : SMALL_BINDINGS,
    });
  }
  return run.report;
}
