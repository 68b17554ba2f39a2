/** Strided copies between host arrays and the packed elements of a slab. */
import { product } from '../../src/core/math.js';
import type { HostArray } from './host-array.js';

/** Where the elements of a box lie, counted in elements. A stride may be negative. */
export interface Place {
  readonly offset: number;
  readonly strides: readonly number[];
}

/** A box of elements, in a host array and in a slab. */
export interface Piece {
  readonly array: HostArray;
  readonly shape: readonly number[];
  readonly host: Place;
  readonly slab: Place;
}

/** The strides of a row-major array. */
export const packedStrides = (shape: readonly number[]): number[] =>
  shape.map((_, axis) => product(shape.slice(axis + 1)));

/** `length` neighbouring elements, from `start` in the array and from `at` in the slab. */
export const runOf = (array: HostArray, start: number, length: number, at = 0): Piece => ({
  array,
  shape: [length],
  host: { offset: start, strides: [1] },
  slab: { offset: at, strides: [1] },
});

export function gather(pieces: readonly Piece[], slab: ArrayBuffer): void {
  for (const piece of pieces)
    copyBox(piece, piece.array.lanes, piece.host, piece.array.alike(slab), piece.slab);
}

export function scatter(pieces: readonly Piece[], slab: ArrayBuffer): void {
  for (const piece of pieces)
    copyBox(piece, piece.array.alike(slab), piece.slab, piece.array.lanes, piece.host);
}

/** Copies `length` neighbouring elements from one array to another. */
export function copyElements(
  from: HostArray,
  source: number,
  to: HostArray,
  target: number,
  length: number,
): void {
  const bytesAt = ({ lanes, type }: HostArray, start: number): Uint8Array =>
    new Uint8Array(lanes.buffer, lanes.byteOffset + start * type.bytes, length * type.bytes);
  bytesAt(to, target).set(bytesAt(from, source));
}

type Lanes = HostArray['lanes'];

/** One loop of a copy, with its steps in lanes. */
interface Loop {
  readonly count: number;
  readonly fromStep: number;
  readonly toStep: number;
}

/** A shorter run is copied sooner than a view of it is made. */
const LONG_RUN = 96;

/** The lanes in a cache line, and how many runs' lines are asked for together. */
const LINE = 16;
const AHEAD = 8;

function copyBox({ array, shape }: Piece, from: Lanes, source: Place, to: Lanes, target: Place): void {
  if (product(shape) === 0) return;
  const width = array.lanesPerElement;
  const loops: Loop[] = [];
  let run = width;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const [count, fromStep, toStep] = [
      shape[axis],
      width * source.strides[axis],
      width * target.strides[axis],
    ];
    if (loops.length === 0 && fromStep === run && toStep === run) run *= count;
    else if (count > 1) loops.push({ count, fromStep, toStep });
  }
  const [innermost = { count: 1, fromStep: 0, toStep: 0 }] = loops;
  const walk = (level: number, fromStart: number, toStart: number): void => {
    if (level <= 0) {
      copyRuns(from, fromStart, to, toStart, innermost, run);
      return;
    }
    const { count, fromStep, toStep } = loops[level];
    for (let k = 0; k < count; k++) walk(level - 1, fromStart + k * fromStep, toStart + k * toStep);
  };
  walk(loops.length - 1, width * source.offset, width * target.offset);
}

function copyRuns(from: Lanes, source: number, to: Lanes, target: number, loop: Loop, run: number): void {
  const { count, fromStep, toStep } = loop;
  for (let k = 0; k < count; k++, source += fromStep, target += toStep) {
    if (run >= LONG_RUN) {
      to.set(from.subarray(source, source + run), target);
      continue;
    }
    // Short runs lie far apart. Copying one lane of each cache line of the next few first lets their misses overlap.
    if (k % AHEAD === 0 && run >= LINE) {
      for (let lane = 0; lane < run; lane += LINE) {
        for (let j = Math.min(AHEAD, count - k) - 1; j >= 0; j--)
          to[target + j * toStep + lane] = from[source + j * fromStep + lane];
      }
    }
    let a = source;
    let b = target;
    for (const end = source + run - 3; a < end; a += 4, b += 4) {
      to[b] = from[a];
      to[b + 1] = from[a + 1];
      to[b + 2] = from[a + 2];
      to[b + 3] = from[a + 3];
    }
    while (a < source + run) to[b++] = from[a++];
  }
}
