import { type Context, type Mutable, reduce, reversed, slice, strided, take, u32 } from 'impulse-gpu';

/** A way to hold `n` elements in a vector that may have others around them. */
export interface Layout {
  readonly name: string;
  size(n: number): number;
  position(i: number, n: number): number;
  view(vector: Mutable, n: number, gpu: Context): Mutable;
}

export const onDevice = (gpu: Context, n: number) => reduce(gpu.vector(u32, [n]));

export const LAYOUTS: Layout[] = [
  { name: 'vectors', size: (n) => n, position: (i) => i, view: (vector) => vector },
  {
    name: 'slices',
    size: (n) => n + 5,
    position: (i) => i + 3,
    view: (vector, n) => slice(vector, 3, n + 3),
  },
  {
    // Each range has a Scalar of its own, which is the most bindings that lengths can take.
    name: 'device-side lengths',
    size: (n) => n + (n % 3) * 70,
    position: (i) => i,
    view: (vector, n, gpu) => take(vector, onDevice(gpu, n)),
  },
  {
    name: 'reversed strides',
    size: (n) => 2 * n,
    position: (i, n) => 2 * (n - 1 - i),
    view: (vector) => reversed(strided(vector, 2)),
  },
];
