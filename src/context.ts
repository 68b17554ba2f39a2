import { checkChoice, checkInteger, checkOptions } from './arguments.js';
import { type AdapterInfo, LIMIT_NAMES, type Limits } from './backend/backend.js';
import { requestDevice } from './backend/webgpu/device.js';
import { COPY_DST, COPY_SRC, STORAGE } from './backend/webgpu/usage.js';
import { WebGpuBackend } from './backend/webgpu/webgpu-backend.js';
import { ImpulseError, show } from './errors.js';
import { type KernelShape, Runtime } from './runtime/runtime.js';
import { checkType, type ElementType } from './types/element-type.js';
import type { DataInput } from './types/host-data.js';
import { createStorage, Vector } from './vector.js';

export interface ContextOptions {
  /** A device to adopt. Destroying the context leaves it alive. */
  device?: GPUDevice;
  backend?: 'auto' | 'webgpu';
  /** Which adapter to ask for. The default is `'high-performance'`. */
  powerPreference?: GPUPowerPreference;
  /** The default is `'serial'` on a software adapter and `'cooperative'` on any other. */
  kernels?: KernelShape;
  /** Limits to keep to where they are below the device's. */
  limits?: Partial<Limits>;
  /** The most memory to keep in idle scratch buffers and tables. The default is 256 MiB. */
  cacheBytes?: number;
}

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
  /** The raw device. Call `flush` before submitting work of your own that depends on queued calls. */
  readonly device: GPUDevice;
  /** @internal */
  readonly runtime: Runtime;

  /** @internal */
  constructor(runtime: Runtime, device: GPUDevice) {
    this.device = device;
    this.runtime = runtime;
    this.backend = runtime.backend.name;
    this.adapter = runtime.backend.adapter;
    this.kernels = runtime.kernels;
    this.limits = runtime.limits;
  }

  get [Symbol.toStringTag](): string {
    return 'a context';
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

  /** A vector of `length` zeros, or holding a copy of `data`. */
  vector<T extends ElementType>(type: T, lengthOrData: number | DataInput<T>): Vector<T> {
    return new Vector(type, ...createStorage('vector', this.runtime, type, lengthOrData));
  }

  /**
   * A vector over a buffer of this device, which stays the caller's to destroy. The buffer needs `STORAGE` usage,
   * `COPY_SRC` to be read and `COPY_DST` to be written. By default the vector has as many elements as fit.
   */
  wrap<T extends ElementType>(type: T, buffer: GPUBuffer, options: { length?: number } = {}): Vector<T> {
    this.runtime.checkAlive('wrap');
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
    return new Vector(type, checkInteger('wrap', 'length', options.length ?? fits, 0, fits), storage, false);
  }

  /**
   * Runs `body`, then destroys the vectors and plans made in it, except those that it returns: directly, under a view,
   * or in arrays and plain objects. An asynchronous body owns what is made on this context until it settles.
   */
  scope<T>(body: () => T): T {
    this.runtime.checkAlive('scope');
    if (typeof body !== 'function')
      throw new ImpulseError('invalid-argument', 'scope', `the body is ${show(body)}; pass a function.`);
    return this.runtime.scopes.run(body);
  }

  /** Submits the queued work now, rather than when the running JavaScript next yields. */
  flush(): void {
    this.runtime.queue.flush();
  }

  /** Resolves when the queued work has run. A failed call rejects reads of its results, not this. */
  async done(): Promise<void> {
    this.runtime.checkAlive('done');
    await this.runtime.queue.done('done');
  }

  /** Frees all the context's memory, and the device unless it was adopted. Reads under way still finish. */
  destroy(): void {
    this.runtime.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }
}

const CALL = 'createContext';

/** The least of each limit that every kernel can be fitted to. */
const LEAST_LIMITS: Limits = {
  maxBufferSize: 16,
  maxStorageBufferBindingSize: 16,
  maxStorageBuffersPerShaderStage: 1,
  maxComputeWorkgroupStorageSize: 0,
  maxComputeInvocationsPerWorkgroup: 1,
  maxComputeWorkgroupSizeX: 1,
  maxComputeWorkgroupsPerDimension: 1,
};

/**
 * Opens the best WebGPU adapter at its full limits, in a browser, a worker, Node or Deno.
 *
 * @example
 * const gpu = await createContext();
 * const x = gpu.vector(f32, [1, 2, 3]);
 */
export async function createContext(options: ContextOptions = {}): Promise<Context> {
  checkOptions(CALL, options, ['device', 'backend', 'powerPreference', 'kernels', 'limits', 'cacheBytes']);
  const {
    device: adopted,
    powerPreference = 'high-performance',
    limits = {},
    cacheBytes = 256 * 2 ** 20,
  } = options;
  checkChoice(CALL, 'backend', options.backend ?? 'auto', ['auto', 'webgpu']);
  checkChoice(CALL, 'powerPreference', powerPreference, ['high-performance', 'low-power']);
  checkChoice(CALL, 'kernels', options.kernels ?? 'serial', ['cooperative', 'serial']);
  checkInteger(CALL, 'cacheBytes', cacheBytes, 0, Infinity);
  checkOptions(CALL, limits, LIMIT_NAMES);
  for (const name of LIMIT_NAMES)
    checkInteger(CALL, name, limits[name] ?? LEAST_LIMITS[name], LEAST_LIMITS[name], Infinity);
  if (
    adopted !== undefined &&
    typeof (adopted as Partial<GPUDevice> | null)?.createComputePipeline !== 'function'
  ) {
    throw new ImpulseError('invalid-argument', CALL, `device is ${show(adopted)}; pass a GPUDevice.`);
  }

  const { device, info } = adopted
    ? { device: adopted, info: adopted.adapterInfo }
    : await requestDevice(powerPreference);
  const backend = new WebGpuBackend(device, info, !adopted);
  const lowered = LIMIT_NAMES.map((name) => [name, Math.min(backend.limits[name], limits[name] ?? Infinity)]);
  const kernels = options.kernels ?? (backend.adapter.software ? 'serial' : 'cooperative');
  return new Context(
    new Runtime(backend, kernels, Object.freeze(Object.fromEntries(lowered) as Limits), cacheBytes),
    device,
  );
}

/** @internal */
export function runtimeOf(call: string, name: string, context: unknown): Runtime {
  if (context instanceof Context) return context.runtime;
  throw new ImpulseError(
    'invalid-argument',
    call,
    `${name} is ${show(context)}; pass the result of await createContext().`,
  );
}
