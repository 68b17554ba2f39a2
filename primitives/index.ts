export { adjacentDifference, type DifferenceOptions } from './adjacent-difference.js';
export { binarySearch, equalRange, lowerBound, upperBound } from './binary-search.js';
export { type ByKeyOptions, exclusiveScanByKey, inclusiveScanByKey, reduceByKey } from './by-key.js';
export { copy } from './copy.js';
export { count, countIf } from './count.js';
export { equal, mismatch } from './equal.js';
export { maxElement, minElement, minmaxElement } from './extrema.js';
export { find, findIf, findIfNot } from './find.js';
export { gather, gatherIf, type MaskOptions, scatter, scatterIf } from './gather.js';
export { generate, sequence, tabulate } from './generate.js';
export { type BinEdges, type EvenBins, histogram } from './histogram.js';
export { isSorted, isSortedUntil } from './is-sorted.js';
export { allOf, anyOf, noneOf } from './logical.js';
export { merge, mergeByKey } from './merge.js';
export { isPartitioned, partition, partitionCopy, partitionPoint } from './partition.js';
export { reduce } from './reduce.js';
export { remove, removeCopy, removeCopyIf, removeIf } from './remove.js';
export { replace, replaceCopy, replaceCopyIf, replaceIf } from './replace.js';
export { reverse, reverseCopy, swapRanges } from './reverse.js';
export { runLengthEncode } from './run-length.js';
export { exclusiveScan, inclusiveScan } from './scan.js';
export { segmentedReduce } from './segmented-reduce.js';
export { segmentedExclusiveScan, segmentedInclusiveScan } from './segmented-scan.js';
export { segmentedSort, segmentedSortByKey } from './segmented-sort.js';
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
export { argsort, sort, sortByKey, type SortOptions } from './sort.js';
export { topK, topKByKey, type TopKOptions } from './top-k.js';
export { fill, forEach, transform, transformIf } from './transform.js';
export {
  innerProduct,
  type InnerProductOptions,
  transformExclusiveScan,
  transformInclusiveScan,
  transformReduce,
} from './transform-fold.js';
export { unique, uniqueByKey, uniqueByKeyCopy, uniqueCopy, uniqueCount } from './unique.js';
export type { CompareOptions, OrderOptions } from './shared/comparator.js';
export type { Predicate, StencilOptions } from './shared/condition.js';
export type { BitRange } from './shared/digits.js';
export type { EqualityOptions } from './shared/equality.js';
export type { ScalarPair } from './shared/lengths.js';
export type { FoldOptions } from './shared/reduction.js';
export * from './streaming/index.js';
export { tuneAlgorithms, type TuneAlgorithmsOptions } from './tuning/tune-algorithms.js';
export {
  type CollectiveOptions,
  workgroupExclusiveScan,
  workgroupInclusiveScan,
  workgroupReduce,
} from './workgroup/collectives.js';
