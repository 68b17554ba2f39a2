import { gcd } from '../core/math.js';
import type { Storage } from '../runtime/storage.js';

/** The memory that a range touches in one buffer: `length` elements of `bytes`, `step` bytes apart from `start`. */
export interface Footprint {
  readonly storage: Storage;
  readonly writes: boolean;
  readonly start: number;
  readonly step: number;
  readonly bytes: number;
  readonly length: number;
  /**
   * Empty when the range's element `i` is element `i` here. Otherwise the range visits some of these elements in
   * an order that the host does not know, and two ranges visit alike if they hold the same tokens.
   */
  readonly order: readonly unknown[];
  /** A store may leave part of each element as it was. */
  readonly partial?: boolean;
}

/** The footprint of elements `offset`, `offset + step`, … */
export function stepThrough(footprint: Footprint, offset: number, step: number, length: number): Footprint {
  if (footprint.order.length > 0)
    return offset === 0 && step === 1 ? footprint : reorder(footprint, offset, step);
  return {
    ...footprint,
    start: footprint.start + offset * footprint.step,
    step: footprint.step * step,
    length,
  };
}

export function reorder(footprint: Footprint, ...tokens: unknown[]): Footprint {
  return { ...footprint, order: [...footprint.order, ...tokens] };
}

/** Whether every index leads to the same bytes in both. */
export function coincide(a: Footprint, b: Footprint): boolean {
  return (
    a.start === b.start &&
    a.bytes === b.bytes &&
    (a.step === b.step || (a.order.length === 0 && Math.min(a.length, b.length) === 1)) &&
    a.order.length === b.order.length &&
    a.order.every((token, k) => token === b.order[k])
  );
}

/** Whether they may share a byte. It errs towards true, but is exact for slices and for interleaved strides. */
export function mayOverlap(a: Footprint, b: Footprint): boolean {
  if (a.storage !== b.storage || a.length === 0 || b.length === 0) return false;
  if (end(a) <= begin(b) || end(b) <= begin(a)) return false;
  const period = gcd(a.length > 1 ? Math.abs(a.step) : 0, b.length > 1 ? Math.abs(b.step) : 0);
  if (period === 0) return true;
  const gap = (((b.start - a.start) % period) + period) % period;
  return gap < a.bytes || period - gap < b.bytes;
}

/** Whether it holds every element of its buffer. */
export function coversAll({ storage, step, bytes, length, order, partial }: Footprint): boolean {
  return !partial && order.length === 0 && Math.abs(step) === bytes && length * bytes >= storage.usedBytes;
}

const begin = ({ start, step, length }: Footprint): number => start + Math.min(0, step * (length - 1));

const end = ({ start, step, length, bytes }: Footprint): number =>
  start + Math.max(0, step * (length - 1)) + bytes;
