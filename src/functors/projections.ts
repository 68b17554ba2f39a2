import type { BinaryOperator } from './arithmetic.js';
import { defineBuiltin } from './builtin.js';

/**
 * The first of two values. As the `op` of a scan by key, it spreads each run's first value over the run.
 *
 * @example
 * const x = gpu.vector(f32, [1, 2, 3, 4]);
 * inclusiveScanByKey(gpu.vector(u32, [7, 7, 8, 8]), x, x, { op: project1st });
 * await x.read(); // => [1, 1, 3, 3]
 */
export const project1st = /* @__PURE__ */ defineBuiltin({
  name: 'project1st',
  arity: 2,
  expression: () => 'a',
}) as BinaryOperator;

/** The second of two values. As the `op` of `reduceByKey`, it keeps each run's last value. */
export const project2nd = /* @__PURE__ */ defineBuiltin({
  name: 'project2nd',
  arity: 2,
  expression: () => 'b',
}) as BinaryOperator;
