import type { Context } from '../../src/api/context.js';
import { roundUp } from '../../src/core/math.js';
import { createStorage, Vector } from '../../src/api/vector.js';
import { PlainPort, type Port, verify } from './port.js';
import type { Round, Slab } from './round.js';
import { StagingRing } from './staging-ring.js';

/** One context's part in one round: all that it allocates, and the port that its slabs go through. */
export class Berth {
  private readonly vectors: Vector[] = [];
  private port?: Port;
  /** A round whose data lives on the devices has one slab for each, and no budget. */
  private readonly streams: boolean;

  constructor(
    private readonly call: string,
    private readonly gpu: Context,
    private readonly round: Round,
  ) {
    this.streams = !round.owners;
  }

  /** Allocates, and compiles the kernels of slab `first`, so that neither counts towards the context's pace. */
  async open(position: number, first: number): Promise<void> {
    const { call, gpu, vectors } = this;
    this.emptyCache();
    const station = this.round.open(
      (type, length) => {
        // Copies go by whole words.
        const padded = roundUp(Math.max(length, 1), type.bytes < 4 ? 4 : 1);
        const vector = gpu.runtime.scopes.disown(
          new Vector(type, ...createStorage(call, gpu.runtime, type, padded)),
        );
        vectors.push(vector);
        return vector;
      },
      gpu,
      position,
    );
    const port: Port =
      this.streams && gpu.backend === 'webgpu' ? new StagingRing(call, gpu, station) : new PlainPort(station);
    this.port = port;
    await Promise.all([
      verify(vectors),
      port.ready,
      gpu.warmUp(() => {
        station.compute(this.round.slab(first), first);
      }),
    ]);
  }

  carry(slab: Slab, index: number): Promise<void> {
    return (this.port as Port).carry(slab, index);
  }

  close(): void {
    this.port?.close();
    for (const vector of this.vectors) vector.destroy();
    this.emptyCache();
    this.gpu.flush();
  }

  /** Idle scratch and tables are device memory too, and one round's are of no use to the next. */
  private emptyCache(): void {
    if (this.streams) this.gpu.runtime.allocator.trim(0);
  }
}
