import { product } from '../../src/core/math.js';

/**
 * A row-major array, seen along one axis. Element `k` of line `o * inner + i` is at `(o * length + k) * inner + i`. If
 * `inner` is 1 the lines are rows, and otherwise they are columns.
 */
export interface Lines {
  /** The product of the sizes before the axis. */
  readonly outer: number;
  /** The size along the axis. */
  readonly length: number;
  /** The product of the sizes after the axis, which is the stride within a line. */
  readonly inner: number;
}

export const linesAlong = (shape: readonly number[], axis: number): Lines => ({
  outer: product(shape.slice(0, axis)),
  length: shape[axis],
  inner: product(shape.slice(axis + 1)),
});

export const lineCount = ({ outer, inner }: Lines): number => outer * inner;

export const elementCount = (lines: Lines): number => lineCount(lines) * lines.length;

/** The same lines, each with its elements side by side. */
export const asRows = (lines: Lines): Lines => ({ outer: lineCount(lines), length: lines.length, inner: 1 });
