/** The windows that are designed in the frequency domain, and have no short formula in time. */
import { times } from '../../src/core/math.js';
import { complexArray, normalizedDft } from '../math/host-dft.js';

const peakOf = (weights: Float64Array): number => weights.reduce((most, weight) => Math.max(most, weight));

/** The window whose sidelobes all lie `attenuation` dB down (Dolph, 1946). Its spectrum is a Chebyshev polynomial. */
export function chebyshev(length: number, attenuation: number): Float64Array<ArrayBuffer> {
  const order = length - 1;
  // The polynomial's argument is near 1 where it matters most, so the excess over 1 is what gets computed.
  const peakExcess = 2 * Math.sinh(Math.acosh(10 ** (attenuation / 20)) / (2 * order)) ** 2;
  const spectrumAt = (angle: number): number => {
    const half = (peakExcess * Math.cos(angle)) / 2 - Math.sin(angle / 2) ** 2;
    return half > 0
      ? Math.cosh(2 * order * Math.asinh(Math.sqrt(half)))
      : Math.cos(2 * order * Math.asin(Math.sqrt(-half)));
  };
  // The polynomial is a sum of cos(j·angle) for j = order, order - 2, …, and the weights are its coefficients.
  const points = 2 ** Math.ceil(Math.log2(2 * length));
  const coefficients = normalizedDft(
    complexArray(points, (k) => {
      const step = Math.min(k, points - k);
      const isMirrored = step > points / 4;
      const value = spectrumAt((2 * Math.PI * (isMirrored ? points / 2 - step : step)) / points);
      return [isMirrored && order % 2 === 1 ? -value : value, 0];
    }),
  );
  const weights = Float64Array.from({ length }, (_, k) => coefficients[2 * Math.abs(2 * k - order)]);
  const peak = peakOf(weights);
  return weights.map((weight) => weight / peak);
}

/** The coefficients of the cosines of a Taylor window, whose nearest `sidelobes` lie about `attenuation` dB down. */
export function taylorCoefficients(sidelobes: number, attenuation: number): number[] {
  const aSquared = (Math.acosh(10 ** (attenuation / 20)) / Math.PI) ** 2;
  const dilation = sidelobes ** 2 / (aSquared + (sidelobes - 0.5) ** 2);
  return times(sidelobes, (m) => {
    if (m === 0) return 1;
    let coefficient = m % 2 === 1 ? 1 : -1;
    for (let j = 1; j < sidelobes; j++)
      coefficient *= (1 - m ** 2 / dilation / (aSquared + (j - 0.5) ** 2)) / (j === m ? 1 : 1 - (m / j) ** 2);
    return coefficient;
  });
}

/**
 * The window with the most energy within `halfBandwidth` bins of zero (Slepian, 1978). It is the leading eigenvector of
 * a tridiagonal matrix, found by bisection and inverse iteration.
 */
export function slepian(length: number, halfBandwidth: number): Float64Array<ArrayBuffer> {
  const cosine = Math.cos((2 * Math.PI * halfBandwidth) / length);
  const diagonal = (k: number): number => ((length - 1 - 2 * k) / 2) ** 2 * cosine;
  const beside = (k: number): number => (k * (length - k)) / 2;
  const pivots = new Float64Array(length);
  /** Factors `shift·I - matrix`, whose pivots are all positive only if `shift` is above every eigenvalue. */
  const factor = (shift: number): boolean =>
    pivots.every((_, k) => (pivots[k] = shift - diagonal(k) - (k && beside(k) ** 2 / pivots[k - 1])) > 0);

  let [low, high] = [-(length ** 2), length ** 2];
  for (let step = 0; step < 52; step++) {
    const middle = (low + high) / 2;
    if (factor(middle)) high = middle;
    else low = middle;
  }
  factor(high);
  let vector = new Float64Array(length).fill(1);
  for (let step = 0; step < 3; step++) {
    for (let k = 1; k < length; k++) vector[k] += (beside(k) * vector[k - 1]) / pivots[k - 1];
    for (let k = length - 1; k >= 0; k--)
      vector[k] = (vector[k] + (k + 1 < length ? beside(k + 1) * vector[k + 1] : 0)) / pivots[k];
    const peak = peakOf(vector);
    vector = vector.map((weight) => weight / peak);
  }
  // An even window peaks between two samples. SciPy estimates how far below the peak they lie.
  const level = length % 2 === 0 ? length ** 2 / (length ** 2 + halfBandwidth) : 1;
  return vector.map((weight, k) => (level * (weight + vector[length - 1 - k])) / 2);
}
