/** A port of mappable buffers. The host gathers straight into them and scatters straight out of them. */
import type { Failure } from '../../src/backend/backend.js';
import { captureErrors, deviceLost } from '../../src/backend/webgpu/error-scope.js';
import { COPY_DST, COPY_SRC, MAP_READ } from '../../src/backend/webgpu/usage.js';
import { ImpulseError } from '../../src/errors.js';
import { times } from '../../src/math.js';
import { toError } from '../../src/runtime/check.js';
import type { Vector } from '../../src/vector.js';
import { gather, scatter } from './pieces.js';
import { bytesOf, type Port, RING, verify } from './port.js';
import type { Slab, Station } from './round.js';

const MAP_WRITE = 0x2;

/** The buffers of one slab. While the slot is free, its `up` buffers are mapped. */
interface Slot {
  readonly up: readonly GPUBuffer[];
  readonly down: readonly GPUBuffer[];
}

export class StagingRing implements Port {
  readonly ready: Promise<void>;
  private readonly slots: readonly Slot[];
  private readonly free: Slot[];
  private closed = false;

  constructor(
    private readonly call: string,
    private readonly device: GPUDevice,
    private readonly station: Station,
  ) {
    const mirror = (vectors: readonly Vector[], usage: number): GPUBuffer[] =>
      vectors.map((vector) => device.createBuffer({ size: bytesOf(vector, vector), usage }));
    const [slots, verdict] = captureErrors(device, () =>
      times(RING, () => ({
        up: mirror(station.inputs, MAP_WRITE | COPY_SRC),
        down: mirror(station.outputs, MAP_READ | COPY_DST),
      })),
    );
    this.slots = slots;
    this.free = [...slots];
    this.ready = this.expect([verdict, ...slots.flatMap(({ up }) => this.map(up, MAP_WRITE))]);
  }

  async carry(slab: Slab, index: number): Promise<void> {
    const { uploads, downloads } = slab;
    const { station } = this;
    const { inputs, outputs } = station;
    const slot = this.free.shift() as Slot;
    uploads.forEach(({ pieces }, k) => {
      gather(pieces, this.mapped(slot.up[k]));
      slot.up[k].unmap();
    });
    const sent = this.copy(
      uploads.map((each, k) => [slot.up[k], inputs[k].buffer, bytesOf(inputs[k], each)]),
    );
    station.compute(slab, index);
    const computed = verify(outputs);
    const fetched = this.copy(
      downloads.map((each, k) => [outputs[k].buffer, slot.down[k], bytesOf(outputs[k], each)]),
    );
    await Promise.all([
      computed,
      this.expect([sent, fetched, ...this.map(slot.up, MAP_WRITE), ...this.map(slot.down, MAP_READ)]),
    ]);
    if (this.closed) return;
    downloads.forEach(({ pieces }, k) => {
      scatter(pieces, this.mapped(slot.down[k]));
      slot.down[k].unmap();
    });
    this.free.push(slot);
  }

  close(): void {
    this.closed = true;
    for (const { up, down } of this.slots) for (const buffer of [...up, ...down]) buffer.destroy();
  }

  /** Getting a vector's `buffer` has submitted the work queued before, so these copies follow it. */
  private copy(
    copies: readonly [from: GPUBuffer, to: GPUBuffer, bytes: number][],
  ): Promise<Failure | undefined> {
    const { device } = this;
    return captureErrors(device, () => {
      const encoder = device.createCommandEncoder();
      for (const [from, to, bytes] of copies) encoder.copyBufferToBuffer(from, 0, to, 0, bytes);
      device.queue.submit([encoder.finish()]);
    })[1];
  }

  /** Mapping a valid buffer of our own fails only when the device is gone. */
  private map(buffers: readonly GPUBuffer[], mode: number): Promise<Failure | undefined>[] {
    return buffers.map((buffer) =>
      captureErrors(this.device, () => buffer.mapAsync(mode))[0].then(() => undefined, deviceLost),
    );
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

  /** Rejects with the first failure in the list, which is the cause of any after it. */
  private async expect(verdicts: readonly Promise<Failure | undefined>[]): Promise<void> {
    const failure = (await Promise.all(verdicts)).find(Boolean);
    if (failure) throw toError(this.call, failure);
  }
}
