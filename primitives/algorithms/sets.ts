/**
 * Operations on sorted multisets, where a key occurs m times in `a` and n times in `b`. Each writes to the front of
 * its outputs and gives the count. If that does not fit, the next read of an output or the count rejects.
 */
import { Constant } from '../../iterators/computed.js';
import { checkRange, type Readable, type Writable } from '../../src/ranges/range.js';
import type { Scalar } from '../../src/ranges/scalar.js';
import { type ElementType, typedValue } from '../../src/types/element-type.js';
import type { U32 } from '../../src/types/scalars.js';
import type { OrderOptions } from '../arguments/comparator.js';
import { type Keeps, selectFromSets } from './set-selection.js';
import { checkSortedPair } from '../arguments/sorted-pair.js';

/** Writes a sorted result to the front of `output`, and counts it. A key occurs m times in `a` and n times in `b`. */
export type SetOperation = <T extends ElementType>(
  a: Readable<T>,
  b: Readable<NoInfer<T>>,
  output: Writable<NoInfer<T>>,
  options?: NoInfer<OrderOptions<T>>,
) => Scalar<U32>;

/** A `SetOperation` on keys, whose values go with them. */
export type SetOperationByKey = <K extends ElementType, V extends ElementType>(
  keysA: Readable<K>,
  keysB: Readable<NoInfer<K>>,
  valuesA: Readable<V>,
  valuesB: Readable<NoInfer<V>>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options?: NoInfer<OrderOptions<K>>,
) => Scalar<U32>;

const UNION: Keeps = { matched: true, onlyA: true, onlyB: true };
const INTERSECTION: Keeps = { matched: true, onlyA: false, onlyB: false };
const DIFFERENCE: Keeps = { matched: false, onlyA: true, onlyB: false };
const SYMMETRIC_DIFFERENCE: Keeps = { matched: false, onlyA: true, onlyB: true };

function setOperation(name: string, keeps: Keeps): SetOperation {
  return (a, b, output, options = {}) =>
    selectFromSets(checkSortedPair(name, options, { a, b, output }), keeps);
}

function setOperationByKey(name: string, keeps: Keeps): SetOperationByKey {
  return (keysA, keysB, valuesA, valuesB, keysOut, valuesOut, options = {}) => {
    const keys = { a: keysA, b: keysB, output: keysOut };
    return selectFromSets(
      checkSortedPair(name, options, keys, { a: valuesA, b: valuesB, output: valuesOut }),
      keeps,
    );
  };
}

/**
 * Everything in either sorted range, max(m, n) times: all copies from `a`, then the surplus of `b`.
 *
 * @example
 * const either = gpu.vector(u32, 5);
 * const found = setUnion(gpu.vector(u32, [1, 2, 2]), gpu.vector(u32, [2, 3]), either);
 * await either.read(0, await found); // => [1, 2, 2, 3]
 */
export const setUnion = /* @__PURE__ */ setOperation('setUnion', UNION);

/** What both sorted ranges hold, min(m, n) times: the first copies from `a`. */
export const setIntersection = /* @__PURE__ */ setOperation('setIntersection', INTERSECTION);

/** What sorted `a` holds beyond sorted `b`, max(m - n, 0) times: the last copies from `a`. */
export const setDifference = /* @__PURE__ */ setOperation('setDifference', DIFFERENCE);

/** What either sorted range holds beyond the other, |m - n| times: the last copies from the one that has more. */
export const setSymmetricDifference = /* @__PURE__ */ setOperation(
  'setSymmetricDifference',
  SYMMETRIC_DIFFERENCE,
);

/** `setUnion` of the keys, with their values. */
export const setUnionByKey = /* @__PURE__ */ setOperationByKey('setUnionByKey', UNION);

/** `setDifference` of the keys, with their values. */
export const setDifferenceByKey = /* @__PURE__ */ setOperationByKey('setDifferenceByKey', DIFFERENCE);

/** `setSymmetricDifference` of the keys, with their values. */
export const setSymmetricDifferenceByKey = /* @__PURE__ */ setOperationByKey(
  'setSymmetricDifferenceByKey',
  SYMMETRIC_DIFFERENCE,
);

/** `setIntersection` of the keys, with their values. All come from A, so B needs none. */
export function setIntersectionByKey<K extends ElementType, V extends ElementType>(
  keysA: Readable<K>,
  keysB: Readable<NoInfer<K>>,
  valuesA: Readable<V>,
  keysOut: Writable<NoInfer<K>>,
  valuesOut: Writable<NoInfer<V>>,
  options: NoInfer<OrderOptions<K>> = {},
): Scalar<U32> {
  const name = 'setIntersectionByKey';
  const { type } = checkRange(name, 'valuesA', valuesA);
  const neverRead = new Constant(typedValue(type), checkRange(name, 'keysB', keysB));
  const operation = setOperationByKey(name, INTERSECTION);
  return operation(keysA, keysB, valuesA, neverRead as never, keysOut, valuesOut, options);
}
