/** Chooses and opens the backend of a new context. */
import type { Backend } from '../backend/backend.js';
import { NoAdapterError, prepareDevice, requestDevice } from '../backend/webgpu/device.js';
import { WebGpuBackend } from '../backend/webgpu/webgpu-backend.js';
import { keepsRoundingErrors } from './double-float-probe.js';

export async function openBackend(
  wanted: 'auto' | 'webgpu' | 'host',
  adopted: GPUDevice | undefined,
  powerPreference: GPUPowerPreference,
): Promise<{ backend: Backend; device?: GPUDevice }> {
  if (wanted === 'host') return openHost();
  let opened: { device: GPUDevice; info: GPUAdapterInfo };
  try {
    if (adopted) await prepareDevice(adopted);
    opened = adopted ? { device: adopted, info: adopted.adapterInfo } : await requestDevice(powerPreference);
  } catch (error) {
    if (wanted === 'webgpu' || !(error instanceof NoAdapterError)) throw error;
    return openHost(error.reason);
  }

  const { device, info } = opened;
  const backend = new WebGpuBackend(device, info, !adopted);
  const [hasFault, keepsErrors] = await Promise.all([hasLoopFault(backend), testDoubleFloats(device, info)]);
  backend.keepsRoundingErrors = keepsErrors;
  if (!hasFault) return { backend, device };
  if (wanted === 'auto' && !adopted) {
    backend.destroy();
    return openHost(`the driver of ${backend.adapter.description} cuts loops short`);
  }
  const { LoopGuard } = await import('../backend/webgpu/loop-guard.js');
  return { backend: new LoopGuard(backend), device };
}

/** Calls cannot wait for a test, so it runs now. It has a backend of its own, so that it leaves nothing behind. */
async function testDoubleFloats(device: GPUDevice, info: GPUAdapterInfo): Promise<boolean> {
  const backend = new WebGpuBackend(device, info, false);
  const passed = await keepsRoundingErrors(backend);
  backend.destroy();
  return passed;
}

/** Probes only an adapter that may be llvmpipe: a software one, or one whose name is withheld. */
async function hasLoopFault(backend: Backend): Promise<boolean> {
  const { software, vendor, architecture, description } = backend.adapter;
  if ((vendor && !software) || /swiftshader/i.test(architecture + description)) return false;
  const { cutsLoopsShort } = await import('../backend/webgpu/loop-probe.js');
  return cutsLoopsShort(backend);
}

/** The import is dynamic so that a bundle loads the host's compiler only when it has to. */
async function openHost(reason?: string): Promise<{ backend: Backend }> {
  const { HostBackend } = await import('../backend/host/host-backend.js');
  return { backend: new HostBackend(reason && `host CPU, as ${reason}`) };
}
