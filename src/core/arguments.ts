import { ImpulseError, show } from './errors.js';

/** The longest range. Indices are u32, and kernels need headroom to round a length up to whole tiles. */
export const MAX_LENGTH = 2 ** 31;

export function checkInteger(call: string, name: string, value: unknown, min = 0, max = MAX_LENGTH): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < min) {
    throw new ImpulseError(
      'invalid-argument',
      call,
      `${name} is ${show(value)}; pass an integer of at least ${min}.`,
    );
  }
  if (value > max) {
    const code = max === MAX_LENGTH ? 'limit-exceeded' : 'out-of-range';
    throw new ImpulseError(code, call, `${name} is ${value}; pass at most ${max}.`);
  }
  return value;
}

export function checkChoice<T>(call: string, name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const problem = `${name} is ${show(value)}; pass one of ${choices.map(show).join(', ')}.`;
  throw new ImpulseError('invalid-argument', call, problem);
}

export function checkFlag(call: string, name: string, value: unknown): boolean {
  return value !== undefined && checkChoice(call, name, value, [true, false]);
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Refuses unknown keys, so that a misspelt option is never silently ignored. */
export function checkOptions(call: string, options: unknown, known: readonly string[]): void {
  if (!isPlainObject(options)) {
    const problem = `expected an options object but got ${show(options)}; pass { ${known.join(', ')} }.`;
    throw new ImpulseError('invalid-argument', call, problem);
  }
  for (const key in options) {
    if (!known.includes(key)) {
      throw new ImpulseError(
        'invalid-argument',
        call,
        `there is no option ${show(key)}; use ${known.join(', ')}.`,
      );
    }
  }
}
