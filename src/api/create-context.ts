import { checkChoice, checkInteger, checkOptions, isPlainObject } from '../core/arguments.js';
import { LIMIT_NAMES, type Limits } from '../backend/backend.js';
import { openBackend } from './open-backend.js';
import { Context } from './context.js';
import { ImpulseError, show } from '../core/errors.js';
import { type KernelShape, Runtime } from '../runtime/runtime.js';

/** Options of `createContext`. */
export interface ContextOptions {
  /** A device to adopt. Destroying the context leaves it alive. */
  device?: GPUDevice;
  /** The default, `'auto'`, is WebGPU if there is an adapter and otherwise the host. `'webgpu'` never falls back. */
  backend?: 'auto' | 'webgpu' | 'host';
  /** Which adapter to ask for. The default is `'high-performance'`. */
  powerPreference?: GPUPowerPreference;
  /** The default is `'serial'` on a software adapter and `'cooperative'` on any other. The host is always serial. */
  kernels?: KernelShape;
  /** Limits to keep to where they are below the device's. Another adapter's or device's `limits` will do. */
  limits?: Partial<Limits> | Partial<GPUSupportedLimits>;
  /** The most memory to keep in idle scratch buffers and tables. The default is 256 MiB. */
  cacheBytes?: number;
  /** Is given each failure that no read or `warmUp` reports, once. By default they go to `console.error`. */
  onError?: (error: ImpulseError) => void;
}

const CALL = 'createContext';

/** The lowest value of each limit that every kernel can be fitted to. */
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
 * Opens the best WebGPU adapter at its full limits, in a browser, a worker, Node or Deno. Without one, the same
 * programs run on the host.
 *
 * @example
 * const gpu = await createContext();
 * const x = gpu.vector(f32, [1, 2, 3]);
 */
export async function createContext(options: ContextOptions = {}): Promise<Context> {
  checkOptions(CALL, options, [
    'device',
    'backend',
    'powerPreference',
    'kernels',
    'limits',
    'cacheBytes',
    'onError',
  ]);
  const {
    device: adopted,
    backend: wanted = 'auto',
    powerPreference = 'high-performance',
    limits = {},
    cacheBytes = 256 * 2 ** 20,
    onError,
  } = options;
  checkChoice(CALL, 'backend', wanted, ['auto', 'webgpu', 'host']);
  checkChoice(CALL, 'powerPreference', powerPreference, ['high-performance', 'low-power']);
  checkChoice(CALL, 'kernels', options.kernels ?? 'serial', ['cooperative', 'serial']);
  checkInteger(CALL, 'cacheBytes', cacheBytes, 0, Infinity);
  if (onError !== undefined && typeof onError !== 'function')
    throw new ImpulseError('invalid-argument', CALL, `onError is ${show(onError)}; pass a function.`);
  checkOptions(CALL, withoutOtherLimits(limits), LIMIT_NAMES);
  for (const name of LIMIT_NAMES)
    checkInteger(CALL, name, limits[name] ?? LEAST_LIMITS[name], LEAST_LIMITS[name], Infinity);
  if (
    adopted !== undefined &&
    typeof (adopted as Partial<GPUDevice> | null)?.createComputePipeline !== 'function'
  ) {
    throw new ImpulseError('invalid-argument', CALL, `device is ${show(adopted)}; pass a GPUDevice.`);
  }
  if (wanted === 'host' && (adopted || options.kernels === 'cooperative')) {
    const problem = `${adopted ? 'device' : "kernels: 'cooperative'"} needs WebGPU, but backend is 'host'; leave one of them out.`;
    throw new ImpulseError('invalid-argument', CALL, problem);
  }

  const { backend, device } = await openBackend(wanted, adopted, powerPreference);
  const lowered = LIMIT_NAMES.map((name) => [name, Math.min(backend.limits[name], limits[name] ?? Infinity)]);
  const kernels = (device && options.kernels) ?? (backend.adapter.software ? 'serial' : 'cooperative');
  const kept = Object.freeze(Object.fromEntries(lowered) as Limits);
  const cheapBarriers =
    !options.kernels && backend.isDawn && backend.adapter.description.includes('llvmpipe');
  return new Context(new Runtime(backend, kernels, kept, cacheBytes, { cheapBarriers, onError }), device);
}

/** WebGPU's other limits, which shape none of our kernels. */
const OTHER_LIMITS =
  /^(max(Texture|Bind|Dynamic|Sample|StorageTextures|StorageBuffersIn|Uniform|Vertex|InterStage|Color|Immediate|Subgroup|ComputeWorkgroupSize[YZ]$)|min\w+(Alignment|Size)$)/;

function withoutOtherLimits(limits: unknown): unknown {
  if (!isPlainObject(limits)) return 'maxBufferSize' in Object(limits) ? {} : limits;
  return Object.fromEntries(Object.entries(limits).filter(([name]) => !OTHER_LIMITS.test(name)));
}
