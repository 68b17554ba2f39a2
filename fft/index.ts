export type { FftLayout } from './layout.js';
export { fft, type FftOptions, ifft, irfft, rfft } from './one-shot.js';
export { type FftPlan, fftPlan, type FftPlanOptions } from './plan.js';
export type { FftDirection, FftKind, FftNorm } from './transform.js';
