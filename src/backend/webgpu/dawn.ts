/** Opens Dawn in Node. It is imported on demand, so that no page fetches it, and shares no module with the rest of a bundle. */
import { importDawn } from '#dawn';

export { napDuring } from './dawn-polling.js';

/** Why Dawn could not be opened. */
export interface DawnFailure {
  /** Set if this machine has no Dawn to load. Otherwise it is there but broken, which its user can mend. */
  readonly isAbsent: boolean;
  readonly reason: string;
  readonly remedy: string;
  readonly cause: unknown;
}

// Coarse timestamps protect a browser's users from pages, and would only blur a profile here.
const DISABLED_FEATURES = 'disable-dawn-features=timestamp_quantization';

// Without it, Dawn zeroes workgroup memory with a loop. SwiftShader unrolls its own way, taking seconds for each kernel.
const DRIVER_ZEROES = 'use_vulkan_zero_initialize_workgroup_memory_extension';

// Dawn crashes the process if an instance is collected while a device lives, so they are made once and kept for good.
let instances: Promise<GPU[]> | undefined;

/** The last is the one to use. */
async function createInstances(create: (flags: string[]) => GPU): Promise<GPU[]> {
  const usual = create([DISABLED_FEATURES]);
  const adapter = await usual.requestAdapter().catch(() => null);
  const isSwiftShader = adapter?.info.architecture === 'swiftshader';
  return isSwiftShader ? [usual, create([`${DISABLED_FEATURES},${DRIVER_ZEROES}`])] : [usual];
}

export async function openDawn(): Promise<GPU | DawnFailure | undefined> {
  try {
    const binding = await importDawn?.();
    return binding && (await (instances ??= createInstances((flags) => binding.create(flags)))).at(-1);
  } catch (cause) {
    const [message] = (cause instanceof Error ? cause.message : String(cause)).split('\n');
    const absence = absenceIn(message);
    const reason = `the webgpu package ${absence ?? 'failed to load'} (${message})`;
    const remedy = absence
      ? 'Install a build that runs here (npm install webgpu)'
      : 'It holds native code, so keep it out of a bundle (in esbuild, --external:webgpu), or install it again';
    return { isAbsent: absence !== undefined, reason, remedy: `${remedy}, or pass backend: 'host'.`, cause };
  }
}

/** A copy of the package in a bundle lacks its binary too, but looks for it outside any folder named webgpu. */
const NO_BINARY = /^Cannot find module '.*node_modules[\\/]webgpu[\\/]dist[\\/].*dawn\.node'/;
const OTHER_C_LIBRARY = /GLIBC|shared (library|object)|Error relocating/;

function absenceIn(message: string): string | undefined {
  if (/^Cannot find (package|module) ['"]webgpu['"]/.test(message)) return 'is not installed';
  if (NO_BINARY.test(message) || OTHER_C_LIBRARY.test(message)) return 'has no binary for this platform';
  // Deno loads native code only with permission, and Node can be told not to.
  if ('Deno' in globalThis || message.includes('addons is disabled')) return 'cannot be loaded here';
  return undefined;
}
