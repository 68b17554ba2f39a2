/** A transport uploads slabs to a context, runs their kernels and downloads the results. */
import { roundUp } from '../../src/core/math.js';
import type { Vector } from '../../src/api/vector.js';
import { packSlab, unpackSlab } from './strided-copy.js';
import type { Slab, SlabWorkspace, Transfer } from './round.js';

/** A context holds two slabs at once, so that it computes one while the host empties and refills the other. */
export const SLABS_IN_FLIGHT = 2;

export interface Transport {
  /** Rejects if the transport's buffers could not be allocated. */
  readonly ready?: Promise<unknown>;
  /** Queues the slab's upload, kernels and download before it returns. At most `SLABS_IN_FLIGHT` may be under way. */
  process(slab: Slab, index: number): Promise<void>;
  /** After this, nothing more is written to the host. */
  close(): void;
}

/** Copies go by whole words. */
export const bytesOf = ({ type }: Vector, { length }: Pick<Transfer, 'length'>): number =>
  roundUp(length * type.bytes, 4);

/** Rejects if the work queued so far has left any of the vectors wrong. It moves no data. */
export const verify = (vectors: readonly Vector[]): Promise<unknown> =>
  Promise.all(vectors.map((vector) => vector.readBytes(0, 0)));

/** Uploads a transfer to `vector`. The elements are packed in `packed` first. */
export function upload(
  vector: Vector,
  { length, copies }: Transfer,
  packed = new ArrayBuffer(length * vector.type.bytes),
): void {
  packSlab(copies, packed);
  const { storage, type } = vector;
  vector.checkUsable('write');
  storage.runtime.queue.write('write', storage, 0, new Uint8Array(packed, 0, length * type.bytes));
}

/** A transport that uses `write` and `read`, and so works on every backend. */
export class QueueTransport implements Transport {
  private closed = false;
  private packed = new ArrayBuffer(0);

  constructor(private readonly workspace: SlabWorkspace) {}

  async process(slab: Slab, index: number): Promise<void> {
    const { uploads, downloads } = slab;
    const { workspace } = this;
    for (const [k, transfer] of uploads.entries()) {
      const bytes = bytesOf(workspace.inputs[k], transfer);
      if (this.packed.byteLength < bytes) this.packed = new ArrayBuffer(bytes);
      upload(workspace.inputs[k], transfer, this.packed);
    }
    workspace.compute(slab, index);
    const [results] = await Promise.all([
      Promise.all(downloads.map(({ length }, k) => workspace.outputs[k].readBytes(0, length))),
      verify(workspace.kept ?? []),
    ]);
    if (this.closed) return;
    for (const [k, { buffer }] of results.entries()) {
      unpackSlab(downloads[k].copies, buffer);
      workspace.outputs[k].storage.runtime.backend.recycle?.(buffer);
    }
  }

  close(): void {
    this.closed = true;
  }
}
