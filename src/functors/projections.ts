import type { BinaryOperator } from './arithmetic.js';
import { defineBuiltin } from './builtin.js';

/** The first of two values. As the `op` of a scan by key, it spreads each run's first value over the run. */
export const project1st = defineBuiltin({
  name: 'project1st',
  arity: 2,
  expression: () => 'a',
}) as BinaryOperator;

/** The second of two values. As the `op` of `reduceByKey`, it keeps each run's last value. */
export const project2nd = defineBuiltin({
  name: 'project2nd',
  arity: 2,
  expression: () => 'b',
}) as BinaryOperator;
