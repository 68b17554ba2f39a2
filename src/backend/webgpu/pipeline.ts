import { roundUp } from '../../math.js';
import type { Module } from '../../wgsl/builder.js';
import type { Failure } from '../backend.js';
import { captureErrors } from './error-scope.js';
import { COMPUTE_STAGE } from './usage.js';

export interface WebGpuPipeline {
  readonly compute: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
  readonly parameterBytes: number;
}

export function createPipeline(
  device: GPUDevice,
  source: Module,
): [WebGpuPipeline, Promise<Failure | undefined>] {
  const label = source.name;
  const buffers: GPUBufferBindingLayout[] = [
    { type: 'uniform', hasDynamicOffset: true },
    ...source.bindings.map(({ writes }) => ({ type: writes ? 'storage' : 'read-only-storage' }) as const),
  ];
  const [{ module, layout, compute }, verdict] = captureErrors(device, () => {
    const module = device.createShaderModule({ label, code: source.code });
    const entries = buffers.map((buffer, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer }));
    const layout = device.createBindGroupLayout({ entries });
    const compute = device.createComputePipeline({
      label,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module, entryPoint: 'main' },
    });
    return { module, layout, compute };
  });
  const pipeline = { compute, layout, parameterBytes: roundUp(4 * source.parameterWords, 16) };
  return [
    pipeline,
    verdict.then((failure) => (failure?.code === 'validation' ? diagnose(module, failure) : failure)),
  ];
}

async function diagnose(module: GPUShaderModule, failure: Failure): Promise<Failure> {
  const info = await module.getCompilationInfo().catch(() => undefined);
  const error = info?.messages.find(({ type }) => type === 'error');
  return error ? { code: 'shader', message: error.message, line: error.lineNum } : failure;
}
