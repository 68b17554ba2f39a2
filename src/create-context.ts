import { checkChoice, checkInteger, checkOptions } from './arguments.js';
import { LIMIT_NAMES, type Limits } from './backend/backend.js';
import { requestDevice } from './backend/webgpu/device.js';
import { WebGpuBackend } from './backend/webgpu/webgpu-backend.js';
import { Context } from './context.js';
import { ImpulseError, show } from './errors.js';
import { type KernelShape, Runtime } from './runtime/runtime.js';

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
