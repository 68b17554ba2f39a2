import { ImpulseError } from '../../core/errors.js';
import { type AdapterInfo, LIMIT_NAMES, type Limits } from '../backend.js';
import { isFirefox, pollDuring } from './firefox-polling.js';
import { identifyStack } from './stack.js';

const scope = globalThis as { navigator?: { gpu?: GPU }; process?: { versions?: { node?: string } } };

const NO_ADAPTER = 'no WebGPU adapter is available';
const DENO_REMEDY = 'In Deno, pass --unstable-webgpu.';

const WANTED_FEATURES: readonly GPUFeatureName[] = ['subgroups', 'timestamp-query'];

let dawn: typeof import('./dawn.js') | undefined;

async function loadDawnIfNode(): Promise<void> {
  if (scope.process?.versions?.node) dawn ??= await import('./dawn.js');
}

/** Waits for `work`. Meanwhile Dawn, if it is in use, leaves the CPU to the driver. */
export const waitQuietly = <T>(work: Promise<T>): Promise<T> => dawn?.napDuring(work) ?? work;

/** Waits for `work` on the device's queue, in the way that is shortest and cheapest on this stack. */
export function waitForQueue<T>(device: GPUDevice, { software }: AdapterInfo, work: Promise<T>): Promise<T> {
  if (isFirefox()) return pollDuring(device, work);
  return software ? waitQuietly(work) : work;
}

/** The only failure after which a context falls back on the host. The host's description then gives `reason`. */
export class NoAdapterError extends ImpulseError {
  constructor(
    readonly reason: string,
    remedy: string,
    cause: unknown,
  ) {
    super('no-adapter', 'createContext', `${reason}. ${remedy}`, { cause });
  }
}

/** Throws `no-adapter` if Dawn is needed and absent, and `unsupported` if it is broken. */
export async function findGpu(): Promise<GPU | undefined> {
  await loadDawnIfNode();
  const found = scope.navigator?.gpu ?? (await dawn?.openDawn());
  if (!found || 'requestAdapter' in found) return found;
  const { isAbsent, reason, remedy, cause } = found;
  if (isAbsent)
    throw new NoAdapterError(`${NO_ADAPTER}: ${reason}`, 'Deno' in globalThis ? DENO_REMEDY : remedy, cause);
  throw new ImpulseError('unsupported', 'createContext', `${reason}. ${remedy}`, { cause });
}

/** Learns what the backend must know of a device before it is used. */
export async function prepareDevice(device: GPUDevice): Promise<void> {
  await Promise.all([loadDawnIfNode(), identifyStack(device)]);
}

/** A device with the best limits that its adapter has, rather than WebGPU's defaults, and the optional features that we use. */
export async function requestDevice(
  powerPreference: GPUPowerPreference,
): Promise<{ device: GPUDevice; info: GPUAdapterInfo }> {
  let cause: unknown;
  try {
    const gpu = await findGpu();
    const adapter =
      (await gpu?.requestAdapter({ powerPreference })) ??
      (await gpu?.requestAdapter({ powerPreference, featureLevel: 'compatibility' }));
    if (adapter) {
      const requiredFeatures = WANTED_FEATURES.filter((feature) => adapter.features.has(feature));
      const device = await adapter.requestDevice({ requiredFeatures, requiredLimits: everyLimitOf(adapter) });
      await prepareDevice(device);
      return { device, info: adapter.info };
    }
  } catch (error) {
    if (error instanceof ImpulseError) throw error;
    cause = error;
  }
  const remedy =
    `In a browser, use one with WebGPU, on https or localhost. ${DENO_REMEDY} In Node, install a ` +
    'GPU driver or, on Linux, a software Vulkan driver such as Mesa 25 (mesa-vulkan-drivers).';
  throw new NoAdapterError(NO_ADAPTER, remedy, cause);
}

/** All the adapter's limits, including those that only the user's own textures and passes need. */
function everyLimitOf({ limits }: GPUAdapter): Record<string, number> {
  const all: Record<string, number> = {};
  for (const name in limits) {
    const value: unknown = limits[name as keyof GPUSupportedLimits];
    if (typeof value === 'number') all[name] = value;
  }
  return all;
}

export function limitsOf({ limits }: GPUDevice): Limits {
  return Object.fromEntries(LIMIT_NAMES.map((name) => [name, limits[name]])) as Record<keyof Limits, number>;
}

export function describeAdapter(info: Partial<GPUAdapterInfo> = {}): AdapterInfo {
  const { vendor = '', architecture = '', device = '', description = '' } = info;
  const name = [vendor, architecture, device].filter(Boolean).join(' ');
  return {
    description: description || name || 'unnamed adapter',
    vendor,
    architecture,
    software:
      info.isFallbackAdapter === true ||
      /swiftshader|llvmpipe|lavapipe|basic render/i.test(name + description),
  };
}
