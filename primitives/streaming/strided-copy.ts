/** Strided copies between host arrays and the packed elements of a slab. */
import { product } from '../../src/core/math.js';
import type { HostArray } from './host-array.js';

/** Where the elements of a box lie, counted in elements. A stride may be negative. */
export interface StridedLayout {
  readonly offset: number;
  readonly strides: readonly number[];
}

/** A box of elements, with its layout in a host array and in a slab. */
export interface StridedCopy {
  readonly array: HostArray;
  readonly shape: readonly number[];
  readonly host: StridedLayout;
  readonly slab: StridedLayout;
}

/** The strides of a row-major array. */
export const packedStrides = (shape: readonly number[]): number[] =>
  shape.map((_, axis) => product(shape.slice(axis + 1)));

/** `length` neighbouring elements, from `start` in the array and from `at` in the slab. */
export const contiguousCopy = (array: HostArray, start: number, length: number, at = 0): StridedCopy => ({
  array,
  shape: [length],
  host: { offset: start, strides: [1] },
  slab: { offset: at, strides: [1] },
});

export function packSlab(copies: readonly StridedCopy[], slab: ArrayBuffer): void {
  for (const copy of copies) copyBox(copy, copy.array.units, copy.host, copy.array.alike(slab), copy.slab);
}

export function unpackSlab(copies: readonly StridedCopy[], slab: ArrayBuffer): void {
  for (const copy of copies) copyBox(copy, copy.array.alike(slab), copy.slab, copy.array.units, copy.host);
}

/** Copies `length` neighbouring elements from one array to another. */
export function copyElements(
  from: HostArray,
  source: number,
  to: HostArray,
  target: number,
  length: number,
): void {
  const bytesAt = ({ units, type }: HostArray, start: number): Uint8Array =>
    new Uint8Array(units.buffer, units.byteOffset + start * type.bytes, length * type.bytes);
  bytesAt(to, target).set(bytesAt(from, source));
}

type Units = HostArray['units'];

/** One loop of a copy, with its steps in units. */
interface Loop {
  readonly count: number;
  readonly fromStep: number;
  readonly toStep: number;
}

/** Below this length, a loop copies a run faster than `subarray` and `set` do. */
const LONG_RUN = 96;

/** The units in a cache line, and the number of runs that are prefetched together. */
const LINE = 16;
const AHEAD = 8;

function copyBox(
  { array, shape }: StridedCopy,
  from: Units,
  source: StridedLayout,
  to: Units,
  target: StridedLayout,
): void {
  if (product(shape) === 0) return;
  const width = array.unitsPerElement;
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

function copyRuns(from: Units, source: number, to: Units, target: number, loop: Loop, run: number): void {
  const { count, fromStep, toStep } = loop;
  for (let k = 0; k < count; k++, source += fromStep, target += toStep) {
    if (run >= LONG_RUN) {
      to.set(from.subarray(source, source + run), target);
      continue;
    }
    // Short runs lie far apart. Copying one unit of each cache line of the next few first lets their misses overlap.
    if (k % AHEAD === 0 && run >= LINE) {
      for (let unit = 0; unit < run; unit += LINE) {
        for (let j = Math.min(AHEAD, count - k) - 1; j >= 0; j--)
          to[target + j * toStep + unit] = from[source + j * fromStep + unit];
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
