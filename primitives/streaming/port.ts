/** How slabs reach a context and return. */
import { roundUp } from '../../src/core/math.js';
import type { Vector } from '../../src/api/vector.js';
import { gather, scatter } from './pieces.js';
import type { Slab, Station, Transfer } from './round.js';

/** Slabs that a context holds at once: it computes one while the host empties and refills the other. */
export const RING = 2;

export interface Port {
  /** Rejects if its memory could not be had. */
  readonly ready?: Promise<unknown>;
  /** Queues the slab's upload, kernels and download before it returns. At most `RING` may be under way. */
  carry(slab: Slab, index: number): Promise<void>;
  /** After this, nothing more is written to the host. */
  close(): void;
}

/** Copies go by whole words. */
export const bytesOf = ({ type }: Vector, { length }: Pick<Transfer, 'length'>): number =>
  roundUp(length * type.bytes, 4);

/** Rejects if the work queued so far has left any of the vectors wrong. It moves no data. */
export const verify = (vectors: readonly Vector[]): Promise<unknown> =>
  Promise.all(vectors.map((vector) => vector.readBytes(0, 0)));

/** `room` is where the pieces are put together. */
export function upload(
  vector: Vector,
  { length, pieces }: Transfer,
  room = new ArrayBuffer(length * vector.type.bytes),
): void {
  gather(pieces, room);
  const { storage, type } = vector;
  vector.checkUsable('write');
  storage.runtime.queue.write('write', storage, 0, new Uint8Array(room, 0, length * type.bytes));
}

/** Goes through `write` and `read`, which any context has. */
export class PlainPort implements Port {
  private closed = false;
  private room = new ArrayBuffer(0);

  constructor(private readonly station: Station) {}

  async carry(slab: Slab, index: number): Promise<void> {
    const { uploads, downloads } = slab;
    const { station } = this;
    for (const [k, transfer] of uploads.entries()) {
      const bytes = bytesOf(station.inputs[k], transfer);
      if (this.room.byteLength < bytes) this.room = new ArrayBuffer(bytes);
      upload(station.inputs[k], transfer, this.room);
    }
    station.compute(slab, index);
    const [results] = await Promise.all([
      Promise.all(downloads.map(({ length }, k) => station.outputs[k].readBytes(0, length))),
      verify(station.kept ?? []),
    ]);
    if (this.closed) return;
    for (const [k, { buffer }] of results.entries()) {
      scatter(downloads[k].pieces, buffer);
      station.outputs[k].storage.runtime.backend.recycle?.(buffer);
    }
  }

  close(): void {
    this.closed = true;
  }
}
