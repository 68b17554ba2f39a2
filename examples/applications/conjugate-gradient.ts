/** Solves a sparse linear system. One iteration is recorded, and its state stays on the device between replays. */
import {
  type Context,
  f32,
  type F32,
  functor,
  innerProduct,
  map,
  multiplies,
  permute,
  type Readable,
  type Scalar,
  segmentedReduce,
  transform,
  type U32,
  type Vector,
  zip,
} from 'impulse-gpu';

/** Compressed sparse rows. Row `r` has the entries from `offsets[r]` up to `offsets[r + 1]`. */
export interface CsrMatrix {
  offsets: Readable<U32>;
  columns: Readable<U32>;
  values: Readable<F32>;
}

export interface Solution {
  x: Vector<F32>;
  iterations: number;
  converged: boolean;
}

/** Reading the residual waits for the device, so it is done only this often. */
const ITERATIONS_PER_CHECK = 8;

/** `a + b * numerator / denominator`. An exact solution makes the ratio 0 / 0, which counts as 0. */
const addScaled = (numerator: Scalar<F32>, denominator: Scalar<F32>, sign = 1) =>
  functor({ a: f32, b: f32 }, f32)`
    if (${denominator} == 0) { return a; }
    return a + ${f32(sign)} * (${numerator} / ${denominator}) * b;`;

/**
 * Solves `matrix * x = b` for a symmetric, positive definite matrix, until the residual is within `tolerance * |b|`.
 * The squares of both must fit an f32.
 */
export function conjugateGradient(
  gpu: Context,
  { offsets, columns, values }: CsrMatrix,
  b: Readable<F32>,
  { tolerance = 1e-6, maxIterations = 1000 } = {},
): Promise<Solution> {
  return gpu.scope(async () => {
    const [x, product] = [gpu.vector(f32, b.length), gpu.vector(f32, b.length)];
    const [residual, direction] = [gpu.vector(b), gpu.vector(b)];
    const squaredResidual = innerProduct(residual, residual);

    const iteration = gpu.record(() => {
      segmentedReduce(map(zip(values, permute(direction, columns)), multiplies), offsets, product);
      const curvature = innerProduct(direction, product);
      transform(zip(x, direction), x, addScaled(squaredResidual, curvature));
      transform(zip(residual, product), residual, addScaled(squaredResidual, curvature, -1));
      const next = innerProduct(residual, residual);
      transform(zip(residual, direction), direction, addScaled(next, squaredResidual));
      squaredResidual.set(next);
    });

    const goal = tolerance ** 2 * (await squaredResidual);
    for (let iterations = 0; ;) {
      const converged = (await squaredResidual) <= goal;
      if (converged || iterations >= maxIterations) return { x, iterations, converged };
      const nextCheck = Math.min(iterations + ITERATIONS_PER_CHECK, maxIterations);
      for (; iterations < nextCheck; iterations++) iteration.replay();
    }
  });
}
