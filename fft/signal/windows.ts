import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { ImpulseError, show } from '../../src/core/errors.js';
import { type WindowFormula, windowFormulas } from './window-formulas.js';

/** A window by its name in SciPy, with its parameters if it has any. A number is the beta of a Kaiser window. */
export type WindowSpec =
  | 'barthann'
  | 'bartlett'
  | 'blackman'
  | 'blackmanharris'
  | 'bohman'
  | 'boxcar'
  | 'cosine'
  | 'exponential'
  | 'flattop'
  | 'hamming'
  | 'hann'
  | 'lanczos'
  | 'nuttall'
  | 'parzen'
  | 'taylor'
  | 'triang'
  | 'tukey'
  | readonly [
      'kaiser' | 'tukey' | 'gaussian' | 'chebwin' | 'dpss' | 'general_hamming' | 'kaiser_bessel_derived',
      number,
    ]
  | readonly ['exponential', center?: number | null, tau?: number]
  | readonly ['general_cosine', coefficients: readonly number[]]
  | readonly ['general_gaussian', power: number, deviation: number]
  | readonly ['taylor', sidelobes?: number, attenuation?: number, norm?: boolean]
  | number;

/** @internal Checks `window`, and returns a function that computes its weights. */
export function windowMaker(
  call: string,
  window: unknown,
  length: number,
  symmetric = false,
): () => Float64Array<ArrayBuffer> {
  const [name, ...parameters]: unknown[] =
    typeof window === 'number'
      ? ['kaiser', window]
      : Array.isArray(window)
        ? (window as unknown[])
        : [window];
  const refuse = (wanted: string): ImpulseError =>
    new ImpulseError('invalid-argument', call, `window is ${show(window)}; pass ${wanted}.`);
  const formulas = windowFormulas();
  if (typeof name !== 'string' || !Object.hasOwn(formulas, name))
    throw refuse(`one of ${Object.keys(formulas).join(', ')}`);
  const { weights, takes }: WindowFormula = formulas[name];
  if (takes ? !takes.accepts(parameters, length, symmetric) : parameters.length > 0)
    throw refuse(takes ? `['${name}', ${takes.description}` : `'${name}' alone`);
  return () => {
    if (length <= 1) return new Float64Array(length).fill(1);
    // A periodic window is a symmetric one without its last weight.
    return weights(symmetric ? length : length + 1, ...(parameters as never[])).slice(0, length);
  };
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
  const call = 'getWindow';
  checkOptions(call, options, ['symmetric']);
  const symmetric = checkFlag(call, 'symmetric', options.symmetric);
  return windowMaker(call, window, checkInteger(call, 'length', length), symmetric)();
}
