/**
 * Runs AMD's shader compiler with no GPU. Mesa's drm-shim stands in for the kernel driver, so that RADV starts and
 * compiles each pipeline as it would for a user. Nothing can run on such a device.
 */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { machine, tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseStatistics, type Statistics } from './statistics.js';

/** A desktop GPU, the Radeon RX 6800, and an integrated one, that of the Ryzen 4000 series. */
export const USUAL_GPUS = ['navi21', 'renoir'];
export const KNOWN_GPUS = [...USUAL_GPUS, 'navi31', 'vangogh', 'vega10', 'polaris10'];

export const INSTALL_HINT =
  "AMD's compiler needs Mesa 25 or later with its drm-shim: run .ci/install-system-packages.";

export interface CompileRequest {
  readonly names: readonly string[];
  /** The number of elements in the primitives' jobs. */
  readonly length: number;
  readonly subgroups: boolean;
  /** The default is all that the GPU has. */
  readonly workgroupBytes?: number;
}

/** What a job would dispatch of one kernel. */
export interface KernelUse {
  /** The kernel's number in the compiler's log. */
  readonly id: number;
  readonly name: string;
  readonly workgroupSize: number;
  readonly dispatches: number;
  /** In all of its dispatches together. */
  readonly workgroups: number;
}

export type CompiledKernel = KernelUse & Statistics;

function locate(): { shim: string; manifest: string } | undefined {
  const shim = [`/usr/lib/${machine()}-linux-gnu`, '/usr/lib64', '/usr/lib']
    .map((folder) => `${folder}/libamdgpu_noop_drm_shim.so`)
    .find(existsSync);
  const manifest = ['radeon_icd.json', `radeon_icd.${machine()}.json`]
    .map((name) => `/usr/share/vulkan/icd.d/${name}`)
    .find(existsSync);
  return shim && manifest ? { shim, manifest } : undefined;
}

export const isCompilerInstalled = (): boolean => locate() !== undefined;

/** The environment in which a process sees only this GPU, and logs each pipeline's statistics. */
export function environmentFor(gpu: string): NodeJS.ProcessEnv {
  const found = locate();
  if (!found) throw new Error(INSTALL_HINT);
  return {
    ...process.env,
    LD_PRELOAD: found.shim,
    AMDGPU_GPU_ID: gpu,
    VK_ICD_FILENAMES: found.manifest,
    VK_DRIVER_FILES: found.manifest,
    MESA_SHADER_CACHE_DISABLE: 'true',
    RADV_DEBUG: 'shaderstats',
    XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? tmpdir(),
  };
}

/** The kernels of each job, by its name. The driver is chosen when a process starts, so this starts one. */
export function compileJobs(gpu: string, request: CompileRequest): Map<string, CompiledKernel[]> {
  const script = fileURLToPath(new URL('list-kernels.ts', import.meta.url));
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', 'tsx', script], {
    input: JSON.stringify(request),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: environmentFor(gpu),
  });
  if (status !== 0) throw new Error(`Compiling for ${gpu} failed:\n${stderr.slice(-3000)}`);
  const jobs = JSON.parse(stdout) as [name: string, kernels: KernelUse[]][];
  return new Map(
    jobs.map(([name, kernels]) => [
      name,
      kernels.map((use) => ({ ...use, ...parseStatistics(stderr, use.id) })),
    ]),
  );
}
