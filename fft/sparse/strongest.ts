import { counting } from '../../iterators/computed.js';
import { topKByKey } from '../../primitives/algorithms/top-k.js';
import { transform } from '../../primitives/algorithms/transform.js';
import type { Mutable, Readable } from '../../src/ranges/range.js';
import type { Complex } from '../../src/types/complex.js';
import { type F32, f32, type U32, u32 } from '../../src/types/scalars.js';
import { halfMagnitude } from './arithmetic.js';
import type { Workspace } from './workspace.js';

/**
 * Fills `positions` with the indices of the strongest `values`, strongest first, and returns the magnitudes of all
 * values. Every step selects through this function, so the kernels of top-k compile once.
 */
export function findStrongest(
  work: Workspace,
  values: Readable<Complex<F32>>,
  positions: Mutable<U32>,
): Mutable<F32> {
  const magnitudes = work.scratch(f32, values.length);
  transform(values, magnitudes, halfMagnitude());
  topKByKey(magnitudes, counting(u32, values.length), work.scratch(f32, positions.length), positions);
  return magnitudes;
}
