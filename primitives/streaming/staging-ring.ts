/** A transport that packs slabs straight into mapped buffers, and unpacks results straight out of them. */
import type { Failure, Memory } from '../../src/backend/backend.js';
import { waitForQueue } from '../../src/backend/webgpu/device.js';
import { captureErrors, deviceLost } from '../../src/backend/webgpu/error-scope.js';
import { COPY_DST, COPY_SRC, MAP_READ } from '../../src/backend/webgpu/usage.js';
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { times } from '../../src/core/math.js';
import { toError } from '../../src/runtime/check.js';
import type { Vector } from '../../src/api/vector.js';
import { packSlab, unpackSlab } from './strided-copy.js';
import { bytesOf, type Transport, SLABS_IN_FLIGHT } from './transport.js';
import type { Slab, SlabWorkspace, Transfer } from './round.js';

const MAP_WRITE = 0x2;

/** The buffers of one slab. While the slot is free, its `up` buffers are mapped. */
interface Slot {
  readonly up: readonly GPUBuffer[];
  readonly down: readonly GPUBuffer[];
}

export class StagingRing implements Transport {
  readonly ready: Promise<void>;
  private readonly slots: readonly Slot[];
  private readonly free: Slot[];
  private closed = false;

  constructor(
    private readonly call: string,
    private readonly gpu: Context,
    private readonly workspace: SlabWorkspace,
  ) {
    const { device } = gpu;
    const mirror = (vectors: readonly Vector[], usage: number): GPUBuffer[] =>
      vectors.map((vector) => device.createBuffer({ size: bytesOf(vector, vector), usage }));
    const [slots, verdict] = captureErrors(device, () =>
      times(SLABS_IN_FLIGHT, () => ({
        up: mirror(workspace.inputs, MAP_WRITE | COPY_SRC),
        down: mirror(workspace.outputs, MAP_READ | COPY_DST),
      })),
    );
    this.slots = slots;
    this.free = [...slots];
    this.ready = Promise.all([verdict, this.map(slots.flatMap(({ up }) => up))]).then((failures) => {
      const cause = failures.find(Boolean);
      if (cause) throw toError(call, cause);
    });
  }

  /** The upload, the kernels and the download share one submit. */
  async process(slab: Slab, index: number): Promise<void> {
    const { uploads, downloads } = slab;
    const { workspace } = this;
    const { inputs, outputs } = workspace;
    const slot = this.free.shift() as Slot;
    uploads.forEach((upload, k) => {
      packSlab(upload.copies, this.mapped(slot.up[k]));
      slot.up[k].unmap();
      this.copy(inputs[k], slot.up[k], inputs[k].storage.memory, upload);
    });
    workspace.compute(slab, index);
    downloads.forEach((download, k) => {
      this.copy(outputs[k], outputs[k].storage.memory, slot.down[k], download);
    });
    this.gpu.flush();
    const [, failure] = await Promise.all([
      this.gpu.runtime.failures.verify(outputs.flatMap(({ storage }) => storage.checks)),
      this.map(slot.up, slot.down),
    ]);
    if (failure) throw toError(this.call, failure);
    if (this.closed) return;
    downloads.forEach(({ copies }, k) => {
      unpackSlab(copies, this.mapped(slot.down[k]));
      slot.down[k].unmap();
    });
    this.free.push(slot);
  }

  close(): void {
    this.closed = true;
    for (const { up, down } of this.slots) for (const buffer of [...up, ...down]) buffer.destroy();
  }

  /** Queues a copy to or from `vector`, whose checks then cover it. */
  private copy(vector: Vector, from: Memory, to: Memory, transfer: Transfer): void {
    const bytes = bytesOf(vector, transfer);
    const command = { kind: 'copy', from, fromOffset: 0, to, toOffset: 0, bytes } as const;
    this.gpu.runtime.queue.push(this.call, command, { reads: [], writes: [vector.storage] });
  }

  /** Mapping a valid buffer of our own fails only when the device is gone. */
  private map(up: readonly GPUBuffer[], down: readonly GPUBuffer[] = []): Promise<Failure | undefined> {
    const { device, adapter } = this.gpu;
    const [mapping] = captureErrors(device, () =>
      Promise.all([
        ...up.map((buffer) => buffer.mapAsync(MAP_WRITE)),
        ...down.map((buffer) => buffer.mapAsync(MAP_READ)),
      ]),
    );
    return waitForQueue(device, adapter, mapping).then(() => undefined, deviceLost);
  }

  /** Losing the device unmaps its buffers. */
  private mapped(buffer: GPUBuffer): ArrayBuffer {
    try {
      return buffer.getMappedRange();
    } catch (error) {
      if (!(error instanceof RangeError)) throw toError(this.call, deviceLost(error));
      const problem = `the host has no room to map ${buffer.size} bytes; lower the budget.`;
      throw new ImpulseError('out-of-memory', this.call, problem, { cause: error });
    }
  }
}
