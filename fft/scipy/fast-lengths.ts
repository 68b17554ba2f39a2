/** The lengths that are worth padding to. */
import { checkFlag, checkInteger, checkOptions } from '../../src/core/arguments.js';
import { smoothNumbers } from '../math/factors.js';

/** Options of `nextFastLen` and `prevFastLen`. */
export interface FastLengthOptions {
  /** For a real transform, which is quickest at even lengths. */
  real?: boolean;
}

/**
 * The least length of at least `target` whose prime factors are at most 13, for which transforms are quickest.
 *
 * @example
 * nextFastLen(1021); // => 1024
 */
export function nextFastLen(target: number, options: FastLengthOptions = {}): number {
  return fastLengths('nextFastLen', target, options).find((length) => length >= target) ?? target;
}

/** The greatest such length that is at most `target`. */
export function prevFastLen(target: number, options: FastLengthOptions = {}): number {
  return fastLengths('prevFastLen', target, options).findLast((length) => length <= target) ?? target;
}

function fastLengths(call: string, target: number, options: FastLengthOptions): number[] {
  checkOptions(call, options, ['real']);
  const real = checkFlag(call, 'real', options.real);
  const lengths = smoothNumbers([2, 3, 5, 7, 11, 13], 2 * checkInteger(call, 'target', target));
  return [0, ...lengths.filter((length) => !real || length === 1 || length % 2 === 0)];
}
