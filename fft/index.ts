/**
 * The FFT, and the convolutions, short-time, large and sparse transforms that are built on it.
 *
 * @module impulse-gpu/fft
 */
export {
  type ConvolutionPlan,
  convolutionPlan,
  type ConvolutionPlanOptions,
} from './plans/convolution-plan.js';
export type { ComplexLike } from './plans/element-types.js';
export type { FftArithmetic, FftKind, FftPrecision, FftProblem } from './math/kinds.js';
export { type FftLoad, type FftPlan, fftPlan, type FftStore } from './plans/plan.js';
export type { FftDirection, FftExecuteOptions, FftNorm, FftPlanOptions } from './plans/transform.js';
export type { FftChild, FftSolution, FftSolver } from './solvers/user-solver.js';
export * from './large/index.js';
export { type FastLengthOptions, nextFastLen, prevFastLen } from './scipy/fast-lengths.js';
export { fftfreq, type FrequencyOptions, rfftfreq } from './scipy/frequencies.js';
export type { FftnOptions, FftOptions, TrigonometricOptions } from './scipy/one-shot.js';
export { fftshift, ifftshift, type ShiftOptions } from './scipy/shift.js';
export {
  dct,
  dctn,
  dst,
  dstn,
  fft,
  fft2,
  fftn,
  hfft,
  hfft2,
  hfftn,
  idct,
  idctn,
  idst,
  idstn,
  ifft,
  ifft2,
  ifftn,
  ihfft,
  ihfft2,
  ihfftn,
  irfft,
  irfft2,
  irfftn,
  rfft,
  rfft2,
  rfftn,
} from './scipy/transforms.js';
export * from './signal/index.js';
export * from './sparse/index.js';
export { tuneFft } from './plans/tune-fft.js';
export type { FftLayout } from './views/layout.js';
