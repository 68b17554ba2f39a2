import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { rootOfUnity } from '../math/roots.js';

/** The weights of the cosines that make up each window, with alternating signs. */
const COSINE_SUMS = {
  boxcar: [1],
  hann: [0.5, 0.5],
  hamming: [0.54, 0.46],
  blackman: [0.42, 0.5, 0.08],
  blackmanharris: [0.35875, 0.48829, 0.14128, 0.01168],
  nuttall: [0.3635819, 0.4891775, 0.1365995, 0.0106411],
  flattop: [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368],
} satisfies Record<Exclude<WindowSpec & string, 'bartlett'>, number[]>;

/** A window by its name in SciPy, with Kaiser's beta, Tukey's tapered share or the Gaussian's deviation in samples. */
export type WindowSpec =
  | 'boxcar'
  | 'bartlett'
  | 'hann'
  | 'hamming'
  | 'blackman'
  | 'blackmanharris'
  | 'nuttall'
  | 'flattop'
  | readonly ['kaiser' | 'tukey' | 'gaussian', number];

/** The modified Bessel function of order zero, by its series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** The window as a function of the distance from its middle: 0 there, and 1 at its ends, which are `radius` samples away. */
function profileOf(call: string, window: unknown, radius: number): (distance: number) => number {
  if (typeof window === 'string' && Object.hasOwn(COSINE_SUMS, window)) {
    const weights = COSINE_SUMS[window as keyof typeof COSINE_SUMS];
    return (distance) => {
      const halfSamples = Math.round(2 * radius * distance);
      return weights.reduce(
        (sum, weight, k) => sum + weight * rootOfUnity(k * halfSamples, 4 * radius)[0],
        0,
      );
    };
  }
  if (window === 'bartlett') return (distance) => 1 - distance;
  const [name, value] = (Array.isArray(window) ? window : []) as [unknown?, number?];
  if (value !== undefined && Number.isFinite(value) && value >= 0) {
    if (name === 'kaiser' && value <= 700)
      return (distance) => besselI0(value * Math.sqrt(1 - distance ** 2)) / besselI0(value);
    if (name === 'gaussian' && value > 0)
      return (distance) => Math.exp(-0.5 * ((distance * radius) / value) ** 2);
    const taper = Math.min(value, 1);
    if (name === 'tukey')
      return (distance) =>
        distance <= 1 - taper ? 1 : Math.sin((Math.PI * (1 - distance)) / (2 * taper)) ** 2;
  }
  const names = `${Object.keys(COSINE_SUMS).join(', ')}, bartlett`;
  throw new ImpulseError(
    'invalid-argument',
    call,
    `window is ${show(window)}; pass one of ${names}, [kaiser, 0 to 700], [tukey, 0 or more] or [gaussian, above 0].`,
  );
}

/** @internal */
export function windowValues(
  call: string,
  window: unknown,
  length: number,
  symmetric = false,
): Float64Array<ArrayBuffer> {
  const radius = (symmetric ? length - 1 : length) / 2;
  const profile = profileOf(call, window, radius);
  return Float64Array.from({ length }, (_, k) => (length === 1 ? 1 : profile(Math.abs(k - radius) / radius)));
}

/**
 * A window's weights, as `scipy.signal.get_window`: periodic, for spectra, unless `symmetric`, for filters.
 *
 * @example
 * const hann = gpu.vector(f32, getWindow('hann', 1024));
 */
export function getWindow(
  window: WindowSpec,
  length: number,
  options: { symmetric?: boolean } = {},
): Float64Array<ArrayBuffer> {
  checkOptions('getWindow', options, ['symmetric']);
  return windowValues(
    'getWindow',
    window,
    checkInteger('getWindow', 'length', length),
    checkFlag('getWindow', 'symmetric', options.symmetric),
  );
}
