import { onTestFinished } from 'vitest';
import type { Limits, Pipeline, Verdict } from '../../../src/backend/backend.js';
import { requestDevice } from '../../../src/backend/webgpu/device.js';
import { WebGpuBackend } from '../../../src/backend/webgpu/webgpu-backend.js';
import { Context } from '../../../src/api/context.js';
import { Runtime } from '../../../src/runtime/runtime.js';
import type { Module } from '../../../src/codegen/builder.js';

/**
 * A cooperative context for one test, on a real device whose kernels are edited before they compile. That brings about
 * what the specification allows and this driver never does. `edited` collects the names of the kernels that changed.
 */
export async function rewrittenContext(
  rewrite: (module: Module) => string,
  options: { limits?: Partial<Limits>; subgroups?: boolean; isDawn?: boolean } = {},
): Promise<{ gpu: Context; edited: Set<string> }> {
  const edited = new Set<string>();
  class RewritingBackend extends WebGpuBackend {
    override compile(module: Module): { pipeline: Pipeline; verdict: Verdict } {
      const code = rewrite(module);
      if (code !== module.code) edited.add(module.name);
      return super.compile({ ...module, code });
    }
  }
  const { device, info } = await requestDevice('high-performance');
  const backend = new RewritingBackend(device, info, true);
  Object.assign(backend, {
    subgroups: options.subgroups ?? backend.subgroups,
    isDawn: options.isDawn ?? backend.isDawn,
  });
  const gpu = new Context(
    new Runtime(backend, 'cooperative', { ...backend.limits, ...options.limits }, 2 ** 24),
    device,
  );
  onTestFinished(() => gpu.destroy());
  return { gpu, edited };
}
