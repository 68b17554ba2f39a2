/** A streamed job is a sequence of rounds. Each round sends the data through the contexts once, in slabs. */
import type { Context } from '../../src/api/context.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Vector } from '../../src/api/vector.js';
import type { HostArray } from './host-array.js';
import { type StridedCopy, contiguousCopy } from './strided-copy.js';

/** The first `length` elements of a vector, and where they come from or go to. */
export interface Transfer {
  readonly length: number;
  readonly copies: readonly StridedCopy[];
}

/** One transfer for each of a workspace's inputs, and one for each of its outputs. */
export interface Slab {
  readonly uploads: readonly Transfer[];
  readonly downloads: readonly Transfer[];
  /** What it adds to the job's progress. The default is 1. */
  readonly progress?: number;
}

/** The vectors that one context holds during a round. Every slab that it takes passes through them. */
export interface SlabWorkspace {
  readonly inputs: readonly Vector[];
  readonly outputs: readonly Vector[];
  /** Vectors that `compute` writes and that stay on the device. A failure in any of them fails the job. */
  readonly kept?: readonly Vector[];
  /** Queues the kernels of a slab. */
  compute(slab: Slab, index: number): void;
}

/** Makes a vector that is freed when the round ends. */
export type Allocate = (type: ElementType, length: number) => Vector;

export interface Round {
  readonly slabs: number;
  /** If the data already lives on the contexts, this gives the position of the context that holds each slab. */
  readonly owners?: readonly number[];
  /** Describes a slab. It is not called until the earlier rounds have ended. */
  slab(index: number): Slab;
  open(allocate: Allocate, gpu: Context, position: number): SlabWorkspace;
}

export const transferOf = (length: number, ...copies: StridedCopy[]): Transfer => ({ length, copies });

/** `length` neighbouring elements of `array`, from `start` on. */
export const contiguousTransfer = (array: HostArray, start: number, length: number): Transfer =>
  transferOf(length, contiguousCopy(array, start, length));
