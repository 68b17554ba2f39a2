import { tmpdir } from 'node:os';
import { delimiter, dirname } from 'node:path';
import { lavapipeManifest } from './lavapipe.js';
import { type Environment, probeAdapter } from './probe.js';
import { swiftShaderManifest } from './swiftshader.js';

export type DriverName = 'system' | 'swiftshader' | 'lavapipe';

interface Driver {
  /** The variables that select the driver, or undefined when it is not installed. */
  locate(): Environment | undefined;
  remedy: string;
}

const DRIVERS: Record<DriverName, Driver> = {
  system: {
    locate: () => ({}),
    remedy: 'install a Vulkan, Metal or Direct3D 12 driver',
  },
  swiftshader: {
    locate() {
      const manifest = swiftShaderManifest();
      if (manifest === undefined) return undefined;
      const libraryPath = [dirname(manifest), process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
      return { ...onlyVulkanDriver(manifest), LD_LIBRARY_PATH: libraryPath };
    },
    remedy: 'it comes with `npm ci`, for Linux on x64 only',
  },
  lavapipe: {
    locate() {
      const manifest = lavapipeManifest();
      return manifest === undefined ? undefined : onlyVulkanDriver(manifest);
    },
    remedy: 'install Mesa 25 or later (mesa-vulkan-drivers in Debian)',
  },
};

/**
 * The variables that put a new process on the driver named by `IMPULSE_DRIVER`; without it, on the machine's
 * GPU, or else on the first of `fallbacks` that works. The result sets `IMPULSE_DRIVER` to the choice.
 */
export function chooseDriver(fallbacks: readonly DriverName[] = ['swiftshader']): Environment {
  const forced = process.env.IMPULSE_DRIVER;
  if (forced) return requireDriver(forced);
  if (probeAdapter(baseEnvironment('system')) === 'hardware') return baseEnvironment('system');
  for (const name of [...fallbacks, 'system'] as const) {
    const environment = tryDriver(name);
    if (environment) return environment;
  }
  throw new Error(`No WebGPU driver works on this machine: ${DRIVERS.system.remedy}.`);
}

/** The variables that put a new process on the named driver. Throws unless Dawn accepts that driver. */
export function requireDriver(name: string): Environment {
  if (!isDriverName(name)) {
    throw new Error(
      `Unknown driver '${name}': set IMPULSE_DRIVER to ${Object.keys(DRIVERS).join(', ')} or nothing.`,
    );
  }
  const environment = tryDriver(name);
  if (!environment) throw new Error(`The ${name} driver is missing or unusable: ${DRIVERS[name].remedy}.`);
  return environment;
}

function isDriverName(name: string): name is DriverName {
  return Object.hasOwn(DRIVERS, name);
}

function tryDriver(name: DriverName): Environment | undefined {
  const selection = DRIVERS[name].locate();
  if (!selection) return undefined;
  const environment = { ...baseEnvironment(name), ...selection };
  return probeAdapter(environment) === 'none' ? undefined : environment;
}

function baseEnvironment(name: DriverName): Environment {
  // The Vulkan drivers print errors when XDG_RUNTIME_DIR is unset.
  return { IMPULSE_DRIVER: name, XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir() };
}

/** Older loaders read the first name; newer ones prefer the second. */
function onlyVulkanDriver(manifest: string): Environment {
  return { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest };
}
