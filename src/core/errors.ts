/** What went wrong, for programs to switch on. */
export type ErrorCode =
  | 'invalid-argument'
  | 'type-mismatch'
  | 'length-mismatch'
  | 'out-of-range'
  | 'overlap'
  | 'destroyed'
  | 'context-mismatch'
  | 'limit-exceeded'
  | 'unsupported'
  | 'no-adapter'
  | 'shader'
  | 'validation'
  | 'out-of-memory'
  | 'device-lost'
  | 'aborted';

/**
 * Every error this library throws or rejects with. The message names the call, the value and the remedy.
 *
 * @example
 * try {
 *   transform(gpu.vector(f32, 3), gpu.vector(f32, 2), negate);
 * } catch (error) {
 *   error instanceof ImpulseError && error.code; // => 'length-mismatch'
 * }
 */
export class ImpulseError extends Error {
  override readonly name = 'ImpulseError';

  constructor(
    readonly code: ErrorCode,
    /** The function that was given the bad input, or that queued the work that failed. */
    readonly call: string,
    problem: string,
    options?: ErrorOptions,
  ) {
    super(`${call}: ${problem}`, options);
  }
}

/** A short rendering of an offending value. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'bigint') return `${value}n`;
  if (Array.isArray(value))
    return value.length > 8 ? `an array of ${value.length}` : `[${value.map(showItem).join(', ')}]`;
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return String(value);
  const described = (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  return described ?? (typeof value === 'function' ? 'a JavaScript function' : 'an object');
}

function showItem(item: unknown): string {
  return Array.isArray(item) ? '[…]' : show(item);
}
