/** SciPy's windows, each in its symmetric form. */
import { rootOfUnity } from '../math/roots.js';
import { chebyshev, slepian, taylorCoefficients } from './optimal-windows.js';

type Weights = Float64Array<ArrayBuffer>;

export interface WindowFormula {
  /** `length` is at least 2. */
  readonly weights: (length: number, ...parameters: never[]) => Weights;
  /** The parameters, if there are any. The description completes the text `['name', `. */
  readonly takes?: {
    readonly description: string;
    accepts(parameters: unknown[], length: number, symmetric: boolean): boolean;
  };
}

/** Weights from their distance to the middle, which is 1 at `radius` samples. By default that is at the ends. */
function byDistance(
  length: number,
  weight: (distance: number) => number,
  radius = (length - 1) / 2,
): Weights {
  return Float64Array.from({ length }, (_, k) => weight(Math.abs(k - (length - 1) / 2) / radius));
}

/** A sum of cosines that all peak in the middle. The slowest has this `period`, in samples. */
function cosineSum(length: number, coefficients: readonly number[], period = length - 1): Weights {
  return Float64Array.from({ length }, (_, k) => {
    const halfSamples = Math.abs(2 * k - length + 1);
    return coefficients.reduce(
      (sum, a, order) => sum + a * rootOfUnity(order * halfSamples, 2 * period)[0],
      0,
    );
  });
}

/** The modified Bessel function of order zero, by its series. */
function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

function kaiser(length: number, beta: number): Weights {
  const peak = besselI0(beta);
  return byDistance(length, (d) => besselI0(beta * Math.sqrt(1 - d ** 2)) / peak);
}

function kaiserBesselDerived(length: number, beta: number): Weights {
  let total = 0;
  const sums = kaiser(length / 2 + 1, beta).map((weight) => (total += weight));
  return Float64Array.from({ length }, (_, k) => Math.sqrt(sums[Math.min(k, length - 1 - k)] / total));
}

function tukey(length: number, alpha = 0.5): Weights {
  const taper = Math.min(alpha, 1);
  return byDistance(length, (d) => (d <= 1 - taper ? 1 : Math.sin((Math.PI * (1 - d)) / (2 * taper)) ** 2));
}

function taylor(length: number, sidelobes = 4, attenuation = 30, norm = true): Weights {
  const coefficients = taylorCoefficients(sidelobes, attenuation);
  const peak = norm ? coefficients.reduce((sum, a) => sum + a) : 1;
  return cosineSum(length, coefficients, length).map((weight) => weight / peak);
}

const generalGaussian = (length: number, power: number, deviation: number): Weights =>
  byDistance(length, (d) => Math.exp(-0.5 * d ** (2 * power)), deviation);

const exponential = (length: number, center?: number | null, tau = 1): Weights =>
  Float64Array.from({ length }, (_, k) => Math.exp(-Math.abs(k - (center ?? (length - 1) / 2)) / tau));

type Test = (value: unknown, length: number, symmetric: boolean) => boolean;

const isNumber = (value: unknown): value is number => Number.isFinite(value);
const isPositive = (value: unknown): value is number => isNumber(value) && value > 0;
const isWithin = (value: unknown, low: number, high: number): boolean =>
  isNumber(value) && value >= low && value <= high;
const optional =
  (test: Test): Test =>
  (value, ...rest) =>
    value === undefined || test(value, ...rest);

/** Parameters that must pass these tests, in order. */
const takes = (description: string, ...tests: Test[]): WindowFormula['takes'] => ({
  description,
  accepts: (parameters, ...rest) =>
    parameters.length <= tests.length && tests.every((test, k) => test(parameters[k], ...rest)),
});

const ofCosines = (...coefficients: number[]): WindowFormula => ({
  weights: (length) => cosineSum(length, coefficients),
});

const ofDistance = (weight: (d: number) => number, radiusOf?: (length: number) => number): WindowFormula => ({
  weights: (length) => byDistance(length, weight, radiusOf?.(length)),
});

export const windowFormulas = (): Record<string, WindowFormula> => ({
  barthann: ofDistance((d) => 0.62 - 0.24 * d + 0.38 * Math.cos(Math.PI * d)),
  bartlett: ofDistance((d) => 1 - d),
  blackman: ofCosines(0.42, 0.5, 0.08),
  blackmanharris: ofCosines(0.35875, 0.48829, 0.14128, 0.01168),
  bohman: ofDistance((d) => (1 - d) * Math.cos(Math.PI * d) + Math.sin(Math.PI * (1 - d)) / Math.PI),
  boxcar: ofCosines(1),
  chebwin: {
    weights: chebyshev,
    takes: takes('attenuation], with an attenuation of 1 to 1000 dB', (dB) => isWithin(dB, 1, 1000)),
  },
  cosine: ofDistance(
    (d) => Math.cos(Math.PI * d),
    (length) => length,
  ),
  dpss: {
    weights: slepian,
    takes: takes(
      'NW], with NW above 0 and below half the length',
      (nw, length) => isPositive(nw) && (nw < length / 2 || length <= 1),
    ),
  },
  exponential: {
    weights: exponential,
    takes: takes(
      'center, tau], with tau above 0, and a center of null if the window is symmetric',
      optional((center, _, symmetric) => center === null || (isNumber(center) && !symmetric)),
      optional(isPositive),
    ),
  },
  flattop: ofCosines(0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368),
  gaussian: {
    weights: (length, deviation: number) => generalGaussian(length, 1, deviation),
    takes: takes('deviation], with a deviation above 0', isPositive),
  },
  general_cosine: {
    weights: (length, coefficients: number[]) => cosineSum(length, coefficients),
    takes: takes(
      'coefficients], with an array of numbers',
      (a) => Array.isArray(a) && Array.from(a).every(isNumber),
    ),
  },
  general_gaussian: {
    weights: generalGaussian,
    takes: takes('power, deviation], with both above 0', isPositive, isPositive),
  },
  general_hamming: {
    weights: (length, alpha: number) => cosineSum(length, [alpha, 1 - alpha]),
    takes: takes('alpha], with a finite alpha', isNumber),
  },
  hamming: ofCosines(0.54, 0.46),
  hann: ofCosines(0.5, 0.5),
  kaiser: {
    weights: kaiser,
    takes: takes('beta], with a beta of 0 to 700', (beta) => isWithin(beta, 0, 700)),
  },
  kaiser_bessel_derived: {
    weights: kaiserBesselDerived,
    takes: takes(
      'beta], with a beta of 0 to 700, and only for a symmetric window of even length',
      (beta, length, symmetric) => isWithin(beta, 0, 700) && symmetric && length % 2 === 0,
    ),
  },
  lanczos: ofDistance((d) => (d === 0 ? 1 : Math.sin(Math.PI * d) / (Math.PI * d))),
  nuttall: ofCosines(0.3635819, 0.4891775, 0.1365995, 0.0106411),
  parzen: ofDistance(
    (d) => (d <= 0.5 ? 1 - 6 * d ** 2 + 6 * d ** 3 : 2 * (1 - d) ** 3),
    (length) => length / 2,
  ),
  taylor: {
    weights: taylor,
    takes: takes(
      'sidelobes, attenuation, norm], with 1 to 400 sidelobes, an attenuation of 1 to 1000 dB, and true or false',
      optional((count) => Number.isInteger(count) && isWithin(count, 1, 400)),
      optional((dB) => isWithin(dB, 1, 1000)),
      optional((norm) => typeof norm === 'boolean'),
    ),
  },
  triang: ofDistance(
    (d) => 1 - d,
    (length) => Math.ceil(length / 2),
  ),
  tukey: {
    weights: tukey,
    takes: takes(
      'alpha], with an alpha of at least 0',
      optional((alpha) => isWithin(alpha, 0, Infinity)),
    ),
  },
});
