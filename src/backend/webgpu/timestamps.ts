import type { Backend, Failure, Interval, Timestamps } from '../backend.js';
import { captureErrors } from './error-scope.js';
import { COPY_SRC, QUERY_RESOLVE } from './usage.js';

/** A query set holds at most 4096 queries, and each dispatch takes two. */
const DISPATCHES_PER_SET = 2048;
const BYTES_PER_DISPATCH = 16;

/** Timestamp queries. Each reservation is the `timestampWrites` of a compute pass that holds one dispatch. */
export class QueryTimestamps implements Timestamps {
  private readonly sets: GPUQuerySet[] = [];
  private count = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly backend: Backend,
  ) {}

  reserve(): GPUComputePassTimestampWrites {
    const index = this.count++ % DISPATCHES_PER_SET;
    if (index === 0)
      this.sets.push(this.device.createQuerySet({ type: 'timestamp', count: 2 * DISPATCHES_PER_SET }));
    const querySet = this.sets[this.sets.length - 1];
    return { querySet, beginningOfPassWriteIndex: 2 * index, endOfPassWriteIndex: 2 * index + 1 };
  }

  async finish(): Promise<(Interval | undefined)[] | Failure> {
    if (this.count === 0) return [];
    const bytes = this.count * BYTES_PER_DISPATCH;
    const [buffer, resolved] = captureErrors(this.device, () => this.resolve(bytes));
    const data = await new Promise<ArrayBuffer | Failure>((deliver) => {
      void this.backend.submit([{ kind: 'read', from: buffer, offset: 0, bytes, deliver }]);
    });
    buffer.destroy();
    const result = (await resolved) ?? ('code' in data ? data : toIntervals(new BigUint64Array(data)));
    // A query that was never written may be in an encoder that the user has yet to submit, which needs its set.
    if (Array.isArray(result) && result.every(Boolean)) for (const set of this.sets) set.destroy();
    return result;
  }

  private resolve(size: number): GPUBuffer {
    const { device } = this;
    const buffer = device.createBuffer({ size, usage: QUERY_RESOLVE | COPY_SRC });
    const encoder = device.createCommandEncoder();
    this.sets.forEach((set, k) => {
      const first = k * DISPATCHES_PER_SET;
      const dispatches = Math.min(DISPATCHES_PER_SET, this.count - first);
      encoder.resolveQuerySet(set, 0, 2 * dispatches, buffer, first * BYTES_PER_DISPATCH);
    });
    device.queue.submit([encoder.finish()]);
    return buffer;
  }
}

/** Timestamps are nanoseconds, and may be too large for a `number` until the first is subtracted. An unwritten one is 0. */
function toIntervals(stamps: BigUint64Array): (Interval | undefined)[] {
  const origin = stamps.find((stamp) => stamp !== 0n) ?? 0n;
  const milliseconds = (stamp: bigint): number => Number(stamp - origin) / 1e6;
  return Array.from({ length: stamps.length / 2 }, (_, k) => {
    const [start, end] = stamps.subarray(2 * k, 2 * k + 2);
    return end === 0n ? undefined : { start: milliseconds(start), end: milliseconds(end) };
  });
}
