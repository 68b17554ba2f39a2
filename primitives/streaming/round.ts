/** What the scheduler runs. A job is a few rounds, each of which sends the data through in slabs. */
import type { Context } from '../../src/api/context.js';
import type { ElementType } from '../../src/types/element-type.js';
import type { Vector } from '../../src/api/vector.js';
import type { HostArray } from './host-array.js';
import { type Piece, runOf } from './pieces.js';

/** The first `length` elements of a vector, and where they come from or go to. */
export interface Transfer {
  readonly length: number;
  readonly pieces: readonly Piece[];
}

/** One transfer for each of a station's inputs, and one for each of its outputs. */
export interface Slab {
  readonly uploads: readonly Transfer[];
  readonly downloads: readonly Transfer[];
  /** What it adds to the job's progress. The default is 1. */
  readonly progress?: number;
}

/** What one context holds during a round. Every slab that it takes passes through the same vectors. */
export interface Station {
  readonly inputs: readonly Vector[];
  readonly outputs: readonly Vector[];
  /** Vectors that `compute` writes and that stay on the device. The job fails if they do. */
  readonly kept?: readonly Vector[];
  /** Queues the kernels of a slab. */
  compute(slab: Slab, index: number): void;
}

/** Makes a vector that is freed when the round ends. */
export type Allocate = (type: ElementType, length: number) => Vector;

export interface Round {
  readonly slabs: number;
  /** Set if each slab belongs to one context, because its data is there. It gives that context's position. */
  readonly owners?: readonly number[];
  /** Not called until the rounds before have ended. */
  slab(index: number): Slab;
  open(allocate: Allocate, gpu: Context, position: number): Station;
}

export const transferOf = (length: number, ...pieces: Piece[]): Transfer => ({ length, pieces });

/** `length` neighbouring elements of `array`, from `start` on. */
export const transferOfRun = (array: HostArray, start: number, length: number): Transfer =>
  transferOf(length, runOf(array, start, length));
