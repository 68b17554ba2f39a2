import { asStrided } from '../../iterators/as-strided.js';
import { counting } from '../../iterators/computed.js';
import { checkInteger, checkOptions } from '../../src/core/arguments.js';
import type { Context } from '../../src/api/context.js';
import { ImpulseError } from '../../src/core/errors.js';
import { checkLongJob, type LongJobOptions } from '../../src/core/long-job.js';
import type { Readable } from '../../src/ranges/range.js';
import { checkType, type DataOf, type ElementType } from '../../src/types/element-type.js';
import { type DataInput, fromBytes, toBytes } from '../../src/types/host-data.js';
import { type U32, u32 } from '../../src/types/scalars.js';
import type { Vector } from '../../src/api/vector.js';
import { type Box, copyOfBox, rowBoxes, simplified, sizeOfBox } from './boxes.js';
import { checkContexts, type Contexts } from './contexts.js';
import { checkLength, HostArray, hostScratch } from './host-array.js';
import { upload } from './transport.js';
import { type Round, transferOf } from './round.js';
import { runJob } from './scheduler.js';

/** A vector whose elements are shared among several contexts. Any algorithm runs on each of its `parts`. */
export class SpreadVector<T extends ElementType = ElementType> implements Disposable {
  readonly length: number;
  /** One vector on each context. */
  readonly parts: readonly Vector<T>[];
  /** @internal */
  readonly boxes: readonly Box[];

  /** @internal It holds zeros. */
  constructor(
    readonly contexts: readonly Context[],
    readonly type: T,
    boxes: readonly Box[],
  ) {
    this.boxes = boxes.map(simplified);
    this.length = boxes.reduce((sum, box) => sum + sizeOfBox(box), 0);
    const parts: Vector<T>[] = (this.parts = []);
    try {
      for (const [k, gpu] of contexts.entries()) parts.push(gpu.vector(type, sizeOfBox(boxes[k])));
    } catch (error) {
      this.destroy();
      throw error;
    }
  }

  get [Symbol.toStringTag](): string {
    return `a spread vector of ${this.type.name}`;
  }

  /** @internal A scope that returns this keeps its parts. */
  get needs(): unknown {
    return this.parts;
  }

  /** For each element of `parts[part]`, its index in the whole. */
  indices(part: number): Readable<U32> {
    const box = this.boxes[checkInteger('indices', 'the part', part, 0, this.parts.length - 1)];
    return asStrided(counting(u32, this.length), box);
  }

  /** All the elements, in natural order wherever they lie. */
  async read(options: LongJobOptions = {}): Promise<DataOf<T>> {
    checkOptions('read', options, ['signal', 'onProgress']);
    checkLongJob('read', options);
    this.checkUsable('read');
    const whole = hostScratch('read', this.type, this.length);
    await runJob({ ...options, call: 'read', devices: this.contexts }, [
      this.transferRound('downloads', whole),
    ]);
    return fromBytes(this.type, whole.units.buffer as ArrayBuffer);
  }

  /** Replaces all the elements with `data`, which is in natural order. */
  write(data: DataInput<T>): void {
    this.fill('write', new HostArray(this.type, toBytes('write', this.type, data)));
  }

  destroy(): void {
    for (const part of this.parts) part.destroy();
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  /** @internal */
  fill(call: string, whole: HostArray): void {
    this.checkUsable(call);
    checkLength(call, 'the data', whole, this.length);
    this.parts.forEach((part, k) => {
      upload(part, transferOf(part.length, copyOfBox(whole, this.boxes[k])));
    });
  }

  /** @internal A round that only moves each part to or from its place in `whole`. */
  transferRound(way: 'uploads' | 'downloads', whole: HostArray): Round {
    const { parts, boxes } = this;
    return {
      slabs: parts.length,
      owners: [...parts.keys()],
      slab: (k) => ({
        uploads: [],
        downloads: [],
        [way]: [transferOf(parts[k].length, copyOfBox(whole, boxes[k]))],
      }),
      open: (_, __, k) => ({
        inputs: [parts[k]],
        outputs: [parts[k]],
        kept: [parts[k]],
        compute: () => undefined,
      }),
    };
  }

  /** @internal */
  checkUsable(call: string): void {
    this.parts.forEach((part, k) => {
      part.checkUsable(call);
      if (part.length === sizeOfBox(this.boxes[k])) return;
      const problem = `part ${k} of the spread vector was resized to ${part.length}; give it back its ${sizeOfBox(this.boxes[k])} elements.`;
      throw new ImpulseError('length-mismatch', call, problem);
    });
  }
}

/** @internal `cut` checks the length, and says which elements each context holds. */
export function spreadOver<T extends ElementType>(
  call: string,
  contexts: readonly Context[],
  type: T,
  lengthOrData: unknown,
  cut: (length: number) => Box[],
): SpreadVector<T> {
  checkType(call, 'the type', type);
  const data =
    typeof lengthOrData === 'number' ? undefined : new HostArray(type, toBytes(call, type, lengthOrData));
  const vector = new SpreadVector(
    contexts,
    type,
    cut(checkInteger(call, 'length', data?.length ?? lengthOrData)),
  );
  try {
    if (data) vector.fill(call, data);
  } catch (error) {
    vector.destroy();
    throw error;
  }
  return vector;
}

/**
 * A vector of `length` zeros, or holding a copy of `data`, split evenly over the contexts.
 *
 * @example
 * const x = spreadVector([gpu0, gpu1], f32, samples);
 * const sums = await Promise.all(x.parts.map((part) => reduce(part)));
 */
export function spreadVector<T extends ElementType>(
  contexts: Contexts,
  type: T,
  lengthOrData: number | DataInput<T>,
): SpreadVector<T> {
  const all = checkContexts('spreadVector', contexts);
  return spreadOver('spreadVector', all, type, lengthOrData, (length) => rowBoxes(length, 1, all.length));
}
