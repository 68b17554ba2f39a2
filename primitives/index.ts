export type { OrderOptions } from './comparator.js';
export { copy } from './copy.js';
export { reduce } from './reduce.js';
export type { FoldOptions } from './reduction.js';
export { exclusiveScan, inclusiveScan } from './scan.js';
export { copyIf, type StencilOptions } from './select.js';
export { sort, sortByKey } from './sort.js';
export { fill, forEach, transform } from './transform.js';
