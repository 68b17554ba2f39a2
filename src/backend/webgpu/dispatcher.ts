import { roundUp } from '../../math.js';
import { idOf } from '../../wgsl/source.js';
import type { Dispatch } from '../backend.js';
import type { WebGpuPipeline } from './pipeline.js';
import { COPY_DST, UNIFORM } from './usage.js';

const MAX_BIND_GROUPS = 1024;

/** Encodes dispatches. Their parameters share one uniform buffer, which is written once for all of them. */
export class Dispatcher {
  private words = new Uint32Array(0);
  private buffer?: GPUBuffer;
  private readonly bindGroups = new Map<string, GPUBindGroup>();
  private readonly alignment: number;
  private offset = 0;

  constructor(private readonly device: GPUDevice) {
    this.alignment = device.limits.minUniformBufferOffsetAlignment;
  }

  /** Sends the parameters of `dispatches`, which must then be encoded in the same order. */
  upload(dispatches: readonly Dispatch[]): void {
    const bytes = dispatches.reduce((sum, dispatch) => sum + this.slotBytes(dispatch), 0);
    if (!this.buffer || bytes > this.words.byteLength) {
      this.destroy();
      this.words = new Uint32Array(Math.max(bytes / 2, 4096));
      this.buffer = this.device.createBuffer({ size: this.words.byteLength, usage: UNIFORM | COPY_DST });
    }
    let offset = 0;
    for (const dispatch of dispatches) {
      this.words.set(dispatch.parameters, offset / 4);
      offset += this.slotBytes(dispatch);
    }
    this.device.queue.writeBuffer(this.buffer, 0, this.words.buffer, 0, bytes);
    this.offset = 0;
  }

  encode(pass: GPUComputePassEncoder, dispatch: Dispatch): void {
    const pipeline = dispatch.pipeline as WebGpuPipeline;
    pass.setPipeline(pipeline.compute);
    pass.setBindGroup(0, this.bindGroup(pipeline, dispatch.buffers as GPUBuffer[]), [this.offset]);
    pass.dispatchWorkgroups(dispatch.workgroups);
    this.offset += this.slotBytes(dispatch);
  }

  destroy(): void {
    this.buffer?.destroy();
    this.bindGroups.clear();
  }

  private slotBytes({ pipeline }: Dispatch): number {
    return roundUp((pipeline as WebGpuPipeline).parameterBytes, this.alignment);
  }

  private bindGroup(pipeline: WebGpuPipeline, buffers: readonly GPUBuffer[]): GPUBindGroup {
    const key = `${idOf(pipeline)}:${buffers.map(idOf).join()}`;
    let group = this.bindGroups.get(key);
    if (!group) {
      const parameters = { buffer: this.buffer as GPUBuffer, size: pipeline.parameterBytes };
      const resources = [parameters, ...buffers.map((buffer) => ({ buffer }))];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      group = this.device.createBindGroup({ layout: pipeline.layout, entries });
      if (this.bindGroups.size >= MAX_BIND_GROUPS) this.bindGroups.clear();
      this.bindGroups.set(key, group);
    }
    return group;
  }
}
