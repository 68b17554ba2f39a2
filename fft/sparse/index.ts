export { sparseFft, type SparseFftPlan, sparseFftPlan } from './plan.js';
export type { SparseFftOptions, SparseFftPlanOptions } from './problem.js';
export type { SparseSpectrum } from './spectrum.js';
export { type SparseFftTracker, sparseFftTracker, type SparseFftTrackerOptions } from './tracker.js';
