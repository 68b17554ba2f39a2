/** Plain f64 transforms of any rank, from their definitions. Every array here is interleaved complex. */
import { asComplex, dft, inverseRealDft } from './dft.js';

export const sizeOf = (shape: readonly number[]) => shape.reduce((a, b) => a * b, 1);

export const coordinatesOf = (index: number, shape: readonly number[]) =>
  shape.map((size, axis) => Math.floor(index / sizeOf(shape.slice(axis + 1))) % size);

export const indexOf = (coordinates: readonly number[], shape: readonly number[]) =>
  coordinates.reduce((index, position, axis) => index * shape[axis] + position, 0);

export const realParts = (x: ArrayLike<number>) => Float64Array.from(x).filter((_, i) => i % 2 === 0);

/** Cuts each axis, or pads it with zeros. */
export function resized(x: ArrayLike<number>, from: readonly number[], to: readonly number[]): Float64Array {
  return Float64Array.from({ length: 2 * sizeOf(to) }, (_, i) => {
    const at = coordinatesOf(i >> 1, to);
    return at.every((position, axis) => position < from[axis]) ? x[2 * indexOf(at, from) + (i & 1)] : 0;
  });
}

function alongAxis(
  x: Float64Array,
  shape: number[],
  axis: number,
  length: number,
  transform: (line: Float64Array) => Float64Array,
): Float64Array {
  const [outer, n, inner] = [sizeOf(shape.slice(0, axis)), shape[axis], sizeOf(shape.slice(axis + 1))];
  const result = new Float64Array(2 * outer * length * inner);
  for (let line = 0; line < outer * inner; line++) {
    const place = (i: number, size: number) =>
      2 * ((Math.floor(line / inner) * size + (i >> 1)) * inner + (line % inner)) + (i & 1);
    const transformed = transform(Float64Array.from({ length: 2 * n }, (_, i) => x[place(i, n)]));
    for (let i = 0; i < 2 * length; i++) result[place(i, length)] = transformed[i];
  }
  shape[axis] = length;
  return result;
}

/** The weight of sample j in result k. */
const TERMS: Record<string, (j: number, k: number, n: number) => number> = {
  dct1: (j, k, n) => (j % (n - 1) === 0 ? 1 : 2) * Math.cos((Math.PI * k * j) / (n - 1)),
  dct2: (j, k, n) => 2 * Math.cos((Math.PI * k * (2 * j + 1)) / (2 * n)),
  dct3: (j, k, n) => (j === 0 ? 1 : 2) * Math.cos((Math.PI * j * (2 * k + 1)) / (2 * n)),
  dct4: (j, k, n) => 2 * Math.cos((Math.PI * (2 * k + 1) * (2 * j + 1)) / (4 * n)),
  dst1: (j, k, n) => 2 * Math.sin((Math.PI * (k + 1) * (j + 1)) / (n + 1)),
  dst2: (j, k, n) => 2 * Math.sin((Math.PI * (k + 1) * (2 * j + 1)) / (2 * n)),
  dst3: (j, k, n) => (j === n - 1 ? 1 : 2) * Math.sin((Math.PI * (2 * k + 1) * (j + 1)) / (2 * n)),
  dst4: (j, k, n) => 2 * Math.sin((Math.PI * (2 * k + 1) * (2 * j + 1)) / (4 * n)),
};

/** The shape of the complex side of a real transform. */
export const halved = (shape: readonly number[], axes: readonly number[]) =>
  shape.map((n, axis) => (axis === axes.at(-1) ? Math.floor(n / 2) + 1 : n));

/** Unscaled. `shape` is the real side's. */
export function referenceTransform(
  kind: string,
  x: ArrayLike<number>,
  shape: readonly number[],
  axes: readonly number[],
): Float64Array {
  const current = kind === 'c2r' ? halved(shape, axes) : [...shape];
  let data: Float64Array = Float64Array.from(x);
  for (const axis of axes) {
    const n = shape[axis];
    const isHalved = axis === axes.at(-1);
    const line = (values: Float64Array): Float64Array => {
      if (kind === 'c2r' && isHalved) return asComplex(inverseRealDft(values, n));
      if (!(kind in TERMS)) return dft(values, kind === 'c2r' ? 1 : -1);
      const samples = realParts(values);
      return asComplex(
        samples.map((_, k) => samples.reduce((sum, v, j) => sum + v * TERMS[kind](j, k, n), 0)),
      );
    };
    data = alongAxis(data, current, axis, kind === 'r2c' && isHalved ? Math.floor(n / 2) + 1 : n, line);
  }
  return data;
}
