/** One public call: its scratch and its kernel launches. */
import type { BatchShape } from '../backend/backend.js';
import type { Entry, Module } from '../codegen/builder.js';
import { code } from '../codegen/code.js';
import type { Part, Source } from '../codegen/source.js';
import type { Extent, Range } from '../ranges/range.js';
import { operandBits, Scalar } from '../ranges/scalar.js';
import { Stored } from '../ranges/stored.js';
import { type Indirect, type KernelGenerator, type Launch, prepare, signatureOf } from '../runtime/launch.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Storage } from '../runtime/storage.js';
import { intercept, perform, type PreparedCall } from '../runtime/work.js';
import { type ElementType, type TypedValue, typedValue } from '../types/element-type.js';
import { checkUses, type Uses } from './uses.js';
import { fitLaunch } from './fit-launch.js';
import { countOnDevice } from './indirect.js';
import { checkOverlaps } from './overlaps.js';

/** @internal */
export class Call {
  readonly launches: Launch[] = [];
  /** The scratch that the call holds now. */
  readonly borrowed: Storage[] = [];
  /** Scratch that has gone back to the pool already, such as that of included calls. */
  readonly included: Storage[] = [];
  /** The memory that included calls use. It is kept alive until this call is queued. */
  readonly pinned: Storage[] = [];
  readonly tables: Storage[] = [];
  readonly results: Storage[] = [];
  /** The counts of workgroups that the device has been asked to work out. */
  readonly counted = new Map<Extent, Indirect>();

  constructor(
    readonly name: string,
    readonly runtime: Runtime,
    /** The size of all the memory that the call uses. */
    public bytes = 0,
  ) {}

  /** Whether the call's memory adds up to more than one binding. If not, none of its launches needs to be cut into pieces. */
  get isLarge(): boolean {
    return this.bytes > this.runtime.allocator.maxBytes;
  }

  /**
   * Adds a launch to the call. `kernel` runs only if `args` have a new signature, so it must read nothing else.
   * `elements` is how many the kernel walks, which helps the queue to keep each submit short.
   *
   * If the number of `workgroups` lives on the device, a large launch is dispatched indirectly and a small one runs them
   * all, so those beyond that number must do nothing. Launches that are given the same object count it once.
   */
  launch<Args extends Record<keyof Args, Part>>(
    kernel: KernelGenerator<Args>,
    args: Args,
    workgroups: number | Extent,
    elements?: number,
    batch?: BatchShape,
  ): void {
    const { programs, limits } = this.runtime;
    const signature = signatureOf(this.name, kernel, args);
    const { buffers } = signature;
    const build = (): Module => programs.build(signature, () => kernel(args)).module;
    const count: Extent = typeof workgroups === 'number' ? { length: workgroups } : workgroups;
    const indirect = count.deviceLength && countOnDevice(this, count, build(), buffers, elements);
    // One more binding may be needed for faults.
    if (buffers.length < limits.maxStorageBuffersPerShaderStage && !buffers.some(({ pages }) => pages)) {
      this.launchAsIs(kernel, args, count.length, elements, indirect, batch, signature);
      return;
    }
    fitLaunch(this, build(), buffers, Object.values<Part>(args), () => {
      this.launchAsIs(kernel, args, count.length, elements, indirect);
    });
  }

  /** `launch`, for arguments that are known to fit the bindings. */
  launchAsIs<Args extends Record<keyof Args, Part>>(
    kernel: KernelGenerator<Args>,
    args: Args,
    workgroups: number,
    elements = 0,
    indirect?: Indirect,
    batch?: BatchShape,
    signature = signatureOf(this.name, kernel, args),
  ): void {
    const { programs, label } = this.runtime;
    const program = programs.get(this.name, signature, () => kernel(args), label);
    this.launches.push(prepare(program, signature, workgroups, elements, indirect, batch));
  }

  /** Runs `body`, and then lets the rest of the call reuse the scratch that it took. */
  withOwnScratch(body: () => void): void {
    const kept = this.borrowed.length;
    body();
    this.counted.clear();
    for (const storage of this.borrowed.splice(kept)) {
      this.runtime.allocator.release(storage);
      if (!this.included.includes(storage)) this.included.push(storage);
    }
  }

  /** Temporary elements with arbitrary contents, which last until the call returns. */
  scratch<T extends ElementType>(type: T, length: number): Stored<T> {
    const storage = this.runtime.allocator.acquire(this.name, length * type.bytes);
    this.borrowed.push(storage);
    this.bytes += storage.bytes;
    return new Stored(type, length, storage);
  }

  /** A new Scalar for the call's result. One of its kernels must write it. */
  scalar<T extends ElementType>(type: T): Scalar<T> {
    const cell = new Stored(type, 1, this.runtime.allocator.allocateUncounted(this.name, type.bytes));
    this.results.push(cell.storage);
    return new Scalar(cell);
  }
}

/** @internal Makes the public calls in `body` part of `call`. */
export function include(call: Call, body: () => void): void {
  const accept = ({ launches, scratch, tables }: PreparedCall): void => {
    call.launches.push(...launches);
    for (const storage of launches.flatMap(({ reads, writes }) => [...reads, ...writes])) {
      storage.pins++;
      call.pinned.push(storage);
    }
    call.included.push(...scratch);
    call.tables.push(...tables);
  };
  intercept(call.runtime, { name: call.name, accept }, body);
}

/** @internal A result that is zero unless a kernel writes it. */
export function zeroedScalar<T extends ElementType>(call: Call, type: T): Scalar<T> {
  const result = call.scalar(type);
  // New memory is zero, but a replay finds the last result there.
  if (call.runtime.interceptor) storeScalar(call, result, typedValue(type));
  return result;
}

/** @internal Stores the bits of `value` in `scalar`. */
export function storeScalar(call: Call, scalar: Scalar, value: TypedValue | Scalar): void {
  call.launch(storeKernel, { output: scalar.cell.bits(), input: operandBits(value) }, 1);
}

function storeKernel({ output, input }: { output: Range; input: Source }): Entry {
  return { name: 'store_scalar', workgroupSize: 1, body: code`${output.store}(0u, ${input});` };
}

/** @internal Checks `uses`, runs `body`, and queues what it launched. If anything throws, nothing is queued. */
export function runCall<Result>(
  name: string,
  uses: Uses,
  body: (call: Call) => Result,
  onQueued?: (work: PreparedCall, sources: readonly Source[]) => void,
): Result {
  const { runtime, sources, bytes } = checkUses(name, uses);
  const overwritten = checkOverlaps(name, uses, sources);
  const call = new Call(name, runtime, bytes);
  runtime.failures.enterCall();
  try {
    const result = body(call);
    const { launches, tables, results } = call;
    const scratch = call.borrowed.concat(call.included);
    const replaced = results.concat(overwritten);
    const canFault = launches.some(({ faults }) => faults.length > 0);
    const trace = canFault && !runtime.onHost ? runtime.failures.siteOf(name).trace : undefined;
    const work = { call: name, trace, launches, scratch, tables, replaced };
    perform(runtime, work);
    onQueued?.(work, sources);
    return result;
  } finally {
    for (const storage of call.borrowed) runtime.allocator.release(storage);
    for (const storage of call.pinned) runtime.allocator.unpin(storage);
    // An enclosing call has yet to queue the kernels that use its tables.
    if (runtime.failures.leaveCall()) runtime.allocator.trim();
    runtime.queue.submitIfFull();
  }
}
