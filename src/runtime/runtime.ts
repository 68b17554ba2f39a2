import type { Backend, Limits } from '../backend/backend.js';
import type { Source } from '../codegen/source.js';
import { ImpulseError, show } from '../core/errors.js';
import type { Measured, TunedKernel } from './knobs.js';
import type { ElementType } from '../types/element-type.js';
import { Allocator } from './allocator.js';
import { toError } from './check.js';
import type { EncodedFaults } from './encoded-faults.js';
import { Failures } from './failures.js';
import type { Profiler } from './profiler.js';
import { Programs } from './programs.js';
import { Queue } from './queue.js';
import { QueuedFaults } from './queued-faults.js';
import { Scopes } from './scopes.js';
import type { Interceptor } from './work.js';

/** `'cooperative'` kernels suit GPUs. `'serial'` ones have no barriers, which software adapters run far faster. */
export type KernelShape = 'cooperative' | 'serial';

/** The facts about a device from which kernel sizes are chosen. */
export interface DeviceProfile {
  readonly kernels: KernelShape;
  readonly limits: Limits;
  readonly onHost: boolean;
  readonly subgroups?: boolean;
  /** Set if the shape is serial only by default, on a driver where an FFT gains from workgroup memory all the same. */
  readonly cheapBarriers?: boolean;
  /** What the tuner has measured. A value may come from a user's file, so whoever reads one must check it. */
  readonly tuned?: ReadonlyMap<string, unknown>;
  /** The valid sizes in `tuned` for one of the primitives' kernels. */
  readonly measured?: (kernel: TunedKernel, type: ElementType) => Measured;
}

/** The calls that ranges and Scalars make through their own methods. They lie below the layer that implements this. */
export interface Transfers {
  /** The bytes of a range's elements `start` up to `end`, or up to its length on the device if that is less. */
  download(range: Source, start: number, end: number): Promise<ArrayBuffer>;
  /** Queues a store in a Scalar of an operand of its type. */
  assign(call: string, scalar: Source, value: Source): void;
}

interface RuntimeOptions {
  /** Set for the runtime of `hostVector`, whose memory any host context may use as its own. */
  readonly shared?: boolean;
  readonly cheapBarriers?: boolean;
  readonly onError?: (error: ImpulseError) => void;
}

/** The state behind a context: its backend, queue, memory, compiled kernels and failures. */
export class Runtime implements DeviceProfile {
  readonly shared: boolean;
  readonly cheapBarriers: boolean;
  readonly queue: Queue;
  readonly allocator: Allocator;
  readonly programs: Programs;
  readonly scopes = new Scopes();
  readonly failures: Failures;
  readonly queuedFaults = new QueuedFaults(this);
  /** The faults of each `gpu.encode` whose encoder has not yet been seen to run. */
  readonly encodedFaults = new Set<EncodedFaults>();
  /** The object that users know it by. The runtime of `hostVector` has none. */
  context?: object;
  /** Set by the context, or by `hostVector`, before any vector is made. */
  transfers!: Transfers;
  dispatches = 0;
  destroyed = false;
  interceptor?: Interceptor;
  /** Set while `gpu.profile` runs its function. */
  profiler?: Profiler;
  /** The labels of the enclosing `gpu.label` calls, back to the start of any interception. */
  label?: string;
  /** Replaced whole by `setTuning` and never changed, so that plans can be cached by its identity. */
  tuned?: ReadonlyMap<string, unknown>;
  measured?: DeviceProfile['measured'];

  constructor(
    readonly backend: Backend,
    readonly kernels: KernelShape,
    readonly limits: Limits,
    cacheBytes: number,
    { shared = false, cheapBarriers = false, onError }: RuntimeOptions = {},
  ) {
    this.shared = shared;
    this.cheapBarriers = cheapBarriers;
    this.failures = new Failures(onError);
    const { failures } = this;
    void backend.loss?.then((loss) => {
      failures.add(toError('device', loss));
    });
    this.queue = new Queue(backend, this.failures);
    this.allocator = new Allocator(this, cacheBytes);
    this.programs = new Programs(backend, limits, this.failures);
  }

  get onHost(): boolean {
    return this.backend.name === 'host';
  }

  get subgroups(): boolean {
    return this.backend.subgroups ?? false;
  }

  checkAlive(call: string): void {
    if (this.destroyed)
      throw new ImpulseError('destroyed', call, 'the context was destroyed; create a new one.');
  }

  /** Only kernels can be recorded, so data does not move to or from the host meanwhile. */
  checkNotIntercepted(call: string): void {
    if (!this.interceptor) return;
    throw new ImpulseError(
      'unsupported',
      call,
      `it was called inside ${this.interceptor.name}, which takes only kernels; call it before or after.`,
    );
  }

  /** Resolves when the work queued so far has run, and its unread failures have gone to `onError`. */
  async done(call: string): Promise<void> {
    await Promise.all([this.lookAtEncoders(), this.queue.done(call)]);
    await this.failures.deliver();
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    const looked = this.lookAtEncoders();
    this.queue.flush();
    this.allocator.destroy();
    // Reads that were asked for in time still get their data, and failures are still found.
    void Promise.all([looked, this.failures.readersEnded()])
      .then(() => this.failures.deliver())
      .then(() => {
        this.failures.close();
        this.backend.destroy();
      });
  }

  private async lookAtEncoders(): Promise<void> {
    await Promise.all([...this.encodedFaults].map((faults) => faults.look()));
  }
}

/** The runtime of the argument `name`, which must be a context. */
export function runtimeOf(call: string, name: string, context: unknown): Runtime {
  const runtime = (context as { runtime?: unknown } | null | undefined)?.runtime;
  if (runtime instanceof Runtime && runtime.context === context) return runtime;
  const problem = `${name} is ${show(context)}; pass the result of await createContext().`;
  throw new ImpulseError('invalid-argument', call, problem);
}

export const maxWorkgroupSize = ({ limits }: DeviceProfile): number =>
  Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
