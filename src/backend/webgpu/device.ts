import { ImpulseError } from '../../errors.js';
import { type AdapterInfo, LIMIT_NAMES, type Limits } from '../backend.js';

const scope = globalThis as { navigator?: { gpu?: GPU }; process?: { versions?: { node?: string } } };

let dawn: typeof import('./dawn.js') | undefined;

export async function loadDawnIfNode(): Promise<void> {
  if (scope.process?.versions?.node) dawn ??= await import('./dawn.js');
}

/** `work`, during which Dawn, if it is there, leaves the CPU to the driver. */
export const waitQuietly = <T>(work: Promise<T>): Promise<T> => dawn?.napDuring(work) ?? work;

export async function findGpu(): Promise<GPU | undefined> {
  await loadDawnIfNode();
  return scope.navigator?.gpu ?? dawn?.openDawn(await import('#dawn'));
}

/** A device with the best limits that its adapter has, rather than WebGPU's defaults, and subgroups if it has them. */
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
      const requiredFeatures: GPUFeatureName[] = adapter.features.has('subgroups') ? ['subgroups'] : [];
      const device = await adapter.requestDevice({ requiredFeatures, requiredLimits: everyLimitOf(adapter) });
      return { device, info: adapter.info };
    }
  } catch (error) {
    cause = error;
  }
  const remedy =
    'In a browser, use one with WebGPU, on https or localhost. In Deno, pass --unstable-webgpu. In Node, install a ' +
    'GPU driver or, on Linux, a software Vulkan driver such as Mesa 25 (mesa-vulkan-drivers).';
  throw new ImpulseError('no-adapter', 'createContext', `no WebGPU adapter is available. ${remedy}`, {
    cause,
  });
}

/** Those that only the user's own textures and passes need are asked for too. */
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
