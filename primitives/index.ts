export { adjacentDifference, type DifferenceOptions } from './adjacent-difference.js';
export { binarySearch, equalRange, lowerBound, upperBound } from './binary-search.js';
export { type ByKeyOptions, exclusiveScanByKey, inclusiveScanByKey, reduceByKey } from './by-key.js';
export type { CompareOptions, OrderOptions } from './comparator.js';
export type { Predicate, StencilOptions } from './condition.js';
export { copy } from './copy.js';
export { count, countIf } from './count.js';
export { equal, mismatch } from './equal.js';
export type { EqualityOptions } from './equality.js';
export { maxElement, minElement, minmaxElement } from './extrema.js';
export { find, findIf, findIfNot } from './find.js';
export { gather, gatherIf, type MaskOptions, scatter, scatterIf } from './gather.js';
export { generate, sequence, tabulate } from './generate.js';
export { isSorted, isSortedUntil } from './is-sorted.js';
export type { ScalarPair } from './lengths.js';
export { allOf, anyOf, noneOf } from './logical.js';
export { merge, mergeByKey } from './merge.js';
export { isPartitioned, partition, partitionCopy, partitionPoint } from './partition.js';
export { reduce } from './reduce.js';
export type { FoldOptions } from './reduction.js';
export { remove, removeCopy, removeCopyIf, removeIf } from './remove.js';
export { replace, replaceCopy, replaceCopyIf, replaceIf } from './replace.js';
export { reverse, reverseCopy, swapRanges } from './reverse.js';
export { exclusiveScan, inclusiveScan } from './scan.js';
export { copyIf } from './select.js';
export {
  setDifference,
  setDifferenceByKey,
  setIntersection,
  setIntersectionByKey,
  type SetOperation,
  type SetOperationByKey,
  setSymmetricDifference,
  setSymmetricDifferenceByKey,
  setUnion,
  setUnionByKey,
} from './sets.js';
export { shuffle, shuffleCopy, type ShuffleOptions } from './shuffle.js';
export { sort, sortByKey } from './sort.js';
export { fill, forEach, transform, transformIf } from './transform.js';
export {
  innerProduct,
  type InnerProductOptions,
  transformExclusiveScan,
  transformInclusiveScan,
  transformReduce,
} from './transform-fold.js';
export { unique, uniqueByKey, uniqueByKeyCopy, uniqueCopy, uniqueCount } from './unique.js';
