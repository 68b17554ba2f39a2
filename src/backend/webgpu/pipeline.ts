import { roundUp } from '../../core/math.js';
import type { Module } from '../../codegen/builder.js';
import type { Failure } from '../backend.js';
import { waitQuietly } from './device.js';
import { captureErrors } from './error-scope.js';
import { COMPUTE_STAGE } from './usage.js';

type PipelineSource = Pick<Module, 'name' | 'code' | 'origins' | 'bindings' | 'parameterWords'>;

/** A compute pipeline. It compiles in the background, so that a page keeps drawing, unless a submit needs it sooner. */
export class WebGpuPipeline {
  readonly layout: GPUBindGroupLayout;
  readonly parameterBytes: number;
  readonly verdict: Promise<Failure | undefined>;
  private readonly descriptor: GPUComputePipelineDescriptor;
  private compiled?: GPUComputePipeline;
  private settle: (failure: Promise<Failure | undefined> | Failure | undefined) => void = () => undefined;

  constructor(
    private readonly device: GPUDevice,
    readonly source: PipelineSource,
    title?: string,
  ) {
    const label = title ? `${title} (${source.name})` : source.name;
    const entries = [
      { buffer: { type: 'uniform', hasDynamicOffset: true } } as const,
      ...source.bindings.map(
        ({ writes, texture }) =>
          texture ?? ({ buffer: { type: writes ? 'storage' : 'read-only-storage' } } as const),
      ),
    ].map((entry, binding) => ({ binding, visibility: COMPUTE_STAGE, ...entry }));
    const [{ module, layout, pipelineLayout }, created] = captureErrors(device, () => {
      const module = device.createShaderModule({ label, code: source.code });
      const layout = device.createBindGroupLayout({ entries });
      return { module, layout, pipelineLayout: device.createPipelineLayout({ bindGroupLayouts: [layout] }) };
    });
    this.layout = layout;
    this.parameterBytes = roundUp(4 * source.parameterWords, 16);
    this.descriptor = { label, layout: pipelineLayout, compute: { module, entryPoint: 'main' } };
    const compiled = new Promise<Failure | undefined>((resolve) => (this.settle = resolve));
    this.verdict = Promise.all([created, compiled]).then(([first, second]) => {
      const failure = first ?? second;
      if (failure?.code !== 'validation') return failure;
      // The device's own message stands if the explanation cannot be had.
      return import('./diagnose.js')
        .then(({ diagnose }) => diagnose(module, source, failure))
        .catch(() => failure);
    });
    queueMicrotask(() => {
      if (!this.compiled) this.settle(this.compileInBackground());
    });
  }

  get compute(): GPUComputePipeline {
    if (!this.compiled) {
      const [compiled, verdict] = captureErrors(this.device, () =>
        this.device.createComputePipeline(this.descriptor),
      );
      this.compiled = compiled;
      this.settle(verdict);
    }
    return this.compiled;
  }

  private async compileInBackground(): Promise<Failure | undefined> {
    try {
      const compiled = await waitQuietly(this.device.createComputePipelineAsync(this.descriptor));
      this.compiled ??= compiled;
      return undefined;
    } catch (error) {
      return { code: 'validation', message: `the device refused a kernel. ${(error as Error).message}` };
    }
  }
}
