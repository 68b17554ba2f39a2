/**
 * The FFT, and the convolutions, short-time, large and sparse transforms that are built on it.
 *
 * @module impulse-gpu/fft
 */
export { type ConvolutionPlan, convolutionPlan, type ConvolutionPlanOptions } from './convolution-plan.js';
export type { ComplexLike } from './element-types.js';
export type { FftKind, FftPrecision, FftProblem } from './kinds.js';
export { type FftLoad, type FftPlan, fftPlan, type FftStore } from './plan.js';
export type { FftDirection, FftExecuteOptions, FftNorm, FftPlanOptions } from './transform.js';
export type { FftChild, FftSolution, FftSolver } from './user-solver.js';
export * from './large/index.js';
export { type FastLengthOptions, nextFastLen, prevFastLen } from './scipy/fast-lengths.js';
export { type ConvolveOptions, fftconvolve } from './scipy/fftconvolve.js';
export { fftfreq, type FrequencyOptions, rfftfreq } from './scipy/frequencies.js';
export type { FftnOptions, FftOptions, TrigonometricOptions } from './scipy/one-shot.js';
export { fftshift, ifftshift, type ShiftOptions } from './scipy/shift.js';
export { istft, type IstftOptions, stft, type StftOptions } from './scipy/stft.js';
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
export { getWindow, type WindowSpec } from './scipy/windows.js';
export * from './sparse/index.js';
export { tuneFft } from './tuning/tune-fft.js';
export type { FftLayout } from './views/layout.js';
