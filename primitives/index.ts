export { adjacentDifference, type DifferenceOptions } from './algorithms/adjacent-difference.js';
export { binarySearch, equalRange, lowerBound, upperBound } from './algorithms/binary-search.js';
export {
  type ByKeyOptions,
  exclusiveScanByKey,
  inclusiveScanByKey,
  reduceByKey,
} from './algorithms/by-key.js';
export { copy } from './algorithms/copy.js';
export { count, countIf } from './algorithms/count.js';
export { equal, mismatch } from './algorithms/equal.js';
export { maxElement, minElement, minmaxElement } from './algorithms/extrema.js';
export { find, findIf, findIfNot } from './algorithms/find.js';
export { gather, gatherIf, type MaskOptions, scatter, scatterIf } from './algorithms/gather.js';
export { generate, sequence, tabulate } from './algorithms/generate.js';
export { type BinEdges, type EvenBins, histogram } from './algorithms/histogram.js';
export { isSorted, isSortedUntil } from './algorithms/is-sorted.js';
export { allOf, anyOf, noneOf } from './algorithms/logical.js';
export { merge, mergeByKey } from './algorithms/merge.js';
export { isPartitioned, partition, partitionCopy, partitionPoint } from './algorithms/partition.js';
export { reduce } from './algorithms/reduce.js';
export { type AxisFoldOptions, reduceAxis } from './algorithms/reduce-axis.js';
export { remove, removeCopy, removeCopyIf, removeIf } from './algorithms/remove.js';
export { replace, replaceCopy, replaceCopyIf, replaceIf } from './algorithms/replace.js';
export { reverse, reverseCopy, swapRanges } from './algorithms/reverse.js';
export { runLengthEncode } from './algorithms/run-length.js';
export { exclusiveScan, inclusiveScan } from './algorithms/scan.js';
export { segmentedReduce } from './algorithms/segmented-reduce.js';
export { segmentedExclusiveScan, segmentedInclusiveScan } from './algorithms/segmented-scan.js';
export { segmentedSort, segmentedSortByKey } from './algorithms/segmented-sort.js';
export { copyIf } from './algorithms/select.js';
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
} from './algorithms/sets.js';
export { shuffle, shuffleCopy, type ShuffleOptions } from './algorithms/shuffle.js';
export { argsort, sort, sortByKey, type SortOptions } from './algorithms/sort.js';
export { topK, topKByKey, type TopKOptions } from './algorithms/top-k.js';
export { fill, forEach, transform, transformIf } from './algorithms/transform.js';
export {
  innerProduct,
  type InnerProductOptions,
  transformExclusiveScan,
  transformInclusiveScan,
  transformReduce,
} from './algorithms/transform-reduce.js';
export { transpose, type TransposeOptions } from './algorithms/transpose.js';
export { unique, uniqueByKey, uniqueByKeyCopy, uniqueCopy, uniqueCount } from './algorithms/unique.js';
export type { AxisOptions } from './arguments/axis.js';
export type { CompareOptions, OrderOptions } from './arguments/comparator.js';
export type { Predicate, StencilOptions } from './arguments/condition.js';
export type { BitRange } from './dispatch/digits.js';
export type { EqualityOptions } from './arguments/equality.js';
export type { ScalarPair } from './dispatch/lengths.js';
export type { FoldOptions } from './arguments/reduction.js';
export * from './streaming/index.js';
export { tuneAlgorithms, type TuneAlgorithmsOptions } from './algorithms/tune-algorithms.js';
export {
  type CollectiveOptions,
  workgroupArgsort,
  workgroupExclusiveScan,
  workgroupInclusiveScan,
  workgroupReduce,
  workgroupSort,
  type WorkgroupSortOptions,
} from './algorithms/collectives.js';
