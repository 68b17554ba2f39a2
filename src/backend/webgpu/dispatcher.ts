import { roundUp } from '../../core/math.js';
import { runsOf } from '../../core/runs.js';
import type { Dispatch, Memory } from '../backend.js';
import type { WebGpuPipeline } from './pipeline.js';
import { COPY_DST, UNIFORM } from './usage.js';

const MAX_BIND_GROUPS = 1024;

/** Memory that is not a buffer. */
export interface Attachment {
  /** Whether one dispatch cannot bind both. */
  excludes(other: Attachment): boolean;
  resource(fromSnapshot: boolean): GPUBindingResource;
  takeSnapshot(pass: GPUComputePassEncoder): void;
}

/** Bind groups by their pipeline and then by each buffer. The keys are weak, as a bind group keeps its buffers' memory. */
interface BindGroups {
  readonly next: WeakMap<object, BindGroups>;
  group?: GPUBindGroup;
}

function branch({ next }: BindGroups, key: object): BindGroups {
  let groups = next.get(key);
  if (!groups) next.set(key, (groups = { next: new WeakMap() }));
  return groups;
}

/** The bindings that load from a snapshot, as their texture is also stored in, or another view of it is bound. */
function snapshotsOf({ source: { bindings } }: WebGpuPipeline, buffers: readonly Memory[]): number[] {
  const snapshots: number[] = [];
  bindings.forEach(({ texture, writes }, k) => {
    if (!texture || writes) return;
    const own = buffers[k] as Attachment;
    const clashes = bindings.some((other, j) =>
      buffers[j] === own ? other.writes : (other.writes || j < k) && own.excludes(buffers[j] as Attachment),
    );
    if (clashes) snapshots.push(k);
  });
  return snapshots;
}

/** Encodes dispatches. Their parameters share one uniform buffer, which is written once for all of them. */
export class Dispatcher {
  private words = new Uint32Array(0);
  private buffer?: GPUBuffer;
  private bindGroups: BindGroups = { next: new WeakMap() };
  private bindGroupCount = 0;
  private readonly alignment: number;
  private offset = 0;

  /** `spare` is the share of room to add when the buffer grows. */
  constructor(
    private readonly device: GPUDevice,
    private readonly spare: number,
  ) {
    this.alignment = device.limits.minUniformBufferOffsetAlignment;
  }

  /** Sends the parameters of `dispatches`, which must then be encoded in the same order. */
  upload(dispatches: readonly Dispatch[]): void {
    const bytes = dispatches.reduce((sum, dispatch) => sum + this.slotBytes(dispatch), 0);
    if (!this.buffer || bytes > this.words.byteLength) {
      this.destroy();
      this.words = new Uint32Array((bytes / 4) * (1 + this.spare));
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

  /** Consecutive dispatches share a pass, except that a timed one has its own, as WebGPU times only whole passes. */
  encodePasses(encoder: GPUCommandEncoder, dispatches: readonly Dispatch[]): void {
    for (const run of runsOf(dispatches, ({ timestamps }) => timestamps)) {
      const timestampWrites = run[0].timestamps as GPUComputePassTimestampWrites | undefined;
      const pass = encoder.beginComputePass(timestampWrites && { timestampWrites });
      this.encodeInPass(pass, run);
      pass.end();
    }
  }

  /** Consecutive dispatches with one title share a debug group. */
  encodeInPass(pass: GPUComputePassEncoder, dispatches: readonly Dispatch[]): void {
    for (const run of runsOf(dispatches, ({ title }) => title)) {
      pass.pushDebugGroup(run[0].title ?? 'impulse-gpu');
      for (const dispatch of run) this.encode(pass, dispatch);
      pass.popDebugGroup();
    }
  }

  private encode(pass: GPUComputePassEncoder, dispatch: Dispatch): void {
    const pipeline = dispatch.pipeline as WebGpuPipeline;
    const snapshots = snapshotsOf(pipeline, dispatch.buffers);
    for (const binding of snapshots) (dispatch.buffers[binding] as Attachment).takeSnapshot(pass);
    pass.setPipeline(pipeline.compute);
    pass.setBindGroup(0, this.bindGroup(pipeline, dispatch.buffers, snapshots), [this.offset]);
    const { indirect } = dispatch;
    if (indirect) pass.dispatchWorkgroupsIndirect(indirect.memory as GPUBuffer, indirect.offset);
    else pass.dispatchWorkgroups(dispatch.workgroups);
    this.offset += this.slotBytes(dispatch);
  }

  /** Frees the buffer. The next `upload` makes another. */
  destroy(): void {
    this.buffer?.destroy();
    this.buffer = undefined;
    this.forgetBindGroups();
  }

  private forgetBindGroups(): void {
    this.bindGroups = { next: new WeakMap() };
    this.bindGroupCount = 0;
  }

  private slotBytes({ pipeline }: Dispatch): number {
    return roundUp((pipeline as WebGpuPipeline).parameterBytes, this.alignment);
  }

  private bindGroup(
    pipeline: WebGpuPipeline,
    buffers: readonly Memory[],
    snapshots: readonly number[],
  ): GPUBindGroup {
    if (this.bindGroupCount >= MAX_BIND_GROUPS) this.forgetBindGroups();
    const cached = buffers.reduce(branch, branch(this.bindGroups, pipeline));
    if (!cached.group) {
      const parameters = { buffer: this.buffer as GPUBuffer, size: pipeline.parameterBytes };
      const resources = [
        parameters,
        ...buffers.map((memory, k) =>
          pipeline.source.bindings[k].texture
            ? (memory as Attachment).resource(snapshots.includes(k))
            : 'offset' in memory
              ? (memory as GPUBufferBinding)
              : { buffer: memory as GPUBuffer },
        ),
      ];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      cached.group = this.device.createBindGroup({ layout: pipeline.layout, entries });
      this.bindGroupCount++;
    }
    return cached.group;
  }
}
