export type { StreamOptions } from './budget.js';
export type { Contexts } from './contexts.js';
export type { ElementOf, HostData, HostDataLike } from './host-array.js';
export { type StreamedFoldOptions, streamedReduce } from './reduce.js';
export { streamedExclusiveScan, streamedInclusiveScan } from './scan.js';
export { streamedSort, streamedSortByKey, type StreamedSortOptions } from './sort.js';
export { type SpreadVector, spreadVector } from './spread-vector.js';
export type { StreamReport } from './report.js';
