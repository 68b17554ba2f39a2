import { checkInteger, checkOptions } from '../core/arguments.js';
import type { AdapterInfo, Limits } from '../backend/backend.js';
import { COPY_DST, COPY_SRC, STORAGE } from '../backend/webgpu/usage.js';
import { ImpulseError, show } from '../core/errors.js';
import { TRANSFERS } from '../call/transfers.js';
import { Range, type Readable } from '../ranges/range.js';
import type { Operand, Scalar } from '../ranges/scalar.js';
import { dryRun } from '../runtime/dry-run.js';
import { encode } from '../runtime/encode.js';
import type { KernelShape, Runtime } from '../runtime/runtime.js';
import { Storage } from '../runtime/storage.js';
import { checkLabel, withLabel } from '../runtime/labels.js';
import { profile } from './profile.js';
import type { ProfileReport } from './profile-report.js';
import { Recording } from './recording.js';
import { checkType, type ElementType } from '../types/element-type.js';
import type { DataInput } from '../types/host-data.js';
import { createScalar } from './create-scalar.js';
import { createStorage, storedCopy, Vector } from './vector.js';

/** Taken by every algorithm. */
export interface CallOptions {
  /** Where to run when no range owns memory, as in `reduce(counting(u32, n), { on: gpu })`. */
  on?: Context;
}

/** Options of `gpu.vector`. */
export interface VectorOptions {
  /** Names the vector's buffer in a browser's tools and in the device's error messages. */
  label?: string;
}

/** What a context has done so far, and the memory that it holds. */
export interface Stats {
  readonly dispatches: number;
  readonly submits: number;
  /** Shaders compiled. */
  readonly pipelines: number;
  /** Memory in vectors, and in the scratch of a call while it is being queued. */
  readonly liveBytes: number;
  /** The most that `liveBytes` has been. */
  readonly peakBytes: number;
  /** Memory in idle scratch buffers and tables, which `cacheBytes` bounds. */
  readonly cachedBytes: number;
}

/** A device, with its vectors, its queue of work and its compiled kernels. */
export class Context implements Disposable {
  readonly backend: 'webgpu' | 'host';
  readonly adapter: AdapterInfo;
  readonly kernels: KernelShape;
  readonly limits: Limits;
  /** @internal */
  readonly runtime: Runtime;

  private readonly rawDevice?: GPUDevice;

  /** @internal */
  constructor(runtime: Runtime, device?: GPUDevice) {
    this.rawDevice = device;
    this.runtime = runtime;
    runtime.context = this;
    runtime.transfers = TRANSFERS;
    this.backend = runtime.backend.name;
    this.adapter = runtime.backend.adapter;
    this.kernels = runtime.kernels;
    this.limits = runtime.limits;
  }

  get [Symbol.toStringTag](): string {
    return 'a context';
  }

  /** The raw device. Call `flush` before submitting work of your own that depends on queued calls. */
  get device(): GPUDevice {
    return this.requireDevice('device');
  }

  /** A snapshot of the counters. */
  get stats(): Stats {
    const { dispatches, queue, programs, allocator } = this.runtime;
    const { liveBytes, peakBytes, cachedBytes } = allocator;
    return {
      dispatches,
      submits: queue.submits,
      pipelines: programs.compiled,
      liveBytes,
      peakBytes,
      cachedBytes,
    };
  }

  /**
   * A vector holding a copy of any readable range. If the range's length lives on the device, the vector is as long as
   * its upper bound, and the elements past the true length are not written.
   *
   * @example
   * await gpu.vector(strided(counting(u32, 5), 2)).read(); // => [0, 2, 4]
   */
  vector<T extends ElementType>(range: Readable<T>, options?: VectorOptions): Vector<T>;
  /** A vector of `length` zeros, or holding a copy of `data`. */
  vector<T extends ElementType>(
    type: T,
    lengthOrData: number | DataInput<T>,
    options?: VectorOptions,
  ): Vector<T>;
  vector(source: Range | ElementType, second?: unknown, third?: VectorOptions): Vector {
    const { runtime } = this;
    const isCopy = source instanceof Range;
    const options = (isCopy ? (second as VectorOptions | undefined) : third) ?? {};
    checkOptions('vector', options, ['label']);
    return withLabel(runtime, checkLabel('vector', options.label), () =>
      isCopy
        ? storedCopy(runtime, source)
        : new Vector(source, ...createStorage('vector', runtime, source, second)),
    );
  }

  /** One value on the device, by default zero, which `set` replaces. It needs no `destroy`. */
  scalar<T extends ElementType>(type: T, value?: NoInfer<Operand<T>>): Scalar<T> {
    return createScalar(this.runtime, type, value);
  }

  /**
   * A vector over a buffer of this device, which stays the caller's to destroy. The buffer needs `STORAGE` usage,
   * `COPY_SRC` to be read and `COPY_DST` to be written. By default the vector has as many elements as fit.
   */
  wrap<T extends ElementType>(type: T, buffer: GPUBuffer, options: { length?: number } = {}): Vector<T> {
    this.runtime.checkAlive('wrap');
    this.requireDevice('wrap');
    checkType('wrap', 'the type', type);
    checkOptions('wrap', options, ['length']);
    const { usage = 0, size = 0, mapState } = (buffer as Partial<GPUBuffer> | null | undefined) ?? {};
    if (!(usage & STORAGE) || size === 0 || size % 4 !== 0 || mapState !== 'unmapped') {
      const found = mapState ? `${mapState}, with usage ${usage} and ${size} bytes` : show(buffer);
      const problem = `the buffer is ${found}; pass an unmapped GPUBuffer with STORAGE usage whose size is a positive multiple of 4.`;
      throw new ImpulseError('invalid-argument', 'wrap', problem);
    }
    const storage = this.runtime.allocator.borrow('wrap', buffer, size);
    storage.canRead = (usage & COPY_SRC) !== 0;
    storage.canWrite = (usage & COPY_DST) !== 0;
    const fits = Math.floor(storage.usedBytes / type.bytes);
    return new Vector(
      type,
      checkInteger('wrap', 'length', options.length ?? fits, 0, fits),
      storage,
      'wrapped',
    );
  }

  /**
   * Runs `body`, then destroys the vectors and plans made in it, except those that it returns: directly, under a view,
   * or in arrays and plain objects. An asynchronous body owns what is made on this context until it settles.
   *
   * @example
   * const median = gpu.scope(() => {
   *   const sorted = gpu.vector(f32, [3, 1, 2]);
   *   sort(sorted);
   *   return reduce(slice(sorted, 1, 2));
   * });
   * await median; // => 2
   */
  scope<T>(body: () => T): T {
    this.runtime.checkAlive('scope');
    if (typeof body !== 'function')
      throw new ImpulseError('invalid-argument', 'scope', `the body is ${show(body)}; pass a function.`);
    return this.runtime.scopes.run(body);
  }

  /**
   * Takes vectors, plans and recordings out of the enclosing scopes, so that they outlive them, and returns `value`. It
   * finds them as `scope` does in a result: directly, under a view, or in arrays and plain objects.
   *
   * @example
   * const cache = [gpu.vector(f32, [0])];
   * gpu.scope(() => {
   *   cache.push(gpu.keep(gpu.vector(f32, [1, 2])));
   * });
   * await cache[1].read(); // => [1, 2]
   */
  keep<T extends object>(value: T): T {
    this.runtime.checkAlive('keep');
    if (typeof value !== 'object' || (value as unknown) === null || value instanceof Promise) {
      const problem = `the value is ${show(value)}; pass a vector, a view, a plan or a recording.`;
      throw new ImpulseError('invalid-argument', 'keep', problem);
    }
    for (const held of this.runtime.scopes.keep(value)) {
      if (held instanceof Vector) held.checkUsable('keep');
      if (held instanceof Storage && held.runtime !== this.runtime && !held.runtime.shared) {
        const problem = 'the vector belongs to another context; call keep on that one.';
        throw new ImpulseError('context-mismatch', 'keep', problem);
      }
    }
    return value;
  }

  /**
   * Records the calls that `body` makes, without running them. To change a parameter between replays, set the `value`
   * of the typed value that was used.
   *
   * @example
   * const dt = f32(0);
   * const step = gpu.record(() => transform(zip(x, v), x, functor({ x: f32, v: f32 }, f32)`x + ${dt} * v`));
   * dt.value = 0.016;
   * step.replay();
   */
  record<Result>(body: () => Result): Recording<Result> {
    return new Recording(this.runtime, body);
  }

  /**
   * Puts the calls that `body` makes in the caller's encoder or open compute pass, to run when the caller submits it.
   * Work queued earlier is submitted first. A pass is left with another pipeline and bind group 0.
   */
  encode<Result>(target: GPUCommandEncoder | GPUComputePassEncoder, body: () => Result): Result {
    this.requireDevice('encode');
    if (!['beginComputePass', 'dispatchWorkgroups'].some((method) => method in Object(target))) {
      throw new ImpulseError(
        'invalid-argument',
        'encode',
        `the target is ${show(target)}; pass a GPUCommandEncoder or a GPUComputePassEncoder.`,
      );
    }
    return encode(this.runtime, target, body);
  }

  /** Compiles, in the background, the kernels that `body` would run, and runs none. Rejects if one does not compile. */
  async warmUp(body: () => unknown): Promise<void> {
    await this.runtime.failures.verify(dryRun('warmUp', this.runtime, body).flatMap(({ checks }) => checks));
  }

  /** The WGSL of each kernel that `body` would run. None is run. */
  inspect(body: () => unknown): string[] {
    return [...new Set(dryRun('inspect', this.runtime, body).map(({ module }) => module.code))];
  }

  /**
   * Runs `body`, and times each call that it makes on this context and each of their kernels. An asynchronous body is
   * profiled until it settles. Rejects if a kernel could not run.
   *
   * @example
   * const keys = gpu.vector(u32, [3, 1, 2]);
   * const report = await gpu.profile(() => sort(keys));
   * report.calls[0].name; // => 'sort'
   */
  profile(body: () => unknown): Promise<ProfileReport> {
    return profile(this.runtime, body);
  }

  /** Runs `body`, and puts `label` on the calls and the memory that it makes before it returns. Labels nest. */
  label<Result>(label: string, body: () => Result): Result {
    if (typeof body !== 'function')
      throw new ImpulseError('invalid-argument', 'label', `the body is ${show(body)}; pass a function.`);
    return withLabel(this.runtime, checkLabel('label', label), body);
  }

  /** Submits the queued work now, rather than when the running JavaScript next yields. */
  flush(): void {
    this.runtime.queue.flush();
  }

  /** Resolves when the queued work has run. A failed call does not reject this: it has gone to `onError` by then. */
  async done(): Promise<void> {
    this.runtime.checkAlive('done');
    await this.runtime.done('done');
  }

  /** Frees all the context's memory, and the device unless it was adopted. Reads under way still finish. */
  destroy(): void {
    this.runtime.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal Refuses `call` on the host. */
  requireDevice(call: string): GPUDevice {
    if (this.rawDevice) return this.rawDevice;
    throw new ImpulseError(
      'unsupported',
      call,
      "the context runs on the host, which has no GPUDevice; check gpu.backend, or ask for { backend: 'webgpu' }.",
    );
  }
}
