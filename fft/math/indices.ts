/** WGSL expressions of type `u32`, written without the operations that would change nothing. */

const ZERO = '0u';

/** Whether `index` can stand before `*`, `/` or `%` as it is. */
function isTerm(index: string): boolean {
  const outside = index.replace(/\([^()]*\)/g, '');
  return outside === index ? /^[\w. */%]*$/.test(index) : isTerm(outside);
}

const apply = (index: string, operator: string, constant: number): string =>
  index === ZERO ? ZERO : `${isTerm(index) ? index : `(${index})`} ${operator} ${constant}u`;

export const mul = (index: string, factor: number): string =>
  factor === 1 ? index : apply(index, '*', factor);

export const div = (index: string, divisor: number): string =>
  divisor === 1 ? index : apply(index, '/', divisor);

export const mod = (index: string, divisor: number): string =>
  divisor === 1 ? ZERO : apply(index, '%', divisor);

export const add = (...terms: readonly (string | number)[]): string =>
  terms
    .map((term) => (typeof term === 'number' ? `${term}u` : term))
    .filter((term) => term !== ZERO)
    .join(' + ') || ZERO;
