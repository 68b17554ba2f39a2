import type { Context } from '../../src/api/context.js';
import { roundUp } from '../../src/core/math.js';
import { createStorage, Vector } from '../../src/api/vector.js';
import { QueueTransport, type Transport, verify } from './transport.js';
import type { Round, Slab } from './round.js';
import { StagingRing } from './staging-ring.js';

/** Runs the slabs of one round on one context, and owns the memory that they need there. */
export class SlabRunner {
  private readonly vectors: Vector[] = [];
  private transport?: Transport;
  /** False if the data already lives on the devices. Each then has one slab, and no budget applies. */
  private readonly streams: boolean;

  constructor(
    private readonly call: string,
    private readonly gpu: Context,
    private readonly round: Round,
  ) {
    this.streams = !round.owners;
  }

  /** Allocates memory and compiles the kernels of slab `first`, so that neither counts towards the time of a slab. */
  async open(position: number, first: number): Promise<void> {
    const { call, gpu, vectors } = this;
    this.emptyCache();
    const workspace = this.round.open(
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
    const transport: Transport =
      this.streams && gpu.backend === 'webgpu'
        ? new StagingRing(call, gpu, workspace)
        : new QueueTransport(workspace);
    this.transport = transport;
    await Promise.all([
      verify(vectors),
      transport.ready,
      gpu.warmUp(() => {
        workspace.compute(this.round.slab(first), first);
      }),
    ]);
  }

  process(slab: Slab, index: number): Promise<void> {
    return (this.transport as Transport).process(slab, index);
  }

  close(): void {
    this.transport?.close();
    for (const vector of this.vectors) vector.destroy();
    this.emptyCache();
    this.gpu.flush();
  }

  /** Frees idle scratch and tables, which count against the budget and are of no use to the next round. */
  private emptyCache(): void {
    if (this.streams) this.gpu.runtime.allocator.trim(0);
  }
}
