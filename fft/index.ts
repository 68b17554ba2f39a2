export type { BasePlan } from './base-plan.js';
export { type ConvolutionPlan, convolutionPlan, type ConvolutionPlanOptions } from './convolution-plan.js';
export type { ComplexLike } from './element-types.js';
export { type ConvolveOptions, fftconvolve } from './fftconvolve.js';
export {
  type FastLengthOptions,
  fftfreq,
  fftshift,
  type FrequencyOptions,
  ifftshift,
  nextFastLen,
  prevFastLen,
  rfftfreq,
  type ShiftOptions,
} from './helpers.js';
export type { FftLayout } from './layout.js';
export type { FftnOptions, FftOptions, TrigonometricOptions } from './one-shot.js';
export { type FftPlan, fftPlan } from './plan.js';
export type { FftKind, FftPrecision, FftProblem } from './kinds.js';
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
} from './scipy.js';
export { istft, type IstftOptions, stft, type StftOptions } from './stft.js';
export type { FftDirection, FftExecuteOptions, FftNorm, FftPlanOptions } from './transform.js';
export { tuneFft } from './tuning/tune-fft.js';
export type { FftChild, FftSolution, FftSolver } from './user-solver.js';
export { getWindow, type WindowSpec } from './windows.js';
export * from './sparse/index.js';
export * from './large/index.js';
